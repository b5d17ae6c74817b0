//go:build unix

package postgres

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

var quiet = slog.New(slog.DiscardHandler)

func query(url, sql string) (result string, err error) {
	conn, err := pgx.Connect(context.Background(), url)
	if err != nil {
		return "", err
	}
	defer conn.Close(context.Background())
	results, err := conn.PgConn().Exec(context.Background(), sql).ReadAll()
	if err != nil {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}

func mustOpen(t *testing.T, open func(context.Context, string, *slog.Logger) (*Instance, error), dir string) *Instance {
	t.Helper()
	in, err := open(t.Context(), dir, quiet)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(in.Close)
	return in
}

func TestLifeOfADataFolder(t *testing.T) {
	// Too long for a socket, awkward in a URL, and closed to other users.
	dir := filepath.Join(t.TempDir(), "my study, 100% "+strings.Repeat("ü", 60))
	server := mustOpen(t, Serve, dir)
	wantRow := func(in *Instance) {
		t.Helper()
		if got, err := query(in.URL, "SELECT x FROM kept"); got != "7" {
			t.Fatalf("read %q, %v; want the row back", got, err)
		}
	}
	if got, err := query(server.URL, "CREATE TABLE kept AS SELECT 7 AS x; SHOW listen_addresses"); got != "" || err != nil {
		t.Fatalf("listening on %q, %v; want no network address", got, err)
	}

	if _, err := Serve(t.Context(), dir, quiet); err == nil || !strings.Contains(err.Error(), "another Auricle server") {
		t.Errorf("a second server got %v", err)
	}
	borrowed := mustOpen(t, Use, dir)
	wantRow(borrowed)
	borrowed.Close()
	wantRow(server)

	pidFile := filepath.Join(dir, "postgres", "data", "postmaster.pid")
	pid := func() int {
		text, _ := os.ReadFile(pidFile)
		first, _, _ := strings.Cut(string(text), "\n")
		n, _ := strconv.Atoi(first)
		return n
	}
	killed := pid()
	if killed == 0 || syscall.Kill(killed, syscall.SIGKILL) != nil {
		t.Fatalf("cannot kill process %d", killed)
	}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline) && (pid() == killed || !answers(t.Context(), server.URL)); {
		time.Sleep(pollEvery)
	}
	wantRow(server)

	server.Close()
	if pid() != 0 {
		t.Error("Postgres did not shut down cleanly")
	}
	wantRow(mustOpen(t, Use, dir))
}

func TestOddFoldersAreLeftAlone(t *testing.T) {
	for file, want := range map[string]string{"PG_VERSION": "made by Postgres 9.1", "precious": "no PG_VERSION"} {
		dir := t.TempDir()
		data := filepath.Join(dir, "postgres", "data")
		if err := errors.Join(os.MkdirAll(data, 0o700), os.WriteFile(filepath.Join(data, file), []byte("9.1\n"), 0o600)); err != nil {
			t.Fatal(err)
		}
		if _, err := Serve(t.Context(), dir, quiet); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "fix:") {
			t.Errorf("got %v, want %q and a fix", err, want)
		}
		if entries, _ := os.ReadDir(data); len(entries) != 1 {
			t.Errorf("the folder now holds %v", entries)
		}
	}
}

func TestMissingPostgresSaysHowToGetIt(t *testing.T) {
	t.Setenv("AURICLE_POSTGRES_BIN", t.TempDir())
	if _, err := Serve(t.Context(), t.TempDir(), quiet); err == nil || !strings.Contains(err.Error(), "apt install postgresql") {
		t.Errorf("got %v", err)
	}
}

func TestLocksOfAKilledPostgresDoNotStopTheNext(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems do not say whose a process id is")
	}
	dir := t.TempDir()
	mustOpen(t, Serve, dir).Close()
	// The id of a live process of Postgres's own user, as after a reboot.
	account, err := accountFor(filepath.Join(dir, "postgres"))
	if err != nil {
		t.Fatal(err)
	}
	defer account.close()
	bystander := account.command("sleep", "600")
	exited, err := run(bystander)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = bystander.Process.Kill(), <-exited }()
	for _, text := range []string{"", fmt.Sprintln(bystander.Process.Pid)} {
		if err := os.WriteFile(filepath.Join(dir, "postgres", "data", "postmaster.pid"), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		mustOpen(t, Serve, dir).Close()
	}
}
