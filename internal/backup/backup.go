// Package backup copies an installation, database and audio, to one archive and back.
//
// An archive is a ZIP file. It holds tables/NAME.tsv in the text format of Postgres's COPY, audio/
// as it is in a data folder, and last an index, backup.json. Every later release must read it.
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
	"hash"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"time"

	"auricle/internal/blobs"
	"auricle/internal/disk"
	"auricle/internal/release"
	"auricle/internal/site"
	"auricle/internal/store"
)

const (
	format      = 1
	indexName   = "backup.json"
	audioFolder = "audio/"
)

func tableFile(table string) string { return "tables/" + table + ".tsv" }

// Index describes an archive.
type Index struct {
	Format  int       `json:"format"`
	Release string    `json:"release"`
	MadeAt  time.Time `json:"made_at"`
	store.Contents
	// Files has the SHA-256 of every other file.
	Files map[string]string `json:"files"`
	// Lacking names the published versions whose audio was missing or damaged at the source.
	Lacking string `json:"lacking,omitempty"`
}

func (x Index) String() string {
	rows := int64(0)
	for _, t := range x.Tables {
		rows += t.Rows
	}
	return fmt.Sprintf("%d rows and %d stored files, as of %s (Auricle %s, schema %d)",
		rows, len(x.Files)-len(x.Tables), x.MadeAt.Format("2006-01-02 15:04:05 MST"), x.Release, x.Schema)
}

// Incomplete is an error if the archive lacks audio. Its answers are all there regardless.
func (x Index) Incomplete() error {
	if x.Lacking == "" {
		return nil
	}
	return fmt.Errorf("the backup has all answers, but lacks audio of %s, which was missing or damaged in the storage\n  fix: back up with the server's own --data or --s3-url; auricle doctor --verify names damaged files", x.Lacking)
}

// Progress is told how far a stage has got.
type Progress func(stage string, done, total int)

// Save writes an archive to a new file, which appears only once it is complete.
func Save(ctx context.Context, s *site.Site, path string, progress Progress) (x Index, err error) {
	if _, err := os.Lstat(path); err == nil {
		return x, fmt.Errorf("%s exists already\n  fix: name a new file", path)
	}
	err = disk.Write(path, func(w io.Writer) error {
		x, err = Write(ctx, s, w, progress)
		return err
	})
	if _, local := errors.AsType[*fs.PathError](err); local {
		err = fmt.Errorf("%s was not written: %w\n  fix: check the folder, its permissions and its free space", path, err)
	}
	return x, err
}

// Write streams an archive, while servers go on working. It holds one sound in memory at a time.
func Write(ctx context.Context, s *site.Site, w io.Writer, progress Progress) (x Index, err error) {
	x = Index{Format: format, Release: release.Version, MadeAt: time.Now().UTC().Truncate(time.Second), Files: map[string]string{}}
	a := &writer{zip.NewWriter(w), x.MadeAt, map[string]hash.Hash{}}
	x.Contents, err = s.DB.Snapshot(ctx, func(table string) (io.Writer, error) { return a.create(tableFile(table), zip.Deflate) })
	if err != nil {
		return x, err
	}
	// Audio is stored before the rows that name it, so what is listed now covers the snapshot.
	if x.Lacking, err = a.addAudio(ctx, s, progress); err != nil {
		return x, err
	}
	for name, sum := range a.sums {
		x.Files[name] = hex.EncodeToString(sum.Sum(nil))
	}
	text, err := json.MarshalIndent(x, "", " ")
	if err == nil {
		err = a.add(indexName, zip.Deflate, text)
	}
	if err != nil {
		return x, err
	}
	return x, a.zip.Close()
}

type writer struct {
	zip  *zip.Writer
	at   time.Time
	sums map[string]hash.Hash
}

func (a *writer) create(name string, method uint16) (io.Writer, error) {
	w, err := a.zip.CreateHeader(&zip.FileHeader{Name: name, Method: method, Modified: a.at})
	a.sums[name] = sha256.New()
	return io.MultiWriter(w, a.sums[name]), err
}

func (a *writer) add(name string, method uint16, data []byte) error {
	w, err := a.create(name, method)
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// addAudio leaves out what is damaged, since one bad file must not stop the answers from being saved.
func (a *writer) addAudio(ctx context.Context, s *site.Site, progress Progress) (lacking string, err error) {
	needs, err := s.Needs(ctx)
	if err != nil {
		return "", err
	}
	objects, err := s.Audio.Objects(ctx)
	if err != nil {
		return "", err
	}
	for i, o := range slices.Sorted(maps.Keys(objects)) {
		data, err := s.Audio.Export(ctx, o)
		if errors.Is(err, blobs.ErrDamaged) || errors.Is(err, fs.ErrNotExist) {
			objects[o], err = false, nil
		} else if err == nil {
			err = a.add(audioFolder+string(o), zip.Store, data)
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return "", err
		}
		progress("Saving", i+1, len(objects))
	}
	return needs.Unmet(objects), nil
}
