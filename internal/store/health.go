package store

import "context"

// Ping reports whether the database answers.
func (db *DB) Ping(ctx context.Context) error { return db.pool.Ping(ctx) }

// Connections counts this process's connections.
func (db *DB) Connections() (inUse, most int) {
	stat := db.pool.Stat()
	return int(stat.AcquiredConns()), int(stat.MaxConns())
}

// Activity is what goes on across all servers.
type Activity struct {
	// ActiveSessions are unfinished, and started or answered in the last ten minutes.
	ActiveSessions int
	// FailedJobs were given up in the last day.
	WaitingJobs, RunningJobs, FailedJobs int
	// LongestWaitSeconds is how long the oldest job has been due.
	LongestWaitSeconds float64
}

// Activity counts sessions and jobs.
func (db *DB) Activity(ctx context.Context) (Activity, error) {
	return one[Activity](ctx, db, `
		SELECT (SELECT count(*) FROM sessions WHERE status = 'active' AND answered_at > now() - interval '10 minutes'),
			count(*) FILTER (WHERE finalized_at IS NULL AND state <> 'running'),
			count(*) FILTER (WHERE state = 'running'),
			count(*) FILTER (WHERE state = 'discarded' AND finalized_at > now() - interval '1 day'),
			coalesce(extract(epoch FROM now() - min(scheduled_at) FILTER (WHERE state = 'available')), 0)::float8
		FROM river_job`)
}

// Server describes the Postgres server.
type Server struct {
	Version   string
	Encoding  string
	Durable   bool
	SizeBytes int64
}

// Server reads the settings that answers depend on.
func (db *DB) Server(ctx context.Context) (Server, error) {
	return one[Server](ctx, db, `
		SELECT split_part(current_setting('server_version'), ' ', 1), current_setting('server_encoding'),
			current_setting('fsync') = 'on', pg_database_size(current_database())`)
}
