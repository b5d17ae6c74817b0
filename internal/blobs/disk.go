package blobs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"auricle/internal/disk"
)

// Disk is a Backend in a folder, which is made when first written to.
type Disk string

func (d Disk) path(name string) string { return filepath.Join(string(d), filepath.FromSlash(name)) }

// Write implements Backend.
func (d Disk) Write(_ context.Context, name string, data []byte) error {
	err := disk.MkdirAll(filepath.Dir(d.path(name)))
	if err == nil {
		err = disk.WriteFile(d.path(name), data)
	}
	if disk.Full(err) {
		err = fmt.Errorf("%w\n  fix: free some space on the disk that holds %s", err, d)
	}
	return err
}

// Read implements Backend.
func (d Disk) Read(_ context.Context, name string) ([]byte, error) { return os.ReadFile(d.path(name)) }

// Open implements Backend.
func (d Disk) Open(_ context.Context, name string) (io.ReadCloser, error) {
	return os.Open(d.path(name))
}

// Stamp implements Backend.
func (d Disk) Stamp(_ context.Context, name string) (string, error) {
	info, err := os.Stat(d.path(name))
	if err != nil {
		return "", err
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano()), nil
}

// Remove implements Backend.
func (d Disk) Remove(_ context.Context, name string) error {
	if err := os.Remove(d.path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// List implements Backend.
func (d Disk) List(ctx context.Context, folder string, visit func(string) error) error {
	return fs.WalkDir(os.DirFS(string(d)), folder, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil
		case err != nil:
			return fmt.Errorf("in %s: %w", d, err)
		case entry.IsDir():
			return ctx.Err()
		}
		return visit(name)
	})
}

// Cache returns the given folder, or else the user's cache folder, or where there is none
// a temporary one that done removes.
func Cache(dir string) (cache Disk, done func(), err error) {
	if dir != "" {
		return Disk(dir), func() {}, nil
	}
	if base, err := os.UserCacheDir(); err == nil && disk.MkdirAll(filepath.Join(base, "auricle")) == nil {
		return Disk(filepath.Join(base, "auricle")), func() {}, nil
	}
	dir, err = os.MkdirTemp("", "auricle-")
	return Disk(dir), func() { _ = os.RemoveAll(dir) }, err
}
