package store

import "context"

// Outage is audio of a published version that is lost and could not be made again.
type Outage struct {
	Version        int
	Stimulus, Hash string
	// Played is true of what browsers get, and false of a master.
	Played bool
	Cause  string
}

// NoteOutage records an outage, or its latest cause.
func (db *DB) NoteOutage(ctx context.Context, experimentID string, o Outage) error {
	_, err := db.pool.Exec(ctx, `
		INSERT INTO outages (experiment_id, version, stimulus, hash, played, cause) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (experiment_id, version, hash) DO UPDATE SET cause = excluded.cause`,
		experimentID, o.Version, o.Stimulus, o.Hash, o.Played, o.Cause)
	return err
}

// Outages lists an experiment's outages, those that stop pages first.
func (db *DB) Outages(ctx context.Context, experimentID string) ([]Outage, error) {
	return all[Outage](ctx, db, `
		SELECT version, stimulus, hash, played, cause FROM outages WHERE experiment_id = $1 ORDER BY played DESC, version, stimulus`, experimentID)
}

// ForgetOutage removes the records of audio that is back.
func (db *DB) ForgetOutage(ctx context.Context, hash string) error {
	_, err := db.pool.Exec(ctx, `DELETE FROM outages WHERE hash = $1`, hash)
	return err
}

// VersionName tells one version from all others.
type VersionName struct {
	ExperimentID string
	Number       int
}

// RunningVersions lists the versions that take new subjects, or that someone was part-way through in the last month.
func (db *DB) RunningVersions(ctx context.Context) ([]VersionName, error) {
	return all[VersionName](ctx, db, `
		SELECT id, version FROM experiments WHERE version > 0 AND recruitment ->> 'state' <> 'closed'
		UNION SELECT experiment_id, version FROM sessions WHERE status = 'active' AND answered_at > now() - interval '30 days'
		ORDER BY 1, 2`)
}
