package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"auricle/experiments/trial"
)

// Session is one subject's way through one version of an experiment.
type Session struct {
	ID           int64
	ExperimentID string
	Version      int
	Subject      string
	Simulated    bool
	Seed         int64
	Group        string
	Entry        Entry
	// Participant is the panel's id, or the personal link's label.
	Participant string
	// Excluded is the experimenter's reason for leaving the subject out, if they have.
	Excluded string
	// Position is the page to answer next, of Pages, from 0.
	Position, Pages int
	Status          trial.Status
	Flags           []string
	VolumeDB        float64
	StartedAt       time.Time
	// AnsweredAt is the time of the last answer, or else of the start. Idle is how long ago that was.
	AnsweredAt time.Time
	Idle       time.Duration
}

const sessionColumns = `id, experiment_id, version, subject, simulated, seed, group_name, entry, participant, excluded,
	position, pages, status, flags, volume_db, started_at, answered_at, now() - answered_at`

// SessionPage is a session with one page of its plan, which is nil if the plan has no such page.
type SessionPage struct {
	Session
	Page *trial.Page
}

// SessionPageSQL is the first of an answer's two statements. They are exported for pgbench to run too.
const SessionPageSQL = `SELECT ` + sessionColumns + `, (SELECT page FROM planned_pages WHERE session_id = s.id AND number = $2) FROM sessions s WHERE token = $1`

// SessionPage finds a session by its token.
func (db *DB) SessionPage(ctx context.Context, token string, page int32) (s SessionPage, err error) {
	err = db.steadily(ctx, func(ctx context.Context, conn *pgx.Conn) (err error) {
		rows, _ := conn.Query(ctx, SessionPageSQL, token, page)
		s, err = pgx.CollectOneRow(rows, pgx.RowToStructByPos[SessionPage])
		return err
	})
	return s, found(err, "session at this address")
}

// Sessions lists an experiment's sessions, oldest first.
func (db *DB) Sessions(ctx context.Context, experimentID string) ([]Session, error) {
	rows, _ := db.pool.Query(ctx, `SELECT `+sessionColumns+` FROM sessions WHERE experiment_id = $1 ORDER BY id`, experimentID)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Session])
}
