package store

import (
	"context"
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
	// Dropout is how long an active session keeps its draws without an answer.
	Dropout time.Duration
	// Plan lays out the session, given how many others hold each draw.
	Plan func(coverage func() map[trial.Draw]int) experiments.Plan
}

// Enrol stores a new session and returns its token. Enrolments in one experiment take turns,
// so that each sees the draws of all before it.
func (db *DB) Enrol(ctx context.Context, e Enrolment) (token string, err error) {
	token = NewToken()
	return token, pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error {
		subject, err := nextSubject(ctx, tx, e)
		if err != nil {
			return err
		}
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
				INSERT INTO sessions (token, experiment_id, version, subject, simulated, seed, group_name, plan, pages, status)
				VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) RETURNING id)
			INSERT INTO draws SELECT s.id, d.* FROM s, unnest($11::text[], $12::integer[]) d`,
			token, e.ExperimentID, e.Version, subject, e.Simulated, e.Seed, plan.Group, plan.Pages, len(plan.Pages), status, names, options)
		return err
	})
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
		WHERE s.experiment_id = $1 AND s.version = $2 AND s.simulated = $3
			AND (s.status = 'finished' OR s.status = 'active' AND s.answered_at > now() - $4::interval)
		GROUP BY d.name, d.option`, e.ExperimentID, e.Version, e.Simulated, e.Dropout)
	held := map[trial.Draw]int{}
	var draw trial.Draw
	var count int
	_, err := pgx.ForEachRow(rows, []any{&draw.Name, &draw.Option, &count}, func() error {
		held[draw] = count
		return nil
	})
	return held, err
}
