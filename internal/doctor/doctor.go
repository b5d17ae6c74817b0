// Package doctor examines an installation. It migrates nothing, and runs beside a server or without one.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"auricle/internal/blobs"
	"auricle/internal/disk"
	"auricle/internal/listen"
	"auricle/internal/postgres"
	"auricle/internal/release"
	"auricle/internal/site"
	"auricle/internal/store"
)

// Options says what to examine.
type Options struct {
	Site        site.Config
	Certificate listen.Certificate
	// Verify reads every stored sound, and compares it with its hash.
	Verify bool
}

// warning is a finding that does not stop a study today.
type warning struct{ error }

func warn(format string, args ...any) error { return warning{fmt.Errorf(format, args...)} }

type report struct {
	io.Writer
	failures int
}

// check prints one finding, and reports whether it passed: r.check(subject)(examine()).
func (r *report) check(subject string) func(string, error) bool {
	return func(text string, err error) bool {
		verdict := "ok"
		if _, mild := errors.AsType[warning](err); mild {
			verdict, text = "warning", err.Error()
		} else if err != nil {
			verdict, text = "FAILED", err.Error()
			r.failures++
		}
		fmt.Fprintf(r, "%-8s %-12s %s\n", verdict, subject, strings.ReplaceAll(text, "\n  ", "\n"+strings.Repeat(" ", 22)))
		return err == nil
	}
}

// Run prints a line for each check, and fails if any did.
func Run(ctx context.Context, w io.Writer, o Options, log *slog.Logger) error {
	r := &report{Writer: w}
	r.check("Auricle")(release.String(), nil)
	if o.Site.DatabaseURL == "" || o.Site.S3.URL == "" {
		r.check("Disk")(space(o.Site.DataDir))
	}
	if o.Certificate != (listen.Certificate{}) {
		r.check("Certificate")(certificate(o.Certificate))
	}
	if o.Site.New() {
		r.check("Postgres")(postgres.Installed())
		r.check("Database")("", warn("%s holds none yet\n  fix: auricle serve makes one; for an existing one, give --data or --database-url", o.Site.DataDir))
	} else if s, err := site.Inspect(ctx, o.Site, log); err != nil {
		r.check("Site")("", err)
	} else {
		r.examine(ctx, s, o)
		s.Close()
	}
	if r.failures > 0 {
		return fmt.Errorf("%d of the checks failed", r.failures)
	}
	return nil
}

func (r *report) examine(ctx context.Context, s *site.Site, o Options) {
	r.check("Database")(database(ctx, s.DB))
	version, err := s.DB.Schema(ctx)
	if err == nil {
		err = store.CheckSchema("the database", version)
	}
	if err == nil && version == 0 {
		err = warn("the database is empty\n  fix: auricle restore fills it from a backup, and auricle serve starts a new site")
	} else if err == nil && version < store.LatestSchema() {
		err = warn("%d, and this release has %d\n  fix: make a backup; auricle serve then updates it", version, store.LatestSchema())
	}
	if r.check("Schema")(fmt.Sprint(version), err) {
		r.check("Jobs")(jobs(ctx, s.DB))
	}
	if err := s.Audio.TryWriting(ctx); err != nil {
		r.check("Storage")("", fmt.Errorf("%w\n  fix: run as the server's user, and check its permissions and free space", err))
	} else {
		r.check("Storage")("can be written and read", nil)
	}
	if version == 0 {
		return
	}
	objects, err := s.CheckAudio(ctx)
	r.check("Audio")(fmt.Sprintf("%d stored files, with all that published versions need", len(objects)), err)
	if o.Verify {
		r.check("Checksums")(checksums(ctx, s.Audio, objects))
	}
}

func space(dir string) (string, error) {
	dir, _ = filepath.Abs(dir)
	free, err := disk.FreeBytes(dir)
	for at := dir; os.IsNotExist(err) && at != filepath.Dir(at); {
		at = filepath.Dir(at)
		free, err = disk.FreeBytes(at)
	}
	text := fmt.Sprintf("%.1f GB free for %s", float64(free)/1e9, dir)
	if err != nil {
		return "", fmt.Errorf("%s: %w\n  fix: run as the user who owns the folder", dir, err)
	} else if free < 1e9 {
		return "", warn("only %s\n  fix: make room; answers cannot be saved on a full disk", text)
	}
	return text, nil
}

func certificate(c listen.Certificate) (string, error) {
	pair, err := c.Load()
	if err != nil {
		return "", err
	}
	until := pair.Leaf.NotAfter.Format(time.DateOnly)
	if left := time.Until(pair.Leaf.NotAfter); left < 0 {
		return "", fmt.Errorf("%s expired on %s\n  fix: renew it", c.CertFile, until)
	} else if left < 14*24*time.Hour {
		return "", warn("%s expires on %s\n  fix: renew it", c.CertFile, until)
	}
	return "valid until " + until, nil
}

func database(ctx context.Context, db *store.DB) (string, error) {
	server, err := db.Server(ctx)
	switch {
	case err != nil:
		return "", err
	case !server.Durable:
		return "", errors.New("fsync is off, so a power cut can lose saved answers\n  fix: set fsync = on in postgresql.conf")
	case server.Encoding != "UTF8":
		return "", fmt.Errorf("its encoding is %s, which does not fit all subjects' text\n  fix: back up, and restore into a database made with ENCODING 'UTF8'", server.Encoding)
	}
	return fmt.Sprintf("Postgres %s, %.0f MB", server.Version, float64(server.SizeBytes)/1e6), nil
}

func jobs(ctx context.Context, db *store.DB) (string, error) {
	a, err := db.Activity(ctx)
	switch {
	case err != nil:
		return "", err
	case a.RunningJobs == 0 && a.LongestWaitSeconds > 30:
		return "", warn("%d waiting, and no worker takes them\n  fix: run auricle worker, or a server without --no-worker", a.WaitingJobs)
	case a.FailedJobs > 0:
		return "", warn("%d given up in the last day\n  fix: see the log for the cause, and check the worker's memory", a.FailedJobs)
	}
	return fmt.Sprintf("%d waiting, %d running", a.WaitingJobs, a.RunningJobs), nil
}

func checksums(ctx context.Context, audio *blobs.Store, objects map[blobs.Object]bool) (string, error) {
	var damaged []string
	for _, o := range slices.Sorted(maps.Keys(objects)) {
		if _, err := audio.Export(ctx, o); errors.Is(err, blobs.ErrDamaged) {
			damaged = append(damaged, string(o))
		} else if err := errors.Join(err, ctx.Err()); err != nil {
			return "", err
		}
	}
	if len(damaged) > 0 {
		return "", fmt.Errorf("these files have changed since they were stored:\n  %s\n  fix: replace them with the files of the same names in a backup's audio folder", strings.Join(damaged, "\n  "))
	}
	return "all match", nil
}
