package postgres

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/jackc/pgx/v5"
)

// cluster is the folder "postgres" of a data folder. It holds data, postgres.log and, where it can, the socket.
type cluster struct {
	home    string
	log     *slog.Logger
	bin     string
	account *account
}

func (c *cluster) logPath() string { return filepath.Join(c.home, "postgres.log") }

func (c *cluster) start(ctx context.Context, in *Instance) error {
	version, err := os.ReadFile(filepath.Join(c.home, "data", "PG_VERSION"))
	fresh := errors.Is(err, fs.ErrNotExist)
	if err != nil && !fresh {
		return fmt.Errorf("%w\n  fix: run as the user who made this data folder", err)
	}
	if c.bin, err = findBinaries(strings.TrimSpace(string(version)), c.home); err != nil {
		return err
	}
	if c.account, err = accountFor(c.home); err != nil {
		return err
	}
	in.stops = append(in.stops, c.account.close)
	if fresh {
		if err := c.initialise(); err != nil {
			return err
		}
	}
	socketDir, remove, err := c.socketDir()
	if err != nil {
		return err
	}
	s := &supervisor{cluster: c, socketDir: socketDir}
	in.URL = connectionURL(socketDir)
	in.stops = append(in.stops, remove)
	if err := s.launch(ctx); err != nil {
		return err
	}
	in.stops = append(in.stops, s.keepRunning())
	return nil
}

// initialise builds the cluster under another name first, so that an interrupted start leaves no half-made one.
func (c *cluster) initialise() error {
	data := filepath.Join(c.home, "data")
	if entries, _ := os.ReadDir(data); len(entries) > 0 {
		return fmt.Errorf("%s has files but no PG_VERSION, so it is damaged or not a database\n  fix: restore it from a backup, or choose another folder with --data", data)
	}
	staging := "new-" + strings.ToLower(rand.Text()[:8])
	defer os.RemoveAll(filepath.Join(c.home, staging))
	initdb := c.account.command(filepath.Join(c.bin, "initdb"), "-D", c.account.path(staging),
		"-U", "auricle", "-A", "trust", "-E", "UTF8", "--locale=C", "--data-checksums")
	var output strings.Builder
	initdb.Stdout, initdb.Stderr = &output, &output
	exited, err := run(initdb)
	if err == nil {
		err = <-exited
	}
	if err != nil {
		return fmt.Errorf("cannot create the database in %s: %w\n%s\n  fix: choose a local folder with free space, with --data", c.home, err, lastLines(output.String()))
	}
	_ = os.Remove(data) // only succeeds on an empty folder
	return os.Rename(filepath.Join(c.home, staging), data)
}

// socketDir is the cluster's own folder, unless that is too deep for a socket's path
// (about 100 bytes), or Postgres could not name it.
func (c *cluster) socketDir() (dir string, remove func(), err error) {
	if len(c.home) < 85 && c.account.path("") == c.home && !strings.ContainsAny(c.home, `,"`) {
		return c.home, func() {}, nil
	}
	if dir, err = os.MkdirTemp(shortTempDir, "auricle-socket-"); err != nil {
		return "", nil, err
	}
	return dir, func() { _ = os.Remove(dir) }, c.account.own(dir)
}

// runningURL returns the address of a Postgres that is accepting connections, or "".
func (c *cluster) runningURL(ctx context.Context) string {
	text, _ := os.ReadFile(filepath.Join(c.home, "data", "postmaster.pid"))
	const socketLine = 4
	if lines := strings.Split(string(text), "\n"); len(lines) > socketLine && answers(ctx, connectionURL(lines[socketLine])) {
		return connectionURL(lines[socketLine])
	}
	return ""
}

// connectionURL spells everything out, so that PG* variables cannot redirect it.
func connectionURL(socketDir string) string {
	return "postgres://auricle@/postgres?port=5432&sslmode=disable&host=" + strings.ReplaceAll(url.QueryEscape(socketDir), "+", "%20")
}

func answers(ctx context.Context, url string) bool {
	conn, err := pgx.Connect(ctx, url)
	return err == nil && conn.Close(ctx) == nil
}

func lastLines(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return "  " + strings.Join(lines[max(len(lines)-6, 0):], "\n  ")
}
