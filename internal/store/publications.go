package store

import (
	"context"
	"time"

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

// publicationLapses is how long a running publication can go without news before its server counts as gone.
const publicationLapses = 30 * time.Second

// RequestPublication asks for a revision to be published. It is a conflict while another request runs.
func (db *DB) RequestPublication(ctx context.Context, id string, revision int) error {
	err := db.change(ctx, "idle draft", `
		INSERT INTO publications AS p (experiment_id, revision) VALUES ($1, $2)
		ON CONFLICT (experiment_id) DO UPDATE SET revision = $2, status = DEFAULT, stage = '', done = 0, total = 0, version = 0, error = '', updated_at = now()
		WHERE p.status <> 'running' OR p.updated_at < now() - $3::interval`, id, revision, publicationLapses)
	if fault.KindOf(err) == fault.NotFound {
		return fault.New(fault.Conflict, "this experiment is being published already")
	}
	return err
}

// UpdatePublication records progress. A finished publication also marks its revision with the version.
func (db *DB) UpdatePublication(ctx context.Context, id string, p Publication) error {
	_, err := db.pool.Exec(ctx, `
		WITH marked AS (UPDATE revisions SET version = $7 WHERE experiment_id = $1 AND number = $2 AND $7 > 0)
		UPDATE publications SET status = $3, stage = $4, done = $5, total = $6, version = $7, error = $8, updated_at = now()
		WHERE experiment_id = $1 AND revision = $2`, id, p.Revision, p.Status, p.Stage, p.Done, p.Total, p.Version, p.Error)
	return err
}

// Publication returns the latest request to publish a draft. One whose server has gone has failed.
func (db *DB) Publication(ctx context.Context, id string) (Publication, error) {
	row, err := one[struct {
		Publication
		Lapsed bool
	}](ctx, db, `
		SELECT revision, status, stage, done, total, version, error, status = 'running' AND updated_at < now() - $2::interval
		FROM publications WHERE experiment_id = $1`, id, publicationLapses)
	if row.Lapsed {
		row.Status, row.Error = PublishingFailed, "the server stopped while it was publishing\n  fix: publish again; what was rendered is kept"
	}
	return row.Publication, found(err, "request to publish this draft")
}
