package labs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"auricle/analysis/textfile"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/internal/store"
)

// RenderJob asks for a subject's sounds to follow their measurements.
type RenderJob struct {
	SessionID int64 `json:"session_id"`
}

// Kind implements store.Job.
func (RenderJob) Kind() string { return "render_subject" }

// Render does a RenderJob. It needs no hub.
func (s Service) Render(ctx context.Context, job RenderJob) error {
	seat, err := s.DB.Seat(ctx, job.SessionID)
	if err == nil {
		err = s.render(ctx, seat)
	}
	if fault.KindOf(err) != fault.Internal {
		return nil // trying again would not help: the subject is erased, or not yet measured, or the console shows why
	}
	return err
}

// render brings a subject's sounds up to date, making only those whose recipes have changed.
// Each is made as soon as its own measurements are there, which leaves few for the last take.
func (s Service) render(ctx context.Context, seat store.Seat) error {
	if seat.Rendered == seat.Revision {
		return nil
	}
	study, err := s.Study(ctx, seat.ExperimentID, seat.Version)
	if err != nil {
		return err
	}
	subject := render.Subject{
		RateHz: seat.Rig.RateHz,
		Read:   func(hash string) ([]byte, error) { return s.File(ctx, seat.RigID, hash) },
		Keep:   func(ctx context.Context, wav []byte) (string, error) { return s.keep(ctx, seat, wav) },
	}
	if subject.Measurements, err = s.hashes(ctx, seat); err != nil {
		return err
	}
	if subject.Earlier, err = s.DB.Rendering(ctx, seat.ID); err != nil {
		return err
	}
	sounds, err := render.Renderer{Store: s.Audio}.ForRig(ctx, study.Experiment, s.filesOf(ctx, study), subject)
	if problems, ok := errors.AsType[textfile.Problems](err); ok {
		return cmp.Or(s.DB.SetTrouble(ctx, seat.ID, problems.Error()), fault.New(fault.Invalid, "%w", problems))
	}
	for _, sound := range sounds {
		if err == nil && sound.Own == nil {
			err = s.DB.AddSeatFile(ctx, seat.ID, sound.Hash, nil)
		}
	}
	if err != nil {
		return err
	}
	missing := needsOf(study, seat.Rig).missing(subject.Measurements)
	if err := s.DB.SaveRendering(ctx, seat.ID, seat.Revision, sounds, missing == nil); err != nil || missing == nil {
		return err
	}
	return fault.New(fault.Conflict, "the experiment needs %s\n  fix: measure or upload that first", strings.Join(missing, ", "))
}

// filesOf reads the files that were kept when a version was published.
func (s Service) filesOf(ctx context.Context, study *publish.Study) render.Files {
	return func(path string) ([]byte, error) {
		if hash := study.Manifest.Files[path]; hash != "" {
			return s.Audio.Get(ctx, hash)
		}
		return nil, fmt.Errorf("%s is not among the files of version %d\n  fix: publish the experiment again", path, study.Version)
	}
}
