package backup

import (
	"archive/zip"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"auricle/internal/blobs"
	"auricle/internal/store"
)

// Archive is a backup whose every byte has been checked.
type Archive struct {
	Index
	zip     *zip.ReadCloser
	objects []blobs.Object
}

// Open reads a whole archive, and refuses one that is damaged or from a newer release.
func Open(ctx context.Context, path string, progress Progress) (*Archive, error) {
	z, err := zip.OpenReader(path)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, fmt.Errorf("%w\n  fix: give the path of a file that auricle backup wrote", err)
	} else if err != nil {
		return nil, damaged(path, errors.New("it is cut short, or is no ZIP file"))
	}
	a := &Archive{zip: z}
	if err := a.check(ctx, path, progress); err != nil {
		a.Close()
		return nil, cmp.Or(ctx.Err(), err)
	}
	return a, nil
}

// Close closes the file.
func (a *Archive) Close() { _ = a.zip.Close() }

func damaged(path string, cause error) error {
	return fmt.Errorf("%s is damaged, or is not an Auricle backup: %w\n  fix: copy it again, or use another backup; nothing was changed", path, cause)
}

func (a *Archive) check(ctx context.Context, path string, progress Progress) error {
	text, err := a.read(indexName)
	if err == nil {
		err = json.Unmarshal(text, &a.Index)
	}
	switch {
	case a.Format > format:
		return fmt.Errorf("%s is from a newer Auricle, %s\n  fix: upgrade Auricle", path, a.Release)
	case err != nil:
		return damaged(path, err)
	case a.Format < 1 || a.Schema < 1:
		return damaged(path, errors.New(indexName+" gives no format or schema"))
	}
	if err := store.CheckSchema(path, a.Schema); err != nil {
		return err
	}
	for _, t := range a.Tables {
		if a.Files[tableFile(t.Name)] == "" {
			return damaged(path, fmt.Errorf("it has no file for the table %s", t.Name))
		}
	}
	for i, name := range slices.Sorted(maps.Keys(a.Files)) {
		if err := cmp.Or(ctx.Err(), a.checkFile(name)); err != nil {
			return damaged(path, fmt.Errorf("%s: %w", name, err))
		}
		progress("Checking", i+1, len(a.Files))
	}
	return nil
}

func (a *Archive) checkFile(name string) error {
	if rest, isAudio := strings.CutPrefix(name, audioFolder); isAudio {
		if !blobs.Object(rest).Valid() {
			return errors.New("stored audio has no such names")
		}
		a.objects = append(a.objects, blobs.Object(rest))
	}
	f, err := a.zip.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, f); err != nil {
		return err
	}
	if hex.EncodeToString(sum.Sum(nil)) != a.Files[name] {
		return errors.New("its content has changed")
	}
	return nil
}

// read does not trust the size that the archive declares, as fs.ReadFile would.
func (a *Archive) read(name string) ([]byte, error) {
	f, err := a.zip.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(f)
}
