// Package publish freezes experiment files into versions, and opens those versions again.
package publish

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"path/filepath"
	"sync"

	"golang.org/x/sync/singleflight"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/internal/blobs"
	"auricle/internal/render"
	"auricle/internal/store"
)

// Catalogue holds the published experiments.
type Catalogue struct {
	DB    *store.DB
	Audio *blobs.Store
	Log   *slog.Logger

	opened  sync.Map // versionKey to *Study; versions never change
	opening singleflight.Group

	mending  singleflight.Group
	unmended sync.Map // when each repair last failed
}

type versionKey struct {
	id     string
	number int
}

// Study is one published version, ready to run.
type Study struct {
	*experiments.Experiment
	Version  int
	Manifest *render.Manifest
}

// Publish checks and renders a draft, keeps its audio, and makes it the version that new
// subjects get. Publishing the same settings and audio again makes no new version.
func (c *Catalogue) Publish(ctx context.Context, d render.Draft, progress func(stage string, done, total int)) (_ store.Experiment, warnings textfile.Problems, err error) {
	renderer := render.Renderer{Store: c.Audio, Progress: progress}
	e, manifest, err := renderer.Prepare(ctx, d, true)
	if err == nil {
		err = renderer.Encode(ctx, manifest)
	}
	if err == nil {
		err = c.keepFiles(ctx, d.Files, manifest.Files)
	}
	if err != nil {
		return store.Experiment{}, nil, err
	}
	inputs, _ := json.Marshal([]any{e.Digest(), manifest.Files})
	v := store.Version{ExperimentID: e.ID, Digest: blobs.Hash(inputs), Title: e.Title, FileName: filepath.Base(d.Name), Source: d.Source}
	if v.Manifest, err = json.Marshal(manifest); err != nil {
		return store.Experiment{}, nil, err
	}
	published, err := c.DB.Publish(ctx, v)
	return published, manifest.Warnings, err
}

// keepFiles copies an experiment's files into the store, so that a version outlives its folder.
func (c *Catalogue) keepFiles(ctx context.Context, files render.Files, hashes map[string]string) error {
	for path, hash := range hashes {
		if kept, err := c.Audio.Intact(ctx, hash); err != nil {
			return err
		} else if kept {
			continue
		}
		data, err := files.Checked(path, hash)
		if err != nil {
			return err
		}
		if _, err := c.Audio.Put(ctx, data); err != nil {
			return err
		}
	}
	return nil
}

// Study opens a published version.
func (c *Catalogue) Study(ctx context.Context, id string, number int) (*Study, error) {
	if study, ok := c.opened.Load(versionKey{id, number}); ok {
		return study.(*Study), nil
	}
	// After a restart, all of its subjects ask at once.
	study, err, _ := c.opening.Do(fmt.Sprint(number, "/", id), func() (any, error) { return c.open(context.WithoutCancel(ctx), id, number) })
	return study.(*Study), err
}

func (c *Catalogue) open(ctx context.Context, id string, number int) (*Study, error) {
	v, err := c.DB.Version(ctx, id, number)
	if err != nil {
		return nil, err
	}
	// The file passed the checks of the release that published it. What a later release
	// objects to must not lock its answers away.
	e, problems := experiments.Parse(v.FileName, v.Source)
	if e == nil {
		return nil, fmt.Errorf("version %d of %s cannot be opened: %w", number, id, problems)
	}
	study := &Study{Experiment: e, Version: number}
	if err := json.Unmarshal(v.Manifest, &study.Manifest); err != nil {
		return nil, fmt.Errorf("the manifest of version %d of %s: %w", number, id, err)
	}
	c.opened.Store(versionKey{id, number}, study)
	return study, nil
}
