package store

import (
	"context"
	"time"
)

// Secret returns a named random value, which is made when first asked for.
func (db *DB) Secret(ctx context.Context, name string) (value string, err error) {
	err = db.pool.QueryRow(ctx, `
		INSERT INTO secrets VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = secrets.value RETURNING value`,
		name, NewToken()).Scan(&value)
	return value, err
}

// AddSignIn records a browser's sign-in, and forgets those that have expired.
func (db *DB) AddSignIn(ctx context.Context, tokenHash string, lasts time.Duration) error {
	_, err := db.pool.Exec(ctx, `
		WITH expired AS (DELETE FROM sign_ins WHERE expires_at < now())
		INSERT INTO sign_ins VALUES ($1, now() + $2::interval)`, tokenHash, lasts)
	return err
}

// HasSignIn reports whether a sign-in is still good.
func (db *DB) HasSignIn(ctx context.Context, tokenHash string) (ok bool, err error) {
	err = db.pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM sign_ins WHERE token_hash = $1 AND expires_at > now())`, tokenHash).Scan(&ok)
	return ok, err
}

// RemoveSignIn ends a sign-in.
func (db *DB) RemoveSignIn(ctx context.Context, tokenHash string) error {
	_, err := db.pool.Exec(ctx, `DELETE FROM sign_ins WHERE token_hash = $1`, tokenHash)
	return err
}
