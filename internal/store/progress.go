package store

import (
	"context"
	"fmt"
	"time"

	"auricle/experiments/trial"
)

// Progress is a session with the page that it is on, if it is active, and its pace.
type Progress struct {
	Session
	Page *trial.Page
	// TrialSeconds is the median time on its counted trials, if it has done any.
	TrialSeconds *float64
}

// The time on a page is the browser's own measure, so it leaves out breaks between visits.
const medianSeconds = `percentile_cont(0.5) WITHIN GROUP (ORDER BY (a.answer ->> 'duration_ms')::float8 / 1000)`

const selectProgress = `
	SELECT ` + sessionColumns + `, CASE status WHEN 'active' THEN (SELECT page FROM planned_pages WHERE session_id = s.id AND number = position) END, (
		SELECT ` + medianSeconds + ` FROM planned_pages p JOIN answers a ON a.session_id = p.session_id AND a.page = p.number
		WHERE p.session_id = s.id AND p.page ->> 'kind' = 'trial') FROM `

// Progresses lists the sessions that last answered, up to a limit, newest session first.
func (db *DB) Progresses(ctx context.Context, experimentID string, limit int) ([]Progress, error) {
	return all[Progress](ctx, db, selectProgress+`(
		SELECT * FROM sessions WHERE experiment_id = $1 ORDER BY answered_at DESC LIMIT $2::bigint) s ORDER BY id DESC`, experimentID, limit)
}

// Progress finds one subject's session.
func (db *DB) Progress(ctx context.Context, experimentID, subject string) (Progress, error) {
	p, err := one[Progress](ctx, db, selectProgress+`sessions s WHERE experiment_id = $1 AND subject = $2`, experimentID, subject)
	return p, found(err, fmt.Sprintf("subject called %q", subject))
}

// Visit is a page that a subject has answered.
type Visit struct {
	Page       trial.Page
	Seconds    float64
	ReceivedAt time.Time
}

// Visits lists a session's answered pages, in order.
func (db *DB) Visits(ctx context.Context, sessionID int64) ([]Visit, error) {
	return all[Visit](ctx, db, `
		SELECT p.page, (a.answer ->> 'duration_ms')::float8 / 1000, a.received_at
		FROM planned_pages p JOIN answers a ON a.session_id = p.session_id AND a.page = p.number
		WHERE p.session_id = $1 ORDER BY p.number`, sessionID)
}

// Census counts an experiment's sessions. All but Simulated count people.
type Census struct {
	Started   int `json:"started"`
	Working   int `json:"working" doc:"Active, with an answer within dropout_minutes."`
	Away      int `json:"away" doc:"Active, but silent for longer."`
	Finished  int `json:"finished"`
	Flagged   int `json:"flagged" doc:"Failed a check."`
	Excluded  int `json:"excluded"`
	Places    int `json:"places" doc:"Places of the quota that are held."`
	Simulated int `json:"simulated"`
}

// Census counts the sessions of all versions.
func (db *DB) Census(ctx context.Context, experimentID string, dropout time.Duration) (Census, error) {
	return one[Census](ctx, db, `
		SELECT count(*), count(*) FILTER (WHERE status = 'active' AND answered_at > now() - $2::interval),
			count(*) FILTER (WHERE status = 'active' AND answered_at <= now() - $2::interval),
			count(*) FILTER (WHERE status = 'finished'), count(*) FILTER (WHERE flags <> '{}'), count(*) FILTER (WHERE excluded <> ''),
			count(*) FILTER (WHERE `+holdsPlace+`), (SELECT count(*) FROM sessions WHERE experiment_id = $1 AND simulated)
		FROM sessions s WHERE experiment_id = $1 AND NOT simulated`, experimentID, dropout)
}

// Coverage says how often one item has been rated in one group.
type Coverage struct {
	Group    string   `json:"group"`
	Step     string   `json:"step"`
	Section  string   `json:"section"`
	Item     string   `json:"item"`
	Answered int      `json:"answered"`
	Pending  int      `json:"pending" doc:"Still to come from subjects at work."`
	Seconds  *float64 `json:"median_seconds"`
}

// Coverage lists the items that have been dealt to a version's people, or to its simulated
// listeners. Excluded subjects do not count.
func (db *DB) Coverage(ctx context.Context, experimentID string, dropout time.Duration, version int, simulated bool) ([]Coverage, error) {
	return all[Coverage](ctx, db, `
		SELECT group_name, p.page ->> 'step', coalesce(p.page ->> 'section', ''), coalesce(p.page ->> 'item', ''),
			count(a.page), count(*) FILTER (WHERE p.number >= s.position AND status = 'active' AND `+holdsPlace+`), `+medianSeconds+`
		FROM sessions s JOIN planned_pages p ON p.session_id = s.id LEFT JOIN answers a ON a.session_id = s.id AND a.page = p.number
		WHERE experiment_id = $1 AND version = $3 AND simulated = $4 AND excluded = '' AND p.page ->> 'kind' = 'trial'
		GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4`, experimentID, dropout, version, simulated)
}
