// Package site opens an installation: its database and its audio storage.
package site

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"auricle/internal/blobs"
	"auricle/internal/postgres"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Config says where an installation keeps its data.
type Config struct {
	// DataDir holds the audio and, unless there is a DatabaseURL, the database.
	DataDir     string
	DatabaseURL string
}

// Site is an open installation.
type Site struct {
	*publish.Catalogue
	private *postgres.Instance
}

// Serve opens an installation for a server, and creates it if it is new.
func Serve(ctx context.Context, c Config, log *slog.Logger) (*Site, error) {
	return open(ctx, c, log, postgres.Serve)
}

// Use opens an existing installation for a command, whether or not a server is running.
func Use(ctx context.Context, c Config, log *slog.Logger) (*Site, error) {
	if _, err := os.Stat(filepath.Join(c.DataDir, "postgres")); c.DatabaseURL == "" && os.IsNotExist(err) {
		return nil, fmt.Errorf("%s holds no Auricle database\n  fix: give the server's folder with --data, or its database with --database-url", c.DataDir)
	}
	return open(ctx, c, log, postgres.Use)
}

func open(ctx context.Context, c Config, log *slog.Logger, start func(context.Context, string, *slog.Logger) (*postgres.Instance, error)) (_ *Site, err error) {
	database := &postgres.Instance{URL: c.DatabaseURL}
	if c.DatabaseURL == "" {
		if database, err = start(ctx, c.DataDir, log); err != nil {
			return nil, err
		}
	}
	db, err := store.Open(ctx, database.URL)
	if err != nil {
		database.Close()
		return nil, err
	}
	return &Site{&publish.Catalogue{DB: db, Audio: blobs.New(blobs.Disk(filepath.Join(c.DataDir, "audio")))}, database}, nil
}

// Close lets go of the database, and stops it if this process started it.
func (s *Site) Close() {
	s.DB.Close()
	s.private.Close()
}
