// Package migrations holds the database's numbered schema changes. A released one is never edited.
package migrations

import "embed"

// Files holds the SQL, in goose's format.
//
//go:embed *.sql
var Files embed.FS
