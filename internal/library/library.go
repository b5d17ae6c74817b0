// Package library keeps each user's uploaded audio, responses and models, for use in their experiments.
package library

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path"
	"strings"

	"auricle/internal/blobs"
	"auricle/internal/fault"
	"auricle/internal/store"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/parametric"
	"auricle/stimuli/sofa"
)

// Limits on what is uploaded.
const (
	MaxFileBytes     = 256 << 20
	MaxZipBytes      = 2 << 30
	maxUnpackedBytes = 4 << 30
	maxZipEntries    = 10_000
)

// Service is the library.
type Service struct {
	DB    *store.DB
	Audio *blobs.Store
}

// Upload is what became of an uploaded file, or of those in a zip.
type Upload struct {
	Files   []store.LibraryFile `json:"files"`
	Skipped []string            `json:"skipped" doc:"Why each other file of a zip was left out."`
}

// Upload adds a file, or all that a zip holds, to a user's library.
func (s Service) Upload(ctx context.Context, user int64, name string, body io.Reader) (Upload, error) {
	name, err := cleanName(name)
	if err != nil {
		return Upload{}, err
	}
	if strings.EqualFold(path.Ext(name), ".zip") {
		return s.uploadZip(ctx, user, name, body)
	}
	spooled, size, err := spool(body, name, MaxFileBytes)
	if err != nil {
		return Upload{}, err
	}
	defer spooled.Close()
	f, err := s.Add(ctx, user, name, func() ([]byte, error) {
		data := make([]byte, size)
		_, err := spooled.ReadAt(data, 0)
		return data, err
	})
	return Upload{Files: []store.LibraryFile{f}, Skipped: []string{}}, err
}

func (s Service) uploadZip(ctx context.Context, user int64, name string, body io.Reader) (Upload, error) {
	u := Upload{Files: []store.LibraryFile{}, Skipped: []string{}}
	archive, err := OpenZip(name, body)
	if err != nil {
		return u, err
	}
	defer archive.Close()
	for _, entry := range archive.Names {
		// The zip's name keeps loose files apart from those of other uploads.
		as := entry
		if stem := strings.TrimSuffix(name, path.Ext(name)); !archive.hasOneFolder() {
			as = path.Join(stem, entry)
		}
		f, err := s.Add(ctx, user, as, archive.Reader(entry))
		switch {
		case fault.KindOf(err) == fault.Invalid:
			cause, _, _ := strings.Cut(err.Error(), "\n")
			u.Skipped = append(u.Skipped, cause)
		case err != nil:
			return u, err
		default:
			u.Files = append(u.Files, f)
		}
	}
	return u, nil
}

// decoding lets two files at a time into memory, however many are being uploaded.
var decoding = make(chan struct{}, 2)

// Add checks that a file can be used, and keeps it.
func (s Service) Add(ctx context.Context, user int64, name string, read func() ([]byte, error)) (f store.LibraryFile, err error) {
	select {
	case decoding <- struct{}{}:
		defer func() { <-decoding }()
	case <-ctx.Done():
		return f, ctx.Err()
	}
	data, err := read()
	if err != nil {
		return f, err
	}
	if f.Facts, err = factsOf(name, data); err != nil {
		return f, fault.New(fault.Invalid, "%w", err)
	}
	if f.SHA256, err = s.Audio.Put(ctx, data); err != nil {
		return f, err
	}
	f.Name = name
	return s.DB.AddLibraryFile(ctx, user, f)
}

func factsOf(name string, data []byte) (store.FileFacts, error) {
	facts := store.FileFacts{Kind: "audio", Bytes: len(data)}
	signal, measurements, err := decode(name, data, 0)
	if err != nil {
		if _, notModel := parametric.DecodeModel(name, data); notModel == nil {
			return store.FileFacts{Kind: "model", Bytes: len(data)}, nil
		}
		return facts, err
	}
	facts.SampleRate, facts.Channels, facts.Seconds = signal.RateHz, len(signal.Channels), signal.Seconds()
	if facts.Measurements = measurements; measurements > 0 {
		facts.Kind = "sofa"
	} else {
		facts.LoudnessLUFS = loudness(signal)
	}
	return facts, nil
}

func loudness(s audio.Signal) *float64 {
	if lufs, err := dsp.LoudnessLUFS(s); err == nil && !math.IsInf(lufs, 0) {
		return &lufs
	}
	return nil
}

// decode reads audio, or one horizontal direction of a SOFA file.
func decode(name string, data []byte, azimuthDeg float64) (_ audio.Signal, measurements int, err error) {
	if !sofa.Is(data) {
		signal, err := audiofile.Decode(name, data)
		return signal, 0, err
	}
	file, err := sofa.Decode(name, data)
	if err != nil {
		return audio.Signal{}, 0, err
	}
	match, err := file.Nearest(azimuthDeg, 0)
	return match.Signal, len(file.Measurements), err
}

// Signal reads one of a user's files. The azimuth chooses within a SOFA file.
func (s Service) Signal(ctx context.Context, user, id int64, azimuthDeg float64) (audio.Signal, error) {
	f, err := s.DB.LibraryFile(ctx, user, id)
	if err != nil {
		return audio.Signal{}, err
	}
	data, err := s.Audio.Get(ctx, f.SHA256)
	if err != nil {
		return audio.Signal{}, err
	}
	signal, _, err := decode(f.Name, data, azimuthDeg)
	if err != nil {
		err = fault.New(fault.Invalid, "%w", err)
	}
	return signal, err
}

// Files finds some of a user's own files.
func (s Service) Files(ctx context.Context, user int64, ids []int64) (files []store.LibraryFile, err error) {
	for _, id := range ids {
		f, err := s.DB.LibraryFile(ctx, user, id)
		if err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	return files, nil
}

// temporary is a file that closing removes.
type temporary struct{ *os.File }

func (t temporary) Close() error { return errors.Join(t.File.Close(), os.Remove(t.Name())) }

// spool streams an upload to disk, so that a slow sender holds no memory.
func spool(body io.Reader, name string, limit int64) (temporary, int64, error) {
	f, err := os.CreateTemp("", "auricle-upload-")
	if err != nil {
		return temporary{}, 0, err
	}
	size, err := io.Copy(f, io.LimitReader(body, limit+1))
	if _, disk := errors.AsType[*fs.PathError](err); err != nil && !disk {
		err = fault.New(fault.Invalid, "%s did not arrive whole\n  fix: upload it again", name)
	} else if size > limit {
		err = tooLarge(name, limit)
	}
	if err != nil {
		_ = temporary{f}.Close()
	}
	return temporary{f}, size, err
}

func tooLarge(name string, limit int64) error {
	return fault.New(fault.Invalid, "%s is larger than %d MB\n  fix: cut out the excerpts that you need, or upload in parts", name, limit>>20)
}
