// Package site opens an installation: its database and its audio storage.
package site

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"auricle/internal/blobs"
	"auricle/internal/disk"
	"auricle/internal/postgres"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Config says where an installation keeps its data.
type Config struct {
	// DataDir holds the database unless there is a DatabaseURL, and the audio unless S3 has a URL.
	DataDir     string
	DatabaseURL string
	S3          blobs.S3Config
}

// Site is an open installation.
type Site struct {
	*publish.Catalogue
	config  Config
	private *postgres.Instance
}

// Serve opens an installation for a server, and creates it if it is new.
func Serve(ctx context.Context, c Config, log *slog.Logger) (*Site, error) {
	s, err := open(ctx, c, log, postgres.Serve)
	if err != nil {
		return nil, err
	}
	return s.migrated(ctx)
}

// Use opens an existing installation for a command, whether or not a server is running.
func Use(ctx context.Context, c Config, log *slog.Logger) (*Site, error) {
	s, err := Inspect(ctx, c, log)
	if err != nil {
		return nil, err
	}
	return s.migrated(ctx)
}

// Join opens an installation for a worker. A private database would stop with its server, and
// a worker that ran it would keep the server from starting.
func Join(ctx context.Context, c Config, log *slog.Logger) (*Site, error) {
	if c.DatabaseURL == "" {
		return nil, errors.New("a worker needs the servers' database; a server with a private one does its own rendering\n  fix: give --database-url, and the servers' --s3-url or --data")
	}
	return Use(ctx, c, log)
}

// Inspect is Use without the migrations, for work that must leave an older schema as it is.
func Inspect(ctx context.Context, c Config, log *slog.Logger) (*Site, error) {
	if c.New() {
		return nil, fmt.Errorf("%s holds no Auricle database\n  fix: give the server's folder with --data, or its database with --database-url", c.DataDir)
	}
	return open(ctx, c, log, postgres.Use)
}

// Create opens a place to restore into. It makes a private database if need be, but no tables.
func Create(ctx context.Context, c Config, log *slog.Logger) (*Site, error) {
	if c.DatabaseURL == "" && c.notedSchema() > 0 {
		return nil, fmt.Errorf("%s: %w", c.DataDir, store.ErrOccupied)
	}
	return open(ctx, c, log, postgres.Serve)
}

// New reports that the private database is yet to be made.
func (c Config) New() bool {
	_, err := os.Stat(filepath.Join(c.DataDir, "postgres"))
	return c.DatabaseURL == "" && os.IsNotExist(err)
}

// Audio opens the audio storage.
func (c Config) Audio(ctx context.Context) (*blobs.Store, error) {
	if c.S3.URL == "" {
		return blobs.New(blobs.Disk(filepath.Join(c.DataDir, "audio"))), nil
	}
	bucket, err := blobs.S3(ctx, c.S3)
	if err != nil {
		return nil, err
	}
	return blobs.New(bucket), nil
}

func open(ctx context.Context, c Config, log *slog.Logger, start func(context.Context, string, *slog.Logger) (*postgres.Instance, error)) (*Site, error) {
	audio, err := c.Audio(ctx)
	if err != nil {
		return nil, err
	}
	database := &postgres.Instance{URL: c.DatabaseURL}
	if c.DatabaseURL == "" {
		if err := store.CheckSchema("the database in "+c.DataDir, c.notedSchema()); err != nil {
			return nil, err
		}
		if database, err = start(ctx, c.DataDir, log); err != nil {
			return nil, err
		}
	}
	db, err := store.Connect(ctx, database.URL)
	if err != nil {
		database.Close()
		return nil, err
	}
	return &Site{&publish.Catalogue{DB: db, Audio: audio, Log: log}, c, database}, nil
}

func (s *Site) migrated(ctx context.Context) (*Site, error) {
	if err := s.Migrate(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Migrate brings the schema up to date.
func (s *Site) Migrate(ctx context.Context) error {
	if err := s.DB.Migrate(ctx); err != nil || s.config.DatabaseURL != "" || s.config.notedSchema() == store.LatestSchema() {
		return err
	}
	return disk.WriteFile(s.config.schemaNote(), fmt.Appendln(nil, store.LatestSchema()))
}

// schemaNote repeats the private database's schema version, so that an older release can refuse
// the folder without starting Postgres, which would write to it.
func (c Config) schemaNote() string { return filepath.Join(c.DataDir, "postgres", "schema") }

func (c Config) notedSchema() int64 {
	text, _ := os.ReadFile(c.schemaNote())
	version, _ := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
	return version
}

// Close lets go of the database, and stops it if this process started it.
func (s *Site) Close() {
	s.DB.Close()
	s.private.Close()
}
