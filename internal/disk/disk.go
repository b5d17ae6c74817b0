// Package disk writes files whole or not at all. What root makes in someone's folder becomes theirs.
package disk

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// MkdirAll makes a private folder, and those above it.
func MkdirAll(dir string) error {
	making.Lock()
	defer making.Unlock()
	return mkdirAll(dir)
}

// making keeps one goroutine from using a folder that another has made but not yet handed over.
var making sync.Mutex

func mkdirAll(dir string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || filepath.Dir(dir) == dir {
		return os.MkdirAll(dir, 0o700) // has the words for whatever is in the way
	}
	if err := mkdirAll(filepath.Dir(dir)); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	return Inherit(dir)
}

// WriteFile is Write for bytes at hand.
func WriteFile(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Write makes or replaces a private file, durably. Until it is complete it has another, hidden name.
func Write(path string, fill func(io.Writer) error) error {
	f, err := os.CreateTemp(filepath.Dir(path), ".new-")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	defer f.Close()
	if err := Inherit(f.Name()); err != nil {
		return err
	}
	if err := fill(f); err != nil {
		return err
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(f.Name(), path); err != nil {
		return err
	}
	if parent, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = parent.Sync(), parent.Close() // not every system can sync a folder
	}
	return nil
}
