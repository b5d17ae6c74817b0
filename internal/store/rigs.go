package store

import (
	"context"
	"time"

	"auricle/internal/agent/protocol"
)

// Rig is a lab that has been paired.
type Rig struct {
	ID          int64        `json:"id"`
	Description protocol.Rig `json:"description"`
	Revoked     bool         `json:"revoked"`
	Online      bool         `json:"online"`
	// Link names the open connection.
	Link       string `json:"-"`
	PairedBy   int64  `json:"-"`
	TabletLink string `json:"-"`
	// SessionID is that of the subject who sits in it, or 0.
	SessionID  int64            `json:"-"`
	HandedOver bool             `json:"handed_over" doc:"Whether a subject's browser may play on it."`
	Wiring     *protocol.Wiring `json:"wiring" doc:"The last check of the wiring."`
}

// LinkPulse is how often the server that holds a link shows that it lives.
const LinkPulse = 2 * time.Second

const selectRigs = `
	SELECT id, description, token_hash IS NULL, link <> '' AND seen_at > now() - interval '8 seconds', link,
		coalesce(paired_by, 0), tablet_link, coalesce(session_id, 0), handed_over AND session_id IS NOT NULL, wiring
	FROM rigs WHERE description IS NOT NULL `

// Rigs lists the rigs, oldest first. A revoked one is listed while it has sessions to finish.
func (db *DB) Rigs(ctx context.Context) ([]Rig, error) {
	return all[Rig](ctx, db, selectRigs+`AND (token_hash IS NOT NULL OR EXISTS (
		SELECT FROM seats t JOIN sessions s ON s.id = t.session_id WHERE t.rig_id = rigs.id AND s.status = 'active')) ORDER BY id`)
}

func (db *DB) rigWhere(ctx context.Context, condition string, arg any) (Rig, error) {
	r, err := one[Rig](ctx, db, selectRigs+`AND `+condition, arg)
	return r, found(err, "such rig")
}

// Rig finds a rig by its ID.
func (db *DB) Rig(ctx context.Context, id int64) (Rig, error) { return db.rigWhere(ctx, `id = $1`, id) }

// RigWithToken finds the rig that holds a token.
func (db *DB) RigWithToken(ctx context.Context, hash string) (Rig, error) {
	return db.rigWhere(ctx, `token_hash = $1`, hash)
}

// RigWithTablet finds the rig that a tablet waits at.
func (db *DB) RigWithTablet(ctx context.Context, link string) (Rig, error) {
	return db.rigWhere(ctx, `tablet_link = $1`, link)
}

// AddRigCode stores the hash of a code that pairs a rig again, or a new one if id is 0.
func (db *DB) AddRigCode(ctx context.Context, id, user int64, hash string, lasts time.Duration) error {
	if id != 0 {
		return db.change(ctx, "such rig", `UPDATE rigs SET code_hash = $2, code_expires_at = now() + $3::interval WHERE id = $1`, id, hash, lasts)
	}
	_, err := db.pool.Exec(ctx, `
		WITH expired AS (DELETE FROM rigs WHERE description IS NULL AND code_expires_at < now())
		INSERT INTO rigs (paired_by, code_hash, code_expires_at, tablet_link) VALUES ($1, $2, now() + $3::interval, $4)`, user, hash, lasts, newLink())
	return err
}

// PairRig spends a code on a token. Of several who try at once, one succeeds.
func (db *DB) PairRig(ctx context.Context, codeHash, tokenHash string, r protocol.Rig) error {
	return db.change(ctx, "such code", `
		UPDATE rigs SET code_hash = NULL, token_hash = $2, description = $3, link = ''
		WHERE code_hash = $1 AND code_expires_at > now()`, codeHash, tokenHash, r)
}

// RevokeRig ends a rig's token, code and tablet link. It returns the link that was open, if any.
func (db *DB) RevokeRig(ctx context.Context, id int64) (link string, err error) {
	err = db.pool.QueryRow(ctx, `
		UPDATE rigs r SET token_hash = NULL, code_hash = NULL, link = '', handed_over = false, tablet_link = $2
		FROM rigs before WHERE r.id = $1 AND before.id = $1 RETURNING before.link`, id, newLink()).Scan(&link)
	return link, found(err, "such rig")
}

// OpenLink makes a connection the one that leads to the rig with a token.
func (db *DB) OpenLink(ctx context.Context, tokenHash, link string, hello protocol.Hello) error {
	return db.change(ctx, "such rig", `UPDATE rigs SET link = $2, boot = $3, description = $4, seen_at = now() WHERE token_hash = $1`,
		tokenHash, link, hello.Boot, hello.Status.Rig)
}

// KeepLink shows that a connection lives. It fails once the connection has been replaced or revoked.
func (db *DB) KeepLink(ctx context.Context, id int64, link string) error {
	return db.change(ctx, "such link", `UPDATE rigs SET seen_at = now() WHERE id = $1 AND link = $2`, id, link)
}

// CloseLink notes that a connection has ended.
func (db *DB) CloseLink(ctx context.Context, id int64, link string) error {
	_, err := db.pool.Exec(ctx, `UPDATE rigs SET link = '' WHERE id = $1 AND link = $2`, id, link)
	return err
}

// SaveWiring keeps the result of a check.
func (db *DB) SaveWiring(ctx context.Context, id int64, w protocol.Wiring) error {
	return db.change(ctx, "such rig", `UPDATE rigs SET wiring = $2 WHERE id = $1`, id, w)
}

// Occupy seats a session in its rig, in place of any other.
func (db *DB) Occupy(ctx context.Context, sessionID int64, handedOver bool) error {
	return db.change(ctx, "such session", `
		UPDATE rigs r SET session_id = $1, handed_over = $2 FROM seats t WHERE t.session_id = $1 AND r.id = t.rig_id`, sessionID, handedOver)
}

// TakeBack keeps the seated subject's browser from playing on a rig.
func (db *DB) TakeBack(ctx context.Context, id int64) error {
	return db.change(ctx, "such rig", `UPDATE rigs SET handed_over = false WHERE id = $1`, id)
}
