package store

import "context"

// SetServerURL notes where a server that is starting is reached.
func (db *DB) SetServerURL(ctx context.Context, url string) error {
	_, err := db.pool.Exec(ctx, `INSERT INTO server_address (url) VALUES ($1) ON CONFLICT (single) DO UPDATE SET url = $1`, url)
	return err
}

// ServerURL is that of the server that started last, or "" if none has.
func (db *DB) ServerURL(ctx context.Context) (url string, err error) {
	err = db.pool.QueryRow(ctx, `SELECT coalesce((SELECT url FROM server_address), '')`).Scan(&url)
	return url, err
}
