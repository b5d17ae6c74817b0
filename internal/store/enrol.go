package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"auricle/experiments"
	"auricle/experiments/trial"
)

// Enrolment asks for a new session.
type Enrolment struct {
	ExperimentID string
	Version      int
	Simulated    bool
	Seed         int64
	Entry        Entry
	Participant  string
	// Dropout is how long an active session keeps its place and its draws without an answer.
	Dropout time.Duration
	// Admit can refuse the enrolment.
	Admit func(Vacancy) error
	// Plan lays out the session, given how many others hold each draw.
	Plan func(coverage func() map[trial.Draw]int) experiments.Plan
}

// Vacancy is what decides an enrolment.
type Vacancy struct {
	Recruitment Recruitment
	// Held counts the places that are taken, if there is a quota.
	Held int
	// Token is that of the participant's session, if they have one. Erased says that they had one.
	Token  string
	Erased bool
}

// holdsPlace is true of a session s that counts towards quotas and balance, with the dropout time as $2.
const holdsPlace = `(s.excluded = '' AND (s.status = 'finished' OR s.status = 'active' AND s.answered_at > now() - $2::interval))`

const selectVacancy = `
	SELECT recruitment,
		(SELECT count(*) FROM sessions s WHERE (recruitment -> 'quota')::integer > 0 AND experiment_id = $1 AND NOT s.simulated AND ` + holdsPlace + `),
		coalesce((SELECT token FROM sessions WHERE experiment_id = $1 AND entry = $3 AND participant = $4 AND participant <> ''), ''),
		$3 = 'panel' AND EXISTS (SELECT FROM decisions WHERE experiment_id = $1 AND participant_hash = sha256(convert_to($1 || '/' || $4, 'UTF8')))
	FROM experiments WHERE id = $1`

// Vacancy returns what an enrolment would find at this moment.
func (db *DB) Vacancy(ctx context.Context, e Enrolment) (Vacancy, error) {
	return one[Vacancy](ctx, db, selectVacancy, e.ExperimentID, e.Dropout, e.Entry, e.Participant)
}

// errResumed undoes an enrolment that found its participant's session.
var errResumed = errors.New("the participant has a session")

// Enrol stores a new session and returns its token, unless the participant has one. Enrolments
// in one experiment take turns, so that each sees the places and draws of all before it.
func (db *DB) Enrol(ctx context.Context, e Enrolment) (token string, err error) {
	done, err := db.awaitTurn(ctx)
	if err != nil {
		return "", err
	}
	defer done()
	token = NewToken()
	err = pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error {
		subject, err := nextSubject(ctx, tx, e)
		if err != nil {
			return err
		}
		rows, _ := tx.Query(ctx, selectVacancy, e.ExperimentID, e.Dropout, e.Entry, e.Participant)
		v, err := pgx.CollectOneRow(rows, pgx.RowToStructByPos[Vacancy])
		if err != nil {
			return err
		}
		if v.Token != "" {
			token = v.Token
			return errResumed
		}
		if err := e.Admit(v); err != nil {
			return err
		}
		if err := countEnrolment(ctx, tx, e); err != nil {
			return err
		}
		return addSession(ctx, tx, e, token, subject)
	})
	if err != nil && !errors.Is(err, errResumed) {
		return "", err
	}
	return token, nil
}

func addSession(ctx context.Context, tx pgx.Tx, e Enrolment, token, subject string) (err error) {
	plan := e.Plan(func() (held map[trial.Draw]int) {
		held, err = coverage(ctx, tx, e)
		return held
	})
	if err != nil {
		return err
	}
	status := trial.Active
	if len(plan.Pages) == 0 {
		status, plan.Pages = trial.Finished, []trial.Page{}
	}
	names, options := make([]string, len(plan.Draws)), make([]int, len(plan.Draws))
	for i, d := range plan.Draws {
		names[i], options[i] = d.Name, d.Option
	}
	_, err = tx.Exec(ctx, `
		WITH s AS (
			INSERT INTO sessions (token, experiment_id, version, subject, simulated, seed, group_name, pages, status, entry, participant)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $9, $10, $13, $14) RETURNING id),
		planned AS (INSERT INTO planned_pages SELECT s.id, p.n - 1, p.page FROM s, jsonb_array_elements($8::jsonb) WITH ORDINALITY p (page, n))
		INSERT INTO draws SELECT s.id, d.* FROM s, unnest($11::text[], $12::integer[]) d`,
		token, e.ExperimentID, e.Version, subject, e.Simulated, e.Seed, plan.Group, plan.Pages, len(plan.Pages), status, names, options, e.Entry, e.Participant)
	return err
}

// nextSubject also locks the experiment's row until the transaction ends.
func nextSubject(ctx context.Context, tx pgx.Tx, e Enrolment) (string, error) {
	prefix, update := "s", `UPDATE experiments SET subjects = subjects + 1 WHERE id = $1 RETURNING subjects`
	if e.Simulated {
		prefix, update = "sim", `UPDATE experiments SET simulated = simulated + 1 WHERE id = $1 RETURNING simulated`
	}
	var n int
	err := tx.QueryRow(ctx, update, e.ExperimentID).Scan(&n)
	return fmt.Sprintf("%s%03d", prefix, n), err
}

// coverage counts the draws of subjects who have finished or are still at work.
// Simulated listeners and people are balanced separately.
func coverage(ctx context.Context, tx pgx.Tx, e Enrolment) (map[trial.Draw]int, error) {
	rows, _ := tx.Query(ctx, `
		SELECT d.name, d.option, count(*) FROM draws d JOIN sessions s ON s.id = d.session_id
		WHERE s.experiment_id = $1 AND s.version = $3 AND s.simulated = $4 AND `+holdsPlace+`
		GROUP BY d.name, d.option`, e.ExperimentID, e.Dropout, e.Version, e.Simulated)
	held := map[trial.Draw]int{}
	var draw trial.Draw
	var count int
	_, err := pgx.ForEachRow(rows, []any{&draw.Name, &draw.Option, &count}, func() error {
		held[draw] = count
		return nil
	})
	return held, err
}
