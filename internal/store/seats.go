package store

import (
	"context"
	"fmt"

	"auricle/internal/agent/protocol"
	"auricle/internal/render"
)

// ByLab is the entry of a session that an experimenter started on a rig.
const ByLab Entry = "lab"

// Seat is a session on a rig.
type Seat struct {
	Session
	Token string
	RigID int64
	// Rig is as it was when the session began.
	Rig protocol.Rig
	// Revision counts changes to the measurements. Rendered is the one that the sounds were made from.
	Revision, Rendered int
	// Frozen is set once the subject has been given a sound.
	Frozen bool
	Gain   Gain
	// Trouble is why the sounds could not be rendered or played, for the experimenter.
	Trouble string
	// HandedOver says that the subject sits in the rig, and that their browser may play on it.
	HandedOver bool
	// Boot names the agent's latest run.
	Boot string
}

// Gain is the one gain of a session's sounds, with the calibration that it holds for.
type Gain struct {
	DB          *float64           `json:"db,omitempty"`
	Calibration map[string]float64 `json:"calibration,omitempty"`
}

const selectSeats = `
	SELECT ` + sessionColumns + `, token, rig_id, rig, revision, rendered, frozen, gain, trouble, playing, boot
	FROM sessions s JOIN seats t ON t.session_id = s.id CROSS JOIN LATERAL (
		SELECT coalesce(r.session_id = s.id AND r.handed_over, false) AS playing, r.boot FROM rigs r WHERE r.id = t.rig_id) r `

// AddSeat puts a new session on a rig.
func (db *DB) AddSeat(ctx context.Context, token string, rig Rig) (sessionID int64, err error) {
	err = db.pool.QueryRow(ctx, `
		INSERT INTO seats (session_id, rig_id, rig) SELECT id, $2, $3 FROM sessions WHERE token = $1 RETURNING session_id`,
		token, rig.ID, rig.Description).Scan(&sessionID)
	return sessionID, err
}

// Seat finds a session on a rig by its ID.
func (db *DB) Seat(ctx context.Context, sessionID int64) (Seat, error) {
	s, err := one[Seat](ctx, db, selectSeats+`WHERE s.id = $1`, sessionID)
	return s, found(err, "such session on a rig")
}

// SeatOf finds a subject's session on a rig.
func (db *DB) SeatOf(ctx context.Context, experimentID, subject string) (Seat, error) {
	s, err := one[Seat](ctx, db, selectSeats+`WHERE experiment_id = $1 AND subject = $2`, experimentID, subject)
	return s, found(err, fmt.Sprintf("subject called %q on a rig", subject))
}

// Seats lists some experiments' sessions on rigs, newest first.
func (db *DB) Seats(ctx context.Context, experimentIDs ...string) ([]Seat, error) {
	return all[Seat](ctx, db, selectSeats+`WHERE experiment_id = ANY($1) ORDER BY s.id DESC`, experimentIDs)
}

// Rendering returns a session's sounds, which are nil until they are first rendered.
func (db *DB) Rendering(ctx context.Context, sessionID int64) (sounds []render.RigSound, err error) {
	err = db.pool.QueryRow(ctx, `SELECT rendering FROM seats WHERE session_id = $1`, sessionID).Scan(&sounds)
	return sounds, found(err, "such session on a rig")
}

// SaveRendering stores the sounds of a revision, unless it is out of date or has its sounds already.
// Until they are complete, they only save work later.
func (db *DB) SaveRendering(ctx context.Context, sessionID int64, revision int, sounds []render.RigSound, complete bool) error {
	_, err := db.pool.Exec(ctx, `
		UPDATE seats SET rendering = $3, rendered = CASE WHEN $4 THEN $2 ELSE rendered END, trouble = ''
		WHERE session_id = $1 AND revision = $2 AND rendered <> $2`, sessionID, revision, sounds, complete)
	return err
}

// Freeze fixes a session's measurements and sounds for good, and drops the files of earlier
// takes and renderings. It fails if the sounds are not those of the latest measurements.
func (db *DB) Freeze(ctx context.Context, sessionID int64) error {
	err := db.change(ctx, "rendering of the latest measurements", `UPDATE seats SET frozen = true WHERE session_id = $1 AND rendered = revision`, sessionID)
	if err != nil {
		return err
	}
	_, err = db.pool.Exec(ctx, `
		DELETE FROM seat_files WHERE session_id = $1 AND sha256 NOT IN (
			SELECT sha256 FROM measurements WHERE session_id = $1
			UNION SELECT sound ->> 'sha256' FROM seats, jsonb_array_elements(rendering) sound WHERE session_id = $1)`, sessionID)
	return err
}

// ErrorCurves returns the JSON that SaveErrorCurves kept, or nil.
func (db *DB) ErrorCurves(ctx context.Context, sessionID int64) (curves []byte, err error) {
	err = db.pool.QueryRow(ctx, `SELECT curves FROM seats WHERE session_id = $1`, sessionID).Scan(&curves)
	return curves, found(err, "such session on a rig")
}

// SaveErrorCurves keeps what a report worked out from a session's frozen sounds.
func (db *DB) SaveErrorCurves(ctx context.Context, sessionID int64, curves any) error {
	return db.change(ctx, "such session on a rig", `UPDATE seats SET curves = $2 WHERE session_id = $1`, sessionID, curves)
}

// SaveGain keeps a session's gain.
func (db *DB) SaveGain(ctx context.Context, sessionID int64, g Gain) error {
	return db.change(ctx, "such session on a rig", `UPDATE seats SET gain = $2 WHERE session_id = $1`, sessionID, g)
}

// SetTrouble notes why a session cannot go on, or with "" that it can.
func (db *DB) SetTrouble(ctx context.Context, sessionID int64, text string) error {
	_, err := db.pool.Exec(ctx, `UPDATE seats SET trouble = $2 WHERE session_id = $1 AND trouble <> $2`, sessionID, text)
	return err
}
