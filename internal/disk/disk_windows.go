package disk

import (
	"errors"

	"golang.org/x/sys/windows"
)

// Inherit has nothing to do, since files here take their folder's permissions.
func Inherit(string) error { return nil }

// FreeBytes is the space that this user can still fill, where a folder is.
func FreeBytes(dir string) (free uint64, err error) {
	name, err := windows.UTF16PtrFromString(dir)
	if err == nil {
		err = windows.GetDiskFreeSpaceEx(name, &free, nil, nil)
	}
	return free, err
}

// Full reports that a write failed for want of room.
func Full(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL)
}
