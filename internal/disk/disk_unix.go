//go:build unix

package disk

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
)

// Inherit gives what root has just made to the owner of the folder that it is in, unless that
// folder is one that all users share. For other users it does nothing.
func Inherit(path string) error {
	if os.Geteuid() != 0 {
		return nil
	}
	parent, err := os.Stat(filepath.Dir(filepath.Clean(path)))
	if err != nil {
		return err
	}
	owner := parent.Sys().(*syscall.Stat_t)
	if owner.Uid == 0 || parent.Mode()&os.ModeSticky != 0 {
		return nil
	}
	// Network and container mounts that choose the owner themselves refuse this.
	if err := os.Lchown(path, int(owner.Uid), int(owner.Gid)); !os.IsPermission(err) {
		return err
	}
	return nil
}

// FreeBytes is the space that an ordinary user can still fill, where a folder is.
func FreeBytes(dir string) (uint64, error) {
	var s syscall.Statfs_t
	err := syscall.Statfs(dir, &s)
	return s.Bavail * uint64(s.Bsize), err
}

// Full reports that a write failed for want of room.
func Full(err error) bool { return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) }
