package store

import (
	"context"
	"time"
)

// LibraryFile is one of a user's uploads.
type LibraryFile struct {
	ID        int64     `json:"id"`
	Name      string    `json:"name" doc:"Its path in the folder that it came from, and in the experiments that use it."`
	SHA256    string    `json:"sha256"`
	Facts     FileFacts `json:"facts"`
	CreatedAt time.Time `json:"created_at"`
}

// FileFacts is what reading a file showed.
type FileFacts struct {
	Kind         string   `json:"kind" enum:"audio,sofa,model"`
	Bytes        int      `json:"bytes"`
	SampleRate   int      `json:"sample_rate,omitempty"`
	Channels     int      `json:"channels,omitempty"`
	Seconds      float64  `json:"seconds,omitempty"`
	LoudnessLUFS *float64 `json:"loudness_lufs,omitempty"`
	Measurements int      `json:"measurements,omitempty" doc:"Of a SOFA file."`
}

const libraryColumns = `id, name, sha256, facts, created_at`

// AddLibraryFile enters a file in a user's library, unless it is there under that name.
func (db *DB) AddLibraryFile(ctx context.Context, user int64, f LibraryFile) (LibraryFile, error) {
	return one[LibraryFile](ctx, db, `
		INSERT INTO library_files (user_id, name, sha256, facts) VALUES ($1, $2, $3, $4)
		ON CONFLICT (user_id, name, sha256) DO UPDATE SET created_at = now() RETURNING `+libraryColumns, user, f.Name, f.SHA256, f.Facts)
}

// LibraryFiles lists a user's files by name, the newest of a name first.
func (db *DB) LibraryFiles(ctx context.Context, user int64) ([]LibraryFile, error) {
	return all[LibraryFile](ctx, db, `SELECT `+libraryColumns+` FROM library_files WHERE user_id = $1 ORDER BY name, created_at DESC`, user)
}

// LibraryFile finds one of a user's own files.
func (db *DB) LibraryFile(ctx context.Context, user, id int64) (LibraryFile, error) {
	f, err := one[LibraryFile](ctx, db, `SELECT `+libraryColumns+` FROM library_files WHERE user_id = $1 AND id = $2`, user, id)
	return f, found(err, "such file in your library")
}

// RemoveLibraryFile takes a file out of a user's library. Experiments that use it keep it.
func (db *DB) RemoveLibraryFile(ctx context.Context, user, id int64) error {
	return db.change(ctx, "such file in your library", `DELETE FROM library_files WHERE user_id = $1 AND id = $2`, user, id)
}
