package store

import "context"

// Secret returns a named random value, which is made when first asked for.
func (db *DB) Secret(ctx context.Context, name string) (value string, err error) {
	err = db.pool.QueryRow(ctx, `
		INSERT INTO secrets VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = secrets.value RETURNING value`,
		name, NewToken()).Scan(&value)
	return value, err
}

// ForgetSecret has the next call of Secret make a new value.
func (db *DB) ForgetSecret(ctx context.Context, name string) error {
	_, err := db.pool.Exec(ctx, `DELETE FROM secrets WHERE name = $1`, name)
	return err
}
