package store

import (
	"context"
	"time"

	"auricle/experiments/trial"
)

// Preview is a walk through a draft.
type Preview struct {
	ExperimentID     string
	FileName         string
	Source, Manifest []byte
	Plan             []trial.Page
	Position         int
	Status           trial.Status
	VolumeDB         float64
}

// AddPreview stores a preview at its first page, and removes those that have expired.
func (db *DB) AddPreview(ctx context.Context, token string, p Preview, lasts time.Duration) error {
	_, err := db.pool.Exec(ctx, `
		WITH expired AS (DELETE FROM previews WHERE expires_at < now())
		INSERT INTO previews (token, experiment_id, file_name, source, manifest, plan, expires_at)
		VALUES ($1, $2, $3, $4, $5, $6, now() + $7::interval)`, token, p.ExperimentID, p.FileName, p.Source, p.Manifest, p.Plan, lasts)
	return err
}

// Preview finds a preview that has not expired.
func (db *DB) Preview(ctx context.Context, token string) (Preview, error) {
	p, err := one[Preview](ctx, db, `
		SELECT experiment_id, file_name, source, manifest, plan, position, status, volume_db
		FROM previews WHERE token = $1 AND expires_at > now()`, token)
	return p, found(err, "preview at this address any more")
}

// MovePreview gives a preview the position, status and volume in next.
func (db *DB) MovePreview(ctx context.Context, token string, next Session) error {
	return db.change(ctx, "such preview", `UPDATE previews SET position = $2, status = $3, volume_db = $4 WHERE token = $1`,
		token, next.Position, next.Status, next.VolumeDB)
}
