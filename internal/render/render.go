// Package render turns an experiment's recipes into audio, each recipe once.
package render

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/blobs"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/chain"
	"auricle/stimuli/dsp"
)

// Renderer renders into a store, which is also its cache.
type Renderer struct {
	Store *blobs.Store
	// Progress, if set, is told of each finished piece of work. Calls do not overlap.
	Progress func(stage string, done, total int)

	standIns bool
}

// ceilingDBFS is where the loudest peak is put if it would have clipped. The margin
// leaves room for peaks between samples, which a device's own resampling can bring out.
const ceilingDBFS = -1

// Render makes every stimulus of an experiment, on all cores. If the experiment or its audio
// is at fault, the error is a textfile.Problems that lists everything found.
func (r Renderer) Render(ctx context.Context, e *experiments.Experiment, files Files) (*Manifest, error) {
	j := newJob(e, files, r.Store)
	j.standIns = r.standIns
	m := &Manifest{Format: manifestFormat, Experiment: e.ID, EngineVersion: chain.EngineVersion, SampleRate: j.rateHz, Gain: 1}
	m.Stimuli = make([]Stimulus, len(e.Stimuli()))
	problems := make([]textfile.Problems, len(m.Stimuli))
	err := r.each(ctx, "Rendering", len(m.Stimuli), func(ctx context.Context, i int) (err error) {
		m.Stimuli[i], err = j.stimulus(ctx, e.Stimuli()[i], j.admit)
		if errors.As(err, &problems[i]) {
			return nil
		}
		return err
	})
	if errors.Is(err, errTooMuchAudio) {
		return nil, j.problem(0, err)
	}
	if err != nil {
		return nil, err
	}
	if err := experiments.InOrder(slices.Concat(problems...)).Err(); err != nil {
		return nil, err
	}
	if m.RigOnly = rigOnly(e); m.RigOnly {
		m.Notes = append(m.Notes, "This experiment runs only on a rig. Previews and simulated listeners hear stand-ins.")
	}
	m.Files = j.hashes()
	m.nameFiles()
	peak := 0.0
	for _, s := range m.Stimuli {
		peak = max(peak, s.Peak)
	}
	if peak > 1 {
		m.Gain = dsp.Gain(ceilingDBFS) / peak
		m.GainDB = dsp.DB(m.Gain)
		m.Notes = append(m.Notes, fmt.Sprintf("All stimuli were lowered by %.2f dB, because the loudest peak would have been at %+.2f dBFS.", -m.GainDB, dsp.DB(peak)))
	}
	return m, r.inspect(ctx, e, m)
}

// each does n pieces of work on the free cores, in order of their index. Calls must not nest.
func (r Renderer) each(ctx context.Context, stage string, n int, work func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	var mu sync.Mutex
	done := 0
	for i := range n {
		group.Go(func() (err error) {
			defer contain(&err)
			defer takeCore()()
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := work(ctx, i); err != nil {
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			if done++; r.Progress != nil {
				r.Progress(stage, done, n)
			}
			return nil
		})
	}
	return group.Wait()
}

// stimulus returns the cached result of a stimulus's recipe, or renders it. Either way, admit may refuse it.
func (j *job) stimulus(ctx context.Context, id trial.Stimulus, admit func(context.Context, Master) error) (Stimulus, error) {
	recipe := j.e.Recipe(id)
	s := Stimulus{Stimulus: id, Recipe: j.describer().recipe(recipe)}
	s.RecipeHash = hashOf(chain.EngineVersion, j.rateHz, j.e.SampleRate != 0, s.Recipe)
	if found, err := recall(ctx, j.store, s.RecipeHash, &s.Master, &s.Audio); err != nil {
		return s, err
	} else if found {
		return s, admit(ctx, s.Master)
	}
	var notes notebook
	signal, problems := j.cook(recipe, &notes)
	if problems != nil {
		return s, problems
	}
	s.Master = Master{Frames: signal.Frames(), Channels: len(signal.Channels), Peak: float64(float32(signal.Peak())), Notes: notes.lines}
	if err := admit(ctx, s.Master); err != nil {
		return s, err
	}
	wav := wavBuffer(s.Channels, s.Frames)
	if err := audiofile.WriteWAV(wav, signal); err != nil {
		return s, j.problem(recipe.Line, err)
	}
	s.Unprocessed = recipe.Source.File != "" && len(recipe.Chain) == 0 && len(notes.lines) == 0
	if lufs, err := dsp.LoudnessLUFS(signal); err == nil && !math.IsInf(lufs, 0) {
		s.LoudnessLUFS = &lufs
	}
	var err error
	if s.Audio, err = j.store.Put(ctx, wav.Bytes()); err != nil {
		return s, err
	}
	return s, j.store.Remember(ctx, s.RecipeHash, s.Master)
}

// recall finds a record only if the audio that it points to is still intact.
func recall(ctx context.Context, store *blobs.Store, key string, record any, audioHash *string) (bool, error) {
	if found, err := store.Recall(ctx, key, record); !found || len(*audioHash) != len(key) {
		return false, err
	}
	return store.Intact(ctx, *audioHash)
}

// Signal returns a stimulus as it is played, with the experiment's gain applied.
func (r Renderer) Signal(ctx context.Context, m *Manifest, s Stimulus) (audio.Signal, error) {
	// Unlike Get, Send checks a CRC in place of the hash once the store has seen the content intact.
	wav := wavBuffer(s.Channels, s.Frames)
	if err := r.Store.Send(ctx, wav, s.Audio); err != nil {
		return audio.Signal{}, err
	}
	signal, err := audiofile.Decode(s.File, wav.Bytes())
	if m.Gain != 1 {
		for _, channel := range signal.Channels {
			floats.Scale(m.Gain, channel)
		}
	}
	return signal, err
}

// wavBuffer has room for a float WAV file.
func wavBuffer(channels, frames int) *bytes.Buffer {
	const headerBytes = 128
	return bytes.NewBuffer(make([]byte, 0, headerBytes+4*channels*frames))
}
