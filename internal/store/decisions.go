package store

import (
	"context"
	"fmt"
	"time"
)

// Action is what was decided about a subject.
type Action string

// The actions. Withdrew is an erasure by the subject.
const (
	Excluded Action = "excluded"
	Restored Action = "restored"
	Erased   Action = "erased"
	Withdrew Action = "withdrew"
)

// Decision records an action.
type Decision struct {
	Subject   string    `json:"subject"`
	Version   int       `json:"version"`
	Simulated bool      `json:"simulated"`
	Action    Action    `json:"action" enum:"excluded,restored,erased,withdrew"`
	Reason    string    `json:"reason"`
	By        string    `json:"by" doc:"A user's name, or empty for the subject."`
	At        time.Time `json:"at"`
}

// Decisions lists what was decided about an experiment's subjects, oldest first.
func (db *DB) Decisions(ctx context.Context, experimentID string) ([]Decision, error) {
	return all[Decision](ctx, db, `
		SELECT subject, version, simulated, action, reason, by_name, at FROM decisions WHERE experiment_id = $1 ORDER BY id`, experimentID)
}

// Decide carries out a decision's action on its subject and records it, in one commit.
func (db *DB) Decide(ctx context.Context, experimentID string, d Decision) error {
	const record = `
		INSERT INTO decisions (experiment_id, version, subject, simulated, action, reason, by_name, token_hash, participant_hash)
		SELECT $1, version, subject, simulated, $3, $4, $5, `
	sql := `
		WITH s AS (
			UPDATE sessions SET excluded = CASE $3 WHEN 'excluded' THEN $4 ELSE '' END
			WHERE experiment_id = $1 AND subject = $2 RETURNING *)` + record + `NULL, NULL FROM s`
	if d.Action == Erased || d.Action == Withdrew {
		// Whatever refers to a session goes with it, by cascade. A label or an earlier reason may name the person.
		sql = `
			WITH s AS (DELETE FROM sessions WHERE experiment_id = $1 AND subject = $2 RETURNING *),
			link AS (DELETE FROM personal_links l USING s WHERE l.experiment_id = $1 AND s.entry = 'personal' AND l.label = s.participant),
			earlier AS (DELETE FROM decisions d USING s WHERE d.experiment_id = $1 AND d.subject = s.subject)` + record + `
				sha256(convert_to(token, 'UTF8')),
				CASE entry WHEN 'panel' THEN sha256(convert_to($1 || '/' || participant, 'UTF8')) END FROM s`
	}
	return db.change(ctx, fmt.Sprintf("subject called %q", d.Subject), sql, experimentID, d.Subject, d.Action, d.Reason, d.By)
}

// ErasedSession finds what is known of the erased session that had a token.
func (db *DB) ErasedSession(ctx context.Context, token string) (Session, error) {
	var s Session
	err := db.pool.QueryRow(ctx, `SELECT experiment_id, version, subject FROM decisions WHERE token_hash = sha256($1)`, []byte(token)).
		Scan(&s.ExperimentID, &s.Version, &s.Subject)
	return s, found(err, "session at this address")
}
