package store

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"auricle/internal/fault"
)

// An experiment takes this many new sessions in one window, from all addresses together.
// Simulated listeners are counted apart, so that they cannot keep people out.
const (
	maxEnrolments   = 10_000
	enrolmentWindow = 10 * time.Minute
)

// countEnrolment shares the table of password attempts. A refusal undoes the transaction, and so its own count.
func countEnrolment(ctx context.Context, tx pgx.Tx, e Enrolment) error {
	var count int
	err := tx.QueryRow(ctx, `
		INSERT INTO attempts AS a VALUES ($1, 1, now() + $2::interval) ON CONFLICT (bucket) DO UPDATE SET
			count = CASE WHEN a.resets_at < now() THEN 1 ELSE a.count + 1 END,
			resets_at = CASE WHEN a.resets_at < now() THEN excluded.resets_at ELSE a.resets_at END
		RETURNING count`, fmt.Sprintf("enrol/%t/%s", e.Simulated, e.ExperimentID), enrolmentWindow).Scan(&count)
	if count > maxEnrolments {
		return fault.New(fault.TooMany, "%d sessions have started within %.0f minutes, which is the limit; try again in a few minutes", maxEnrolments, enrolmentWindow.Minutes())
	}
	return err
}

// awaitTurn lets few enrolments at a time hold a connection. They wait for each other's lock, so
// a crowd of them would fill the pool and keep answers waiting.
func (db *DB) awaitTurn(ctx context.Context) (done func(), err error) {
	select {
	case db.enrolling <- struct{}{}:
		return func() { <-db.enrolling }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
