//go:build unix

package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"auricle/internal/blobs"
	"auricle/internal/store"
	"auricle/internal/testkit"
	"auricle/internal/testkit/s3test"
)

// fingerprints describes all of a folder but its locks and logs.
func fingerprints(t *testing.T, dir string) map[string]string {
	prints := map[string]string{}
	must(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err != nil || strings.HasSuffix(path, ".lock") || strings.HasSuffix(path, ".log") {
			return err
		}
		var data []byte
		if info.Mode().IsRegular() {
			data, err = os.ReadFile(path)
		}
		prints[path] = fmt.Sprint(info.Mode(), info.Sys().(*syscall.Stat_t).Uid, blobs.Hash(data))
		return err
	}))
	return prints
}

// freeze pauses a server and its Postgres, so that whatever changes in their folder is someone else's doing.
func freeze(t *testing.T, s *server, dir string) (thaw func()) {
	var postmaster int
	_, err := fmt.Sscan(kept(t, dir, "postgres", "data", "postmaster.pid"), &postmaster)
	must(t, err)
	children, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%[1]d/children", postmaster))
	pids := []int{s.cmd.Process.Pid, postmaster}
	for words, pid := strings.NewReader(string(children)), 0; ; pids = append(pids, pid) {
		if _, err := fmt.Fscan(words, &pid); err != nil {
			break
		}
	}
	signal := func(sig syscall.Signal) {
		for _, pid := range pids {
			_ = syscall.Kill(pid, sig)
		}
	}
	signal(syscall.SIGSTOP)
	return func() { signal(syscall.SIGCONT) }
}

func TestAFolderThatCannotBeUsedIsLeftAlone(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	refused := func(want string, commands ...[]string) {
		t.Helper()
		before := fingerprints(t, dir)
		for _, args := range commands {
			wantRefusal(t, want, append(args, "--data", dir)...)
		}
		if !maps.Equal(before, fingerprints(t, dir)) {
			t.Errorf("the folder changed, despite %q", want)
		}
	}
	start := []string{"serve", "--example", "abx", "--addr", "127.0.0.1:0"}
	s := serveAt(t, []string{"--data", dir})
	func() {
		defer freeze(t, s, dir)()
		refused("another Auricle server", start)
	}()
	s.signal(os.Interrupt)

	for file, c := range map[string]struct{ text, want string }{
		"schema":          {fmt.Sprint(store.LatestSchema() + 1), "from a newer Auricle"},
		"data/PG_VERSION": {"99", "made by Postgres 99"},
	} {
		original := kept(t, dir, "postgres", file)
		must(t, os.WriteFile(filepath.Join(dir, "postgres", file), []byte(c.text+"\n"), 0))
		refused(c.want, start, []string{"export", "abx"}, []string{"backup", "-"}, []string{"doctor"})
		must(t, os.WriteFile(filepath.Join(dir, "postgres", file), []byte(original), 0))
	}

	url := testkit.DatabaseURL(t)
	conn, err := pgx.Connect(t.Context(), url)
	must(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), `CREATE TABLE goose_db_version AS SELECT 9999 AS version_id`)
	must(t, err)
	refused("schema 9999, from a newer Auricle", append(start, "--database-url", url))
}

func TestRootLeavesFilesToTheFoldersOwner(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("this test needs root")
	}
	t.Parallel()
	const nobody = 65534
	home := t.TempDir()
	must(t, os.Chown(home, nobody, nobody))
	s := serveAt(t, []string{"--data", filepath.Join(home, "first")}, filepath.Join("testdata", "release.yaml"))
	s.signal(os.Interrupt)
	auricle(t, "backup", filepath.Join(home, "backup.zip"), "--data", filepath.Join(home, "first"))
	auricle(t, "restore", filepath.Join(home, "backup.zip"), "--data", filepath.Join(home, "second", "deep"))
	auricle(t, "doctor", "--data", filepath.Join(home, "second", "deep"))
	must(t, filepath.Walk(home, func(path string, info fs.FileInfo, err error) error {
		if err == nil && info.Sys().(*syscall.Stat_t).Uid != nobody {
			err = fmt.Errorf("%s is not the folder owner's", path)
		}
		return err
	}))
}

func TestHealthMetricsAndLogs(t *testing.T) {
	t.Parallel()
	var outage atomic.Bool
	bucket := s3test.Start(t, func(*http.Request) bool { return !outage.Load() })
	s := serve(t, "--s3-url", bucket.URL, "--metrics-addr", "127.0.0.1:0", "--log-format", "json", "--log-level", "debug", filepath.Join("testdata", "release.yaml"))
	session, site := s.join(), "http://"+s.addr
	for _, address := range []string{s.link, session, site + "/readyz"} {
		wantStatus(t, http.StatusOK, http.MethodGet, address, "")
	}
	wantStatus(t, http.StatusNotFound, http.MethodGet, site+"/metrics", "")
	wantStatus(t, http.StatusMethodNotAllowed, "INVENTED", session, "")
	_, _, err := exchange(http.MethodGet, s.console, "")
	must(t, err)

	outage.Store(true)
	eventually(t, "the server is not ready", func() bool {
		status, _, _ := exchange(http.MethodGet, site+"/readyz", "")
		return status == http.StatusServiceUnavailable
	})
	wantStatus(t, http.StatusOK, http.MethodGet, site+"/healthz", "")
	metrics := string(wantStatus(t, http.StatusOK, http.MethodGet, s.metrics, ""))
	for _, want := range []string{
		`auricle_http_requests_total{route="GET /api/v1/sessions/{token}",status="200"} 1`, `auricle_http_requests_total{route="other",status="405"} 1`,
		"auricle_sessions_active 1", "auricle_database_up 1", "auricle_storage_up 0", "auricle_jobs_waiting 0",
	} {
		if !strings.Contains(metrics, want+"\n") {
			t.Errorf("the metrics lack %s", want)
		}
	}

	s.signal(syscall.SIGTERM)
	log := s.log.String()
	if !s.cmd.ProcessState.Success() || !strings.Contains(log, `"route":"GET /t/{link}"`) || !strings.Contains(log, "the audio storage does not answer") {
		t.Errorf("the server ended with %v", s.cmd.ProcessState)
	}
	for lines := bufio.NewScanner(strings.NewReader(log)); lines.Scan(); {
		if !json.Valid(lines.Bytes()) {
			t.Errorf("this is not JSON: %s", lines.Text())
		}
	}
	_, key, _ := strings.Cut(s.console, "key=")
	for _, secret := range []string{path.Base(session), path.Base(s.link), key, "127.0.0.1", s3test.SecretKey} {
		if strings.Contains(log+metrics, secret) {
			t.Errorf("the log or the metrics give away %s", secret)
		}
	}
}

func TestDoctorFindsLostAndDamagedAudio(t *testing.T) {
	t.Parallel()
	s := serve(t, filepath.Join("testdata", "release.yaml"))
	doctor := append([]string{"doctor", "--verify"}, s.where...)
	auricle(t, doctor...)
	sounds, _ := filepath.Glob(filepath.Join(s.where[1], "audio", "content", "*", "*"))
	must(t, os.WriteFile(sounds[0], []byte("rot"), 0))
	wantRefusal(t, filepath.Base(sounds[0]), doctor...)
	must(t, os.Remove(sounds[0]))
	wantRefusal(t, "audio of release (version 1) is not in the storage", doctor...)

	unused := filepath.Join(t.TempDir(), "unused")
	said := auricle(t, "doctor", "--data", unused)
	if _, err := os.Stat(unused); err == nil || !strings.Contains(said, "holds none yet") {
		t.Errorf("on a new machine it made the folder, or said\n%s", said)
	}
}
