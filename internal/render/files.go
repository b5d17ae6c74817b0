package render

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"auricle/internal/blobs"
)

// Files reads the files that an experiment names. An error gives the path, the cause and the fix.
type Files func(path string) ([]byte, error)

// Folder reads paths relative to a folder on this computer. They may lead anywhere, so it
// is only for experiment files that the operator gives on the command line.
func Folder(dir string) Files {
	return func(path string) ([]byte, error) {
		full := resolve(dir, path)
		data, err := os.ReadFile(full)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s does not exist\n  fix: %s", path, missingFix(full))
		}
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, fmt.Errorf("cannot read %s: %w\n  fix: name an audio file that you may read", path, pathErr.Err)
		}
		return data, err
	}
}

func resolve(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, filepath.FromSlash(path))
}

// missingFix looks for the same name with other capitals or another extension.
func missingFix(full string) string {
	stem := func(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
	entries, _ := os.ReadDir(filepath.Dir(full))
	for _, entry := range entries {
		if strings.EqualFold(stem(entry.Name()), stem(filepath.Base(full))) && !entry.IsDir() {
			return fmt.Sprintf("did you mean %q?", entry.Name())
		}
	}
	return "check the path, which is relative to the experiment file; it leads to " + full
}

func (j *job) hash(path string) (string, error) {
	return j.fileHashes.get(path, func() (string, error) {
		data, err := j.files(path)
		return blobs.Hash(data), err
	})
}

// read returns the very bytes that the recipes' names were made from.
func (j *job) read(path string) ([]byte, error) {
	hash, err := j.hash(path)
	if err != nil {
		return nil, err
	}
	return j.files.Checked(path, hash)
}

// Checked reads a file that must still have a given hash.
func (f Files) Checked(path, hash string) ([]byte, error) {
	data, err := f(path)
	if err == nil && blobs.Hash(data) != hash {
		err = fmt.Errorf("%s changed while it was being rendered\n  fix: run this again", path)
	}
	return data, err
}

func (j *job) hashes() map[string]string {
	hashes := map[string]string{}
	for _, path := range j.fileHashes.order {
		if hash, err := j.hash(path); err == nil {
			hashes[path] = hash
		}
	}
	return hashes
}
