package store

import (
	"context"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
)

// Job is a request for background work. It is stored as JSON, and its Kind names its handler.
type Job interface{ Kind() string }

const (
	// jobAttempts is low, because a job that exhausts the memory takes its process with it each time.
	jobAttempts = 4
	jobsAtOnce  = 2
	// A running job shows each jobPulse that its process lives, and counts as orphaned after jobSilence.
	// River by itself cannot tell a long job from a dead one, and waits for an hour.
	jobPulse, jobSilence = time.Second, 5 * time.Second
)

// Enqueue has some worker do a job, at least once.
func (db *DB) Enqueue(ctx context.Context, job Job) error {
	return pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error { return enqueue(ctx, tx, job) })
}

func enqueue(ctx context.Context, tx pgx.Tx, job Job) error {
	client, err := river.NewClient(riverpgxv5.New(nil), &river.Config{MaxAttempts: jobAttempts})
	if err == nil {
		_, err = client.InsertTx(ctx, tx, job, nil)
	}
	return err
}

// Handler does one kind of job.
type Handler func(*worker)

type worker struct {
	db    *DB
	log   *slog.Logger
	kinds *river.Workers
}

// Handle makes a function the handler of its argument's kind of job. The function must be safe
// to run again, even at the same time: it is retried after an error, and if its process dies.
func Handle[J Job](do func(context.Context, J) error) Handler {
	return func(w *worker) {
		river.AddWorker(w.kinds, river.WorkFunc(func(ctx context.Context, job *river.Job[J]) error {
			pulse, stop := context.WithCancel(context.WithoutCancel(ctx))
			defer stop()
			go w.repeat(pulse, `UPDATE river_job SET attempted_at = now() WHERE id = $1 AND state = 'running'`, job.ID)
			log, started := w.log.With("kind", job.Kind, "job", job.ID, "attempt", job.Attempt), time.Now()
			log.Info("job started")
			err := do(ctx, job.Args)
			switch {
			case err == nil:
				log.Info("job finished", "seconds", time.Since(started).Round(time.Millisecond).Seconds())
			case ctx.Err() != nil:
				log.Info("job handed back")
				return river.JobSnooze(0) // which does not count as an attempt
			default:
				log.Error("job failed", "error", err)
			}
			return err
		}))
	}
}

// Work does jobs until the context ends, and then hands back those that are unfinished.
func (db *DB) Work(ctx context.Context, log *slog.Logger, handlers ...Handler) error {
	w := &worker{db, log, river.NewWorkers()}
	for _, add := range handlers {
		add(w)
	}
	client, err := river.NewClient(riverpgxv5.New(db.pool), &river.Config{
		Queues:  map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: jobsAtOnce}},
		Workers: w.kinds, FetchOnlyKnownKinds: true, JobTimeout: -1,
		Logger: slog.New(warningsOnly{log.Handler()}),
	})
	if err != nil {
		return err
	}
	for err := client.Start(ctx); err != nil; err = client.Start(ctx) {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(jobPulse):
			log.Error("cannot start on jobs; trying again", "error", err)
		}
	}
	w.repeat(ctx, `
		UPDATE river_job SET
			state = CASE WHEN attempt < max_attempts THEN 'available' ELSE 'discarded' END::river_job_state,
			finalized_at = CASE WHEN attempt >= max_attempts THEN now() END
		WHERE state = 'running' AND attempted_at < now() - $1::interval`, jobSilence)
	select {
	case <-client.Stopped():
	case <-time.After(jobSilence): // a step that cannot be interrupted; its job is taken over as an orphan
	}
	return nil
}

func (w *worker) repeat(ctx context.Context, sql string, arg any) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(jobPulse):
			_, _ = w.db.pool.Exec(ctx, sql, arg) // the next one makes up for it
		}
	}
}

type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
