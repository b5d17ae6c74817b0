package blobs

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Disk is a Backend in a folder, which is made when first written to.
type Disk string

func (d Disk) path(name string) string { return filepath.Join(string(d), filepath.FromSlash(name)) }

// Write implements Backend.
func (d Disk) Write(_ context.Context, name string, data []byte) error {
	dir := filepath.Dir(d.path(name))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	f, err := os.CreateTemp(dir, ".new-")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	_, err = f.Write(data)
	if err := errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(f.Name(), d.path(name)); err != nil {
		return err
	}
	if parent, err := os.Open(dir); err == nil {
		_, _ = parent.Sync(), parent.Close() // not every system can sync a folder
	}
	return nil
}

// Read implements Backend.
func (d Disk) Read(_ context.Context, name string) ([]byte, error) { return os.ReadFile(d.path(name)) }

// Exists implements Backend.
func (d Disk) Exists(_ context.Context, name string) (bool, error) {
	_, err := os.Stat(d.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

// Cache returns the given folder, or else the user's cache folder, or where there is none
// a temporary one that done removes.
func Cache(dir string) (cache Disk, done func(), err error) {
	if dir != "" {
		return Disk(dir), func() {}, nil
	}
	if base, err := os.UserCacheDir(); err == nil && os.MkdirAll(filepath.Join(base, "auricle"), 0o700) == nil {
		return Disk(filepath.Join(base, "auricle")), func() {}, nil
	}
	dir, err = os.MkdirTemp("", "auricle-")
	return Disk(dir), func() { _ = os.RemoveAll(dir) }, err
}
