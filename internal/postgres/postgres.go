// Package postgres runs a private Postgres inside a data folder. It never deletes a cluster.
//
// The database listens only on a Unix socket in a folder of mode 0700, which is what makes
// its trust authentication safe. Two locks in the data folder say who is in charge:
// postgres.lock is held by the process that supervises Postgres, and server.lock by a server.
package postgres

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"auricle/internal/disk"
)

// Instance is a database that this process started, or borrowed from a running server.
type Instance struct {
	// URL is the connection string.
	URL string

	stops []func()
}

// Close stops what this process started, and waits for it.
func (in *Instance) Close() {
	for i := len(in.stops) - 1; i >= 0; i-- {
		in.stops[i]()
	}
	in.stops = nil
}

const (
	pollEvery = 25 * time.Millisecond
	// startLimit leaves time for crash recovery on a slow disk.
	startLimit = 5 * time.Minute
)

// Serve starts the data folder's database for a server, and restarts it whenever it exits.
func Serve(ctx context.Context, dataDir string, log *slog.Logger) (*Instance, error) {
	return open(ctx, dataDir, true, log)
}

// Use gives a command the data folder's database: a running server's, or else its own for the time being.
func Use(ctx context.Context, dataDir string, log *slog.Logger) (*Instance, error) {
	return open(ctx, dataDir, false, log)
}

func open(ctx context.Context, dataDir string, server bool, log *slog.Logger) (_ *Instance, err error) {
	if err := supported(); err != nil {
		return nil, err
	}
	if dataDir, err = filepath.Abs(dataDir); err != nil {
		return nil, err
	}
	if err := disk.MkdirAll(dataDir); err != nil {
		return nil, fmt.Errorf("cannot make the data folder: %w\n  fix: choose a folder that you can write to, with --data", err)
	}
	in := &Instance{}
	defer func() {
		if err != nil {
			in.Close()
		}
	}()
	serverLock, ownerLock := newLock(dataDir, "server.lock"), newLock(dataDir, "postgres.lock")
	in.stops = append(in.stops, func() { _, _ = ownerLock.Close(), serverLock.Close() })
	if server {
		if err := claim(ctx, serverLock, dataDir); err != nil {
			return nil, err
		}
	}
	c := &cluster{home: filepath.Join(dataDir, "postgres"), log: log}
	ctx, cancel := context.WithTimeoutCause(ctx, startLimit,
		fmt.Errorf("the database in %s did not become ready\n  fix: see %s, and let other Auricle commands on this folder finish", dataDir, c.logPath()))
	defer cancel()
	for {
		owned, err := ownerLock.TryLock()
		if err != nil {
			return nil, lockError(dataDir, err)
		}
		if owned {
			return in, c.start(ctx, in)
		}
		if !server && held(serverLock) {
			if in.URL = c.runningURL(ctx); in.URL != "" {
				return in, nil
			}
		}
		if err := pause(ctx, pollEvery); err != nil {
			return nil, err
		}
	}
}

// newLock makes the file first, so that it is the folder owner's. Locking reports any failure.
func newLock(dataDir, name string) *flock.Flock {
	path := filepath.Join(dataDir, name)
	if f, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		_, _ = disk.Inherit(path), f.Close()
	}
	return flock.New(path)
}

// claim takes the server lock. It tries for a moment, since commands take it briefly to test it.
func claim(ctx context.Context, lock *flock.Flock, dataDir string) error {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	_, err := lock.TryLockContext(ctx, pollEvery)
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("another Auricle server is using %s\n  fix: stop it, or give this one its own folder with --data", dataDir)
	} else if err != nil {
		return lockError(dataDir, err)
	}
	return nil
}

func held(lock *flock.Flock) bool {
	free, err := lock.TryRLock()
	_ = lock.Unlock()
	return err == nil && !free
}

func lockError(dataDir string, err error) error {
	return fmt.Errorf("cannot lock the data folder %s: %w\n  fix: run as the user who owns it, or choose another with --data", dataDir, err)
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(d):
		return nil
	}
}
