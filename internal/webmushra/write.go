package webmushra

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"auricle/analysis/textfile"
)

// Write saves the study in a folder: its audio, copied from root, and then ExperimentFile.
// If the folder has different files of the same names, it lists them and writes nothing,
// unless replace is set.
func (s *Study) Write(root fs.FS, dir string, replace bool) error {
	type output struct {
		path string
		read func() ([]byte, error)
	}
	var outputs, needed []output
	for _, f := range s.Files {
		outputs = append(outputs, output{filepath.Join(dir, filepath.FromSlash(f.Path)), func() ([]byte, error) { return fs.ReadFile(root, f.From) }})
	}
	outputs = append(outputs, output{filepath.Join(dir, ExperimentFile), func() ([]byte, error) { return s.Source, nil }})

	var conflicts textfile.Problems
	for _, o := range outputs {
		old, err := os.ReadFile(o.path)
		if err != nil {
			needed = append(needed, o) // whatever else is wrong shows when it is written
			continue
		}
		data, err := o.read()
		if err != nil {
			return err
		}
		if !bytes.Equal(old, data) {
			needed = append(needed, o)
			conflicts = append(conflicts, textfile.Problem{File: o.path, Cause: "a different file is already there, so nothing was written",
				Fix: "choose another folder with --out, or add --replace"})
		}
	}
	if len(conflicts) > 0 && !replace {
		return conflicts
	}
	for _, o := range needed {
		data, err := o.read()
		if err != nil {
			return err
		}
		if err := writeWhole(o.path, data); err != nil {
			return fmt.Errorf("%w\n  fix: choose a folder that you can write to, with --out", err)
		}
	}
	return nil
}

// writeWhole leaves no half of a file under its name, which a second import would take for someone's own.
func writeWhole(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".import-*")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	_, err = f.Write(data)
	if err = errors.Join(err, f.Chmod(0o644), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}
