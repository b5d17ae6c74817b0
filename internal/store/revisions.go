package store

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
)

// RevisionsKept is how many saves back a draft's history goes. What was set aside is kept for good.
const RevisionsKept = 500

// Save says who saved a revision of a draft, and when.
type Save struct {
	Number   int       `json:"revision"`
	Author   string    `json:"author"`
	SetAside bool      `json:"set_aside" doc:"It lost to another save, and never was the draft."`
	Version  int       `json:"version" doc:"The published version that it is known to equal, or 0."`
	SavedAt  time.Time `json:"saved_at"`
}

// Revision is a draft at one moment.
type Revision struct {
	Save
	Source string `json:"source" doc:"The experiment file."`
	// Files gives the hash of each file that the draft may read, by its path.
	Files map[string]string `json:"files" doc:"The SHA-256 of each file that it may read, by path."`
}

const (
	saveColumns     = `number, author, set_aside, version, saved_at`
	revisionColumns = saveColumns + `, source, files`
)

// SaveRevision stores a revision that was made from the one numbered base, or from none if that
// is 0. If base is no longer the draft, the new revision is set aside.
func (db *DB) SaveRevision(ctx context.Context, id string, base int, r Revision) (saved Revision, err error) {
	err = pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error {
		if err := tx.QueryRow(ctx, `SELECT id FROM experiments WHERE id = $1 FOR NO KEY UPDATE`, id).Scan(&id); err != nil {
			return found(err, "such experiment")
		}
		rows, _ := tx.Query(ctx, `
			INSERT INTO revisions (experiment_id, number, source, files, author, version, set_aside)
			SELECT $1, coalesce(max(number), 0) + 1, $3, $4, $5, $6, coalesce(max(number) FILTER (WHERE NOT set_aside), 0) <> $2::bigint
			FROM revisions WHERE experiment_id = $1 RETURNING `+revisionColumns, id, base, r.Source, r.Files, r.Author, r.Version)
		if saved, err = pgx.CollectOneRow(rows, pgx.RowToStructByPos[Revision]); err != nil || saved.SetAside {
			return err
		}
		_, err := tx.Exec(ctx, `
			DELETE FROM revisions WHERE experiment_id = $1 AND number <= $2 AND NOT set_aside
				AND number NOT IN (SELECT revision FROM publications WHERE experiment_id = $1)`, id, saved.Number-RevisionsKept)
		return err
	})
	return saved, err
}

// Draft returns an experiment's current revision.
func (db *DB) Draft(ctx context.Context, id string) (Revision, error) {
	r, err := one[Revision](ctx, db, `SELECT `+revisionColumns+` FROM revisions WHERE experiment_id = $1 AND NOT set_aside ORDER BY number DESC LIMIT 1`, id)
	return r, found(err, "draft of this experiment")
}

// Revision returns one revision of a draft.
func (db *DB) Revision(ctx context.Context, id string, number int) (Revision, error) {
	r, err := one[Revision](ctx, db, `SELECT `+revisionColumns+` FROM revisions WHERE experiment_id = $1 AND number = $2::bigint`, id, number)
	return r, found(err, fmt.Sprintf("revision %d of this draft", number))
}

// Saves lists a draft's revisions, newest first.
func (db *DB) Saves(ctx context.Context, id string) ([]Save, error) {
	return all[Save](ctx, db, `SELECT `+saveColumns+` FROM revisions WHERE experiment_id = $1 ORDER BY number DESC`, id)
}
