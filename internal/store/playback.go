package store

import (
	"context"

	"auricle/internal/agent/protocol"
)

// Playback is what one run of the agent played on one page.
type Playback struct {
	Page     int          `json:"page"`
	Complete bool         `json:"complete" doc:"False if the agent was lost before the answer, so that the log's end may be missing."`
	Log      protocol.Log `json:"log"`
}

// SavePlayback stores a log, unless it adds nothing to the stored one.
func (db *DB) SavePlayback(ctx context.Context, sessionID int64, boot string, p Playback) error {
	_, err := db.pool.Exec(ctx, `
		INSERT INTO playback_logs AS l VALUES ($1, $2, $3, $4, $5) ON CONFLICT (session_id, page, boot) DO UPDATE SET log = $4, complete = $5
		WHERE NOT l.complete AND ($5 OR jsonb_array_length(l.log -> 'entries') < $6)`, sessionID, p.Page, boot, p.Log, p.Complete, len(p.Log.Entries))
	return err
}

// Playbacks lists a session's logs, in order.
func (db *DB) Playbacks(ctx context.Context, sessionID int64) ([]Playback, error) {
	return all[Playback](ctx, db, `SELECT page, complete, log FROM playback_logs WHERE session_id = $1 ORDER BY page, begun_at`, sessionID)
}
