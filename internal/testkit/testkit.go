// Package testkit gives tests real parts: a Postgres, an installation, and the shared data.
package testkit

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"

	"auricle/internal/postgres"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/internal/site"
	"auricle/internal/store"
)

// Root is the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatalf("no go.mod above the working directory (%v)", err)
	return ""
}

// Shared returns a path in the folder "shared" beside the checkout, or skips the test without it.
func Shared(t testing.TB, path string) string {
	t.Helper()
	dir := filepath.Join(filepath.Dir(Root(t)), "shared")
	if _, err := os.Stat(dir); err != nil {
		t.Skip("this test reads the reference data in ../shared, which is absent")
	}
	return filepath.Join(dir, filepath.FromSlash(path))
}

var (
	scratch   string
	instance  *postgres.Instance
	databases atomic.Int64
)

// Main is the TestMain of a package whose tests need a database. It clears up after them.
func Main(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "auricle-test-"); err != nil {
		panic(err)
	}
	code := m.Run()
	if instance != nil {
		instance.Close()
	}
	_ = os.RemoveAll(scratch)
	os.Exit(code)
}

// Scratch is a folder that lasts for all of a package's tests.
func Scratch() string {
	if scratch == "" {
		panic("this package needs: func TestMain(m *testing.M) { testkit.Main(m) }")
	}
	return scratch
}

var start = sync.OnceValue(func() (err error) {
	instance, err = postgres.Serve(context.Background(), filepath.Join(Scratch(), "database"), slog.Default())
	return err
})

// DatabaseURL makes an empty database in a Postgres that the package's tests share.
func DatabaseURL(t testing.TB) string {
	t.Helper()
	Must(t, start())
	conn, err := pgx.Connect(t.Context(), instance.URL)
	Must(t, err)
	defer conn.Close(t.Context())
	name := fmt.Sprintf("test_%d", databases.Add(1))
	_, err = conn.Exec(t.Context(), "CREATE DATABASE "+name)
	Must(t, err)
	return strings.Replace(instance.URL, "/postgres?", "/"+name+"?", 1)
}

// Site opens a new installation. It returns its database's URL too, for tests that look behind the store.
func Site(t testing.TB) (c *publish.Catalogue, databaseURL string) {
	t.Helper()
	config := site.Config{DataDir: t.TempDir(), DatabaseURL: DatabaseURL(t)}
	s, err := site.Serve(t.Context(), config, slog.Default())
	Must(t, err)
	t.Cleanup(s.Close)
	return s.Catalogue, config.DatabaseURL
}

// Publish publishes an experiment whose default ID is "study". Any paths in it must be absolute.
func Publish(t testing.TB, c *publish.Catalogue, source string) store.Experiment {
	t.Helper()
	e, _, err := c.Publish(t.Context(), render.Draft{Name: "study.yaml", Source: []byte(source), Files: render.Folder(t.TempDir())}, nil)
	Must(t, err)
	return e
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WriteFile writes a file, and the folders above it, and returns its path.
func WriteFile(t testing.TB, dir, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(dir, filepath.FromSlash(name))
	Must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	Must(t, os.WriteFile(path, data, 0o644))
	return path
}
