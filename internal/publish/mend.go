package publish

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"auricle/internal/blobs"
	"auricle/internal/fault"
	"auricle/internal/render"
	"auricle/internal/store"
	"auricle/stimuli/audio"
)

// ErrUnplayable is for audio that is lost and cannot be made again. Subjects may see it, so it names nothing.
var ErrUnplayable = fault.New(fault.Unavailable, "some stored audio of this experiment is damaged; its page in the console says more")

// retryAfter spaces the repairs of one sound, which waiting browsers keep asking for.
const retryAfter = 30 * time.Second

// Ready makes sure that the store has a stimulus as browsers get it, byte for byte as published.
func (c *Catalogue) Ready(ctx context.Context, study *Study, s render.Stimulus) error {
	return c.ensure(ctx, study, s, s.Served)
}

// Signal returns a stimulus as it is played, from its master.
func (c *Catalogue) Signal(ctx context.Context, study *Study, s render.Stimulus) (audio.Signal, error) {
	if err := c.ensure(ctx, study, s, s.Audio); err != nil {
		return audio.Signal{}, err
	}
	return render.Renderer{Store: c.Audio}.Signal(ctx, study.Manifest, s)
}

func (c *Catalogue) ensure(ctx context.Context, study *Study, s render.Stimulus, hash string) error {
	loss := c.Audio.Verify(ctx, hash)
	if !blobs.Lost(loss) {
		return loss
	}
	key := fmt.Sprint(study.ID, "/", study.Version, "/", hash)
	if at, ok := c.unmended.Load(key); ok && time.Since(at.(time.Time)) < retryAfter {
		return ErrUnplayable
	}
	// A long repair outlasts the patience of the request that began it.
	repair := c.mending.DoChan(key, func() (any, error) {
		err := c.mend(context.WithoutCancel(ctx), study, s, hash, loss)
		if errors.Is(err, ErrUnplayable) {
			c.unmended.Store(key, time.Now())
		}
		return nil, err
	})
	select {
	case <-ctx.Done():
		return ctx.Err()
	case result := <-repair:
		return result.Err
	}
}

func (c *Catalogue) mend(ctx context.Context, study *Study, s render.Stimulus, hash string, loss error) error {
	o := store.Outage{Version: study.Version, Stimulus: strings.TrimSuffix(s.File, ".wav"), Hash: hash, Played: hash == s.Served}
	log := c.Log.With("experiment", study.ID, "version", o.Version, "stimulus", o.Stimulus, "found", loss)
	err := render.Renderer{Store: c.Audio}.Restore(ctx, study.Experiment, study.Manifest, s, hash)
	if err == nil {
		log.Warn("damaged audio was rendered again, to the very same bytes")
		return nil
	}
	o.Cause, _, _ = strings.Cut(err.Error(), "\n")
	log.Error("damaged audio cannot be repaired, and will not be played", "error", o.Cause,
		"fix", fmt.Sprintf("put %s back into the audio storage, from a backup", blobs.ObjectOf(hash)))
	if study.Version > 0 { // not a preview
		if err := c.DB.NoteOutage(ctx, study.ID, o); err != nil {
			return err
		}
	}
	return ErrUnplayable
}

// MendRunning checks the audio of every version that subjects can still hear, and repairs what it can.
func (c *Catalogue) MendRunning(ctx context.Context) error {
	running, err := c.DB.RunningVersions(ctx)
	if err != nil {
		return err
	}
	for _, v := range running {
		study, err := c.Study(ctx, v.ExperimentID, v.Number)
		if err != nil {
			return err
		}
		for _, s := range study.Manifest.Stimuli {
			if err := c.Ready(ctx, study, s); err != nil && !errors.Is(err, ErrUnplayable) {
				return err
			}
		}
	}
	return nil
}

// Outages lists an experiment's audio that could not be repaired, and forgets what has been put back since.
func (c *Catalogue) Outages(ctx context.Context, id string) (open []store.Outage, _ error) {
	noted, err := c.DB.Outages(ctx, id)
	for _, o := range noted {
		if c.Audio.Verify(ctx, o.Hash) != nil {
			open = append(open, o)
		} else if err == nil {
			err = c.DB.ForgetOutage(ctx, o.Hash)
		}
	}
	return open, err
}
