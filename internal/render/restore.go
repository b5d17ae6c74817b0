package render

import (
	"context"
	"errors"
	"fmt"

	"auricle/experiments"
	"auricle/internal/blobs"
)

// ErrChanged means that a recipe no longer gives the bytes that it was published with.
var ErrChanged = errors.New("rendering it again gives other bytes than were published")

// Restore makes a lost part of a published stimulus again, from the files that the store has
// kept. The hash is that of its master, or of what browsers get.
func (r Renderer) Restore(ctx context.Context, e *experiments.Experiment, m *Manifest, s Stimulus, hash string) error {
	return r.each(ctx, "Repairing", 1, func(ctx context.Context, _ int) error {
		intact, err := r.Store.Intact(ctx, s.Audio)
		if err != nil {
			return err
		}
		if !intact {
			j := newJob(e, r.kept(ctx, m), r.Store)
			j.rateHz, j.standIns = m.SampleRate, true
			if s, err = j.stimulus(ctx, s.Stimulus, func(context.Context, Master) error { return nil }); err != nil {
				return err
			}
		}
		if s.Audio == hash {
			return nil
		}
		signal, err := r.Signal(ctx, m, s)
		if err != nil {
			return err
		}
		data, err := forBrowser(signal, s.exact(m))
		if err != nil {
			return err
		} else if blobs.Hash(data) != hash {
			return ErrChanged
		}
		_, err = r.Store.Put(ctx, data)
		return err
	})
}

func (r Renderer) kept(ctx context.Context, m *Manifest) Files {
	return func(path string) ([]byte, error) {
		hash, ok := m.Files[path]
		if !ok {
			return nil, fmt.Errorf("%s was not kept", path)
		}
		data, err := r.Store.Get(ctx, hash)
		if blobs.Lost(err) {
			err = fmt.Errorf("the kept copy of %s is damaged or missing too", path)
		}
		return data, err
	}
}
