package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"auricle/internal/fault"
)

// Publication is the latest request to publish a draft.
type Publication struct {
	Revision int    `json:"revision"`
	Status   string `json:"status" enum:"running,done,failed"`
	Stage    string `json:"stage"`
	Done     int    `json:"done" doc:"How many of the stage's pieces of work are finished."`
	Total    int    `json:"total"`
	Version  int    `json:"version" doc:"What was published, once it is done."`
	Error    string `json:"error,omitempty"`
}

// The states of a publication.
const (
	Publishing       = "running"
	Published        = "done"
	PublishingFailed = "failed"
)

// PublishJob carries out the latest request to publish an experiment's draft.
type PublishJob struct {
	Experiment string `json:"experiment"`
}

// Kind implements Job.
func (PublishJob) Kind() string { return "publish" }

// lapsed is true of a running publication p whose job was given up, or was not in a backup.
const lapsed = `p.status = 'running' AND NOT EXISTS (
	SELECT FROM river_job WHERE kind = 'publish' AND args->>'experiment' = p.experiment_id AND finalized_at IS NULL)`

// RequestPublication queues a revision to be published. It is a conflict while another request runs.
func (db *DB) RequestPublication(ctx context.Context, id string, revision int) error {
	return pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error {
		// With this held, the next statement sees the job of a request that came just before.
		if _, err := tx.Exec(ctx, `SELECT FROM experiments WHERE id = $1 FOR NO KEY UPDATE`, id); err != nil {
			return err
		}
		tag, err := tx.Exec(ctx, `
			INSERT INTO publications AS p (experiment_id, revision) VALUES ($1, $2)
			ON CONFLICT (experiment_id) DO UPDATE SET revision = $2, status = DEFAULT, stage = '', done = 0, total = 0, version = 0, error = '', updated_at = now()
			WHERE p.status <> 'running' OR `+lapsed, id, revision)
		if err != nil {
			return err
		} else if tag.RowsAffected() == 0 {
			return fault.New(fault.Conflict, "this experiment is being published already")
		}
		return enqueue(ctx, tx, PublishJob{id})
	})
}

// UpdatePublication records progress. A finished publication also marks its revision with the version.
func (db *DB) UpdatePublication(ctx context.Context, id string, p Publication) error {
	_, err := db.pool.Exec(ctx, `
		WITH marked AS (UPDATE revisions SET version = $7 WHERE experiment_id = $1 AND number = $2 AND $7 > 0)
		UPDATE publications SET status = $3, stage = $4, done = $5, total = $6, version = $7, error = $8, updated_at = now()
		WHERE experiment_id = $1 AND revision = $2 AND status = 'running'`, id, p.Revision, p.Status, p.Stage, p.Done, p.Total, p.Version, p.Error)
	return err
}

// Publication returns the latest request to publish a draft. One that no job will finish has failed.
func (db *DB) Publication(ctx context.Context, id string) (Publication, error) {
	row, err := one[struct {
		Publication
		Lapsed bool
	}](ctx, db, `
		SELECT revision, status, stage, done, total, version, error, `+lapsed+`
		FROM publications p WHERE experiment_id = $1`, id)
	if row.Lapsed {
		row.Status, row.Error = PublishingFailed, "the server stopped while it was publishing\n  fix: publish again; what was rendered is kept"
	}
	return row.Publication, found(err, "request to publish this draft")
}
