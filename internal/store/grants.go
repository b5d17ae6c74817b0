package store

import (
	"context"
	"fmt"
)

// Granted is an experiment with a user's role in it.
type Granted struct {
	Experiment
	Role Role `json:"role" enum:"owner,experimenter,analyst" doc:"The caller's role in it."`
}

// An owner needs no grant, and an analyst's account stays one whatever it is granted.
const selectGranted = `
	SELECT ` + experimentColumns + `, CASE u.role WHEN 'experimenter' THEN g.role ELSE u.role END
	FROM ` + experimentTables + ` JOIN users u ON u.id = $1 LEFT JOIN grants g ON g.user_id = u.id AND g.experiment_id = e.id
	WHERE (u.role = 'owner' OR g.role IS NOT NULL) `

// ExperimentsOf lists the experiments that a user may see, published or not, newest first.
func (db *DB) ExperimentsOf(ctx context.Context, user int64) ([]Granted, error) {
	return all[Granted](ctx, db, selectGranted+`ORDER BY e.created_at DESC, e.id`, user)
}

// ExperimentOf finds an experiment for a user. Without a grant, it does not exist for them.
func (db *DB) ExperimentOf(ctx context.Context, user int64, id string) (Granted, error) {
	g, err := one[Granted](ctx, db, selectGranted+`AND e.id = $2`, user, id)
	return g, found(err, fmt.Sprintf("experiment called %q", id))
}

// Grant is a user's part in one experiment.
type Grant struct {
	Name string `json:"name"`
	Role Role   `json:"role" enum:"experimenter,analyst"`
}

// Grants lists who has been given a part in an experiment, by name.
func (db *DB) Grants(ctx context.Context, experimentID string) ([]Grant, error) {
	return all[Grant](ctx, db, `
		SELECT u.name, CASE u.role WHEN 'analyst' THEN u.role ELSE g.role END
		FROM grants g JOIN users u ON u.id = g.user_id WHERE experiment_id = $1 AND u.role <> 'owner' ORDER BY u.name`, experimentID)
}

// SetGrant gives a user a role in an experiment, in place of any other.
func (db *DB) SetGrant(ctx context.Context, experimentID string, user int64, role Role) error {
	_, err := db.pool.Exec(ctx, `
		INSERT INTO grants VALUES ($1, $2, $3) ON CONFLICT (user_id, experiment_id) DO UPDATE SET role = $3`, user, experimentID, role)
	return err
}

// RemoveGrant takes a user out of an experiment.
func (db *DB) RemoveGrant(ctx context.Context, experimentID, name string) error {
	return db.change(ctx, "such grant", `DELETE FROM grants g USING users u WHERE u.id = g.user_id AND experiment_id = $1 AND u.name = $2`, experimentID, name)
}
