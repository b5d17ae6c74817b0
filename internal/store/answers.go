package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"auricle/experiments/trial"
)

// Answer is a stored answer.
type Answer struct {
	Page    int          `json:"page"`
	Answer  trial.Answer `json:"answer"`
	Browser string       `json:"browser"`
}

// SaveAnswerSQL is the second of an answer's two statements.
const SaveAnswerSQL = `
	WITH moved AS (
		UPDATE sessions SET position = $3, status = $4, flags = $5, volume_db = $6, answered_at = now()
		WHERE id = $1 AND position = $2 AND status = 'active' RETURNING id)
	INSERT INTO answers (session_id, page, answer, browser) SELECT id, $2, $7, $8 FROM moved`

// SaveAnswer stores the answer to a session's current page and moves the session on to the
// state in next, in one commit. It stores nothing, and returns false, if that page is no
// longer the current one.
func (db *DB) SaveAnswer(ctx context.Context, a Answer, next Session) (saved bool, err error) {
	err = db.steadily(ctx, func(ctx context.Context, conn *pgx.Conn) error {
		tag, err := conn.Exec(ctx, SaveAnswerSQL, next.ID, a.Page, next.Position, next.Status, next.Flags, next.VolumeDB, a.Answer, a.Browser)
		saved = err == nil && tag.RowsAffected() == 1
		return err
	})
	return saved, err
}

// Answer returns the stored answer to a page.
func (db *DB) Answer(ctx context.Context, sessionID int64, page int) (trial.Answer, error) {
	var a trial.Answer
	err := db.pool.QueryRow(ctx, `SELECT answer FROM answers WHERE session_id = $1 AND page = $2`, sessionID, page).Scan(&a)
	return a, found(err, "answer to this page")
}

// Record is a session with its plan and its answers, in order.
type Record struct {
	Session
	Plan    []trial.Page
	Answers []Answer
}

// Selection chooses sessions of one experiment.
type Selection struct {
	ExperimentID string
	// Version 0 takes all versions.
	Version          int
	IncludeSimulated bool
	// WithoutExcluded leaves out the subjects that the experimenter has excluded.
	WithoutExcluded bool
	// WithEvents keeps the answers' playback logs.
	WithEvents bool
}

// EachRecord visits the selected sessions, oldest first, as they stood at one moment.
// Visit must not use the database.
func (db *DB) EachRecord(ctx context.Context, sel Selection, visit func(Record) error) error {
	rows, _ := db.pool.Query(ctx, `
		SELECT `+sessionColumns+`, (SELECT jsonb_agg(page ORDER BY number) FROM planned_pages WHERE session_id = s.id), (
			SELECT jsonb_agg(jsonb_build_object('page', page, 'answer', CASE WHEN $5 THEN answer ELSE answer - 'events' END, 'browser', browser) ORDER BY page)
			FROM answers WHERE session_id = s.id)
		FROM sessions s WHERE experiment_id = $1 AND $2::bigint IN (0, version) AND ($3 OR NOT simulated)
			AND (NOT $4 OR excluded = '') ORDER BY id`,
		sel.ExperimentID, sel.Version, sel.IncludeSimulated, sel.WithoutExcluded, sel.WithEvents)
	defer rows.Close()
	for rows.Next() {
		record, err := pgx.RowToStructByPos[Record](rows)
		if err == nil {
			err = visit(record)
		}
		if err != nil {
			return err
		}
	}
	return rows.Err()
}
