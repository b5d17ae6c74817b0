package store

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"auricle/internal/agent/protocol"
	"auricle/internal/fault"
)

// AddSeatFile lets a session's rig fetch a file. Without data, it is the one in the audio store.
func (db *DB) AddSeatFile(ctx context.Context, sessionID int64, hash string, data []byte) error {
	_, err := db.pool.Exec(ctx, `
		INSERT INTO seat_files VALUES ($1, $2, $3) ON CONFLICT (sha256, session_id)
		DO UPDATE SET data = $3 WHERE seat_files.data IS NULL AND $3 IS NOT NULL`, sessionID, hash, data)
	return referred(err, "such session on a rig")
}

// referred turns a reference to a missing row into a fault that names it.
func referred(err error, what string) error {
	const foreignKeyViolation = "23503"
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok && pg.Code == foreignKeyViolation {
		return found(pgx.ErrNoRows, what)
	}
	return err
}

// RigFile finds a file of any of a rig's sessions. Its data is nil if the audio store has it.
func (db *DB) RigFile(ctx context.Context, rigID int64, hash string) (data []byte, err error) {
	err = db.pool.QueryRow(ctx, `
		SELECT data FROM seat_files JOIN seats USING (session_id) WHERE rig_id = $1 AND sha256 = $2 ORDER BY data IS NULL LIMIT 1`, rigID, hash).Scan(&data)
	return data, found(err, "such file in this rig's sessions")
}

// Measurement is one of a subject's responses.
type Measurement struct {
	Name     string    `json:"name"`
	Hash     string    `json:"sha256"`
	Uploaded bool      `json:"uploaded"`
	SavedAt  time.Time `json:"saved_at"`
}

// Measurements lists a subject's responses, by name.
func (db *DB) Measurements(ctx context.Context, sessionID int64) ([]Measurement, error) {
	return all[Measurement](ctx, db, `SELECT name, sha256, uploaded, saved_at FROM measurements WHERE session_id = $1 ORDER BY name`, sessionID)
}

// ErrFrozen refuses a change to what a subject has begun to hear.
var ErrFrozen = fault.New(fault.Conflict, "this subject has begun to listen, so their measurements are frozen\n  fix: start a new subject to measure again")

// SaveMeasurements sets some of a subject's responses to files of their session, removes those
// whose hash is empty, and queues a job, in one commit.
func (db *DB) SaveMeasurements(ctx context.Context, sessionID int64, hashes map[string]protocol.Hash, uploaded bool, then Job) error {
	return pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error {
		tag, err := tx.Exec(ctx, `UPDATE seats SET revision = revision + 1, trouble = '' WHERE session_id = $1 AND NOT frozen`, sessionID)
		if err != nil {
			return err
		}
		if tag.RowsAffected() == 0 {
			return ErrFrozen
		}
		for name, hash := range hashes {
			if _, err = tx.Exec(ctx, `DELETE FROM measurements WHERE session_id = $1 AND name = $2`, sessionID, name); err == nil && hash != "" {
				_, err = tx.Exec(ctx, `INSERT INTO measurements VALUES ($1, $2, $3, $4)`, sessionID, name, hash, uploaded)
			}
			if err != nil {
				return referred(err, "such file of this subject")
			}
		}
		return enqueue(ctx, tx, then)
	})
}

// SaveTake keeps the outcome of the latest attempt at a measurement.
func (db *DB) SaveTake(ctx context.Context, sessionID int64, name string, result protocol.Measured) error {
	_, err := db.pool.Exec(ctx, `INSERT INTO takes VALUES ($1, $2, $3) ON CONFLICT (session_id, name) DO UPDATE SET result = $3`, sessionID, name, result)
	return referred(err, "such session on a rig")
}

// Takes returns the latest attempt at each measurement.
func (db *DB) Takes(ctx context.Context, sessionID int64) (takes map[string]protocol.Measured, err error) {
	err = db.pool.QueryRow(ctx, `SELECT coalesce(jsonb_object_agg(name, result), '{}') FROM takes WHERE session_id = $1`, sessionID).Scan(&takes)
	return takes, err
}
