package store

import (
	"context"
	"time"
)

// CredentialKind says what a secret is good for.
type CredentialKind string

// The kinds of credential.
const (
	SignIn       CredentialKind = "sign_in"
	APIToken     CredentialKind = "api_token"
	PasswordLink CredentialKind = "password_link"
	// KnownBrowser opens nothing. It shows that a browser has signed in as its user before.
	KnownBrowser CredentialKind = "known_browser"
)

// Credential describes a secret. Only the secret's hash is stored.
type Credential struct {
	ID        int64      `json:"id"`
	Label     string     `json:"label"`
	CreatedAt time.Time  `json:"created_at"`
	UsedAt    *time.Time `json:"used_at" doc:"To within a minute."`
}

// AddCredential stores a secret's hash, for ever if lasts is 0. It forgets those that have expired.
func (db *DB) AddCredential(ctx context.Context, user int64, kind CredentialKind, hash, label string, lasts time.Duration) (Credential, error) {
	return one[Credential](ctx, db, `
		WITH expired AS (DELETE FROM credentials WHERE expires_at < now())
		INSERT INTO credentials (user_id, kind, hash, label, expires_at) VALUES ($1, $2, $3, $4, now() + nullif($5::interval, '0'))
		RETURNING id, label, created_at, used_at`, user, kind, hash, label, lasts)
}

// Holder finds the user whom a secret stands for, and notes its use.
func (db *DB) Holder(ctx context.Context, kind CredentialKind, hash string) (User, error) {
	u, err := one[User](ctx, db, `
		WITH used AS (UPDATE credentials SET used_at = now() WHERE hash = $2 AND kind = $1 AND coalesce(used_at < now() - interval '1 minute', true))
		SELECT `+userColumns+` FROM credentials c JOIN users u ON u.id = c.user_id
		WHERE hash = $2 AND kind = $1 AND coalesce(expires_at > now(), true)`, kind, hash)
	return u, found(err, "such credential")
}

// Credentials lists a user's credentials of one kind, oldest first.
func (db *DB) Credentials(ctx context.Context, user int64, kind CredentialKind) ([]Credential, error) {
	return all[Credential](ctx, db, `SELECT id, label, created_at, used_at FROM credentials WHERE user_id = $1 AND kind = $2 ORDER BY id`, user, kind)
}

// SpendCredential removes a credential. Of several who try at once, one succeeds.
func (db *DB) SpendCredential(ctx context.Context, kind CredentialKind, hash string) error {
	return db.change(ctx, "such credential", `DELETE FROM credentials WHERE kind = $1 AND hash = $2`, kind, hash)
}

// RevokeToken removes one of a user's API tokens.
func (db *DB) RevokeToken(ctx context.Context, user, id int64) error {
	return db.change(ctx, "such token", `DELETE FROM credentials WHERE user_id = $1 AND id = $2 AND kind = $3`, user, id, APIToken)
}

// RevokeAll removes all of a user's credentials of some kinds.
func (db *DB) RevokeAll(ctx context.Context, user int64, kinds ...CredentialKind) error {
	_, err := db.pool.Exec(ctx, `DELETE FROM credentials WHERE user_id = $1 AND kind = ANY($2)`, user, kinds)
	return err
}

// Attempts counts the tries in a bucket since its window opened.
type Attempts struct {
	Count    int
	ResetsIn time.Duration
}

// CountAttempt adds a try to a bucket. Further tries do not lengthen its window.
func (db *DB) CountAttempt(ctx context.Context, bucket string, window time.Duration) (Attempts, error) {
	if _, err := db.pool.Exec(ctx, `DELETE FROM attempts WHERE resets_at < now()`); err != nil {
		return Attempts{}, err
	}
	return one[Attempts](ctx, db, `
		INSERT INTO attempts VALUES ($1, 1, now() + $2::interval)
		ON CONFLICT (bucket) DO UPDATE SET count = attempts.count + 1 RETURNING count, resets_at - now()`, bucket, window)
}

// ForgetAttempts empties a bucket.
func (db *DB) ForgetAttempts(ctx context.Context, bucket string) error {
	_, err := db.pool.Exec(ctx, `DELETE FROM attempts WHERE bucket = $1`, bucket)
	return err
}
