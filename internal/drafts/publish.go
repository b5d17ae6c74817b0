package drafts

import (
	"context"
	"errors"
	"sync"
	"time"

	"auricle/analysis/textfile"
	"auricle/internal/fault"
	"auricle/internal/store"
)

// StartPublishing has a revision published in the background. It must be the current one, so
// that nobody publishes changes that they have not seen.
func (s Service) StartPublishing(ctx context.Context, id string, revision int) (store.Publication, error) {
	r, err := s.current(ctx, id)
	if err != nil {
		return store.Publication{}, err
	}
	if r.Number != revision {
		return store.Publication{}, fault.New(fault.Conflict, "the draft is at revision %d, not %d\n  fix: reload it, look it over, and publish again", r.Number, revision)
	}
	if err := s.db().RequestPublication(ctx, id, revision); err != nil {
		return store.Publication{}, err
	}
	return store.Publication{Revision: revision, Status: store.Publishing}, nil
}

// Publish carries out the latest request to publish a draft, and keeps its progress and outcome
// in the database. It can be run again after an interruption. Mistakes in the draft are an outcome, not an error.
func (s Service) Publish(ctx context.Context, id string) error {
	p, err := s.db().Publication(ctx, id)
	if fault.KindOf(err) == fault.NotFound {
		return nil // the draft was deleted meanwhile
	} else if err != nil || p.Status != store.Publishing {
		return err
	}
	progress, stop := s.track(ctx, id, &p)
	version, err := s.freeze(ctx, id, p.Revision, progress)
	stop()
	if err != nil && ctx.Err() != nil {
		return err // this process is stopping, and the next worker goes on
	}
	p.Status, p.Version = store.Published, version
	if problems, ok := errors.AsType[textfile.Problems](err); ok {
		p.Status, p.Error, err = store.PublishingFailed, printable(problems.Error()), nil
	} else if err != nil {
		p.Status, p.Error = store.PublishingFailed, "the server could not publish this\n  fix: try again; its log has the cause"
	}
	return errors.Join(err, s.db().UpdatePublication(context.WithoutCancel(ctx), id, p))
}

func (s Service) freeze(ctx context.Context, id string, revision int, progress func(string, int, int)) (version int, err error) {
	r, err := s.db().Revision(ctx, id, revision)
	if err != nil {
		return 0, err
	}
	if _, problems := parse(id, r.Source); len(problems) > 0 {
		return 0, problems
	}
	e, _, err := s.Catalogue.Publish(ctx, s.renderable(ctx, id, r), progress)
	return e.Version, err
}

// track writes progress a few times a second.
func (s Service) track(ctx context.Context, id string, p *store.Publication) (progress func(string, int, int), stop func()) {
	var mu sync.Mutex
	var writer sync.WaitGroup
	stopped := make(chan struct{})
	writer.Go(func() {
		for {
			mu.Lock()
			now := *p
			mu.Unlock()
			_ = s.db().UpdatePublication(ctx, id, now) // the next one makes up for it
			select {
			case <-stopped:
				return
			case <-time.After(300 * time.Millisecond):
			}
		}
	})
	progress = func(stage string, done, total int) {
		mu.Lock()
		defer mu.Unlock()
		p.Stage, p.Done, p.Total = stage, done, total
	}
	return progress, func() { close(stopped); writer.Wait() }
}
