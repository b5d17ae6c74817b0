package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"auricle/analysis"
)

// SavedPlan is an analysis plan for one version, as it was saved.
type SavedPlan struct {
	analysis.Plan
	By        string    `json:"by"`
	At        time.Time `json:"at"`
	People    int       `json:"people"`    // who had answered anything by then
	Simulated int       `json:"simulated"` // the same, of simulated listeners
}

// SavePlan adds a plan to those of a version. Subjects who were erased earlier count as having answered.
func (db *DB) SavePlan(ctx context.Context, experimentID string, version int, plan analysis.Plan, by string) error {
	_, err := db.pool.Exec(ctx, `
		INSERT INTO plans (experiment_id, version, plan, by_name, people, simulated)
		SELECT $1, $2, $3, $4, count(*) FILTER (WHERE NOT simulated), count(*) FILTER (WHERE simulated) FROM (
			SELECT simulated FROM sessions WHERE experiment_id = $1 AND version = $2 AND position > 0
			UNION ALL
			SELECT simulated FROM decisions WHERE experiment_id = $1 AND version = $2 AND action IN ('erased', 'withdrew')) answered`,
		experimentID, version, plan, by)
	return err
}

// Plans lists the plans saved for a version, oldest first.
func (db *DB) Plans(ctx context.Context, experimentID string, version int) ([]SavedPlan, error) {
	rows, _ := db.pool.Query(ctx, `
		SELECT plan, by_name, saved_at, people, simulated FROM plans WHERE experiment_id = $1 AND version = $2 ORDER BY id`, experimentID, version)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (p SavedPlan, err error) {
		err = row.Scan(&p.Plan, &p.By, &p.At, &p.People, &p.Simulated)
		return p, err
	})
}
