//go:build linux

package e2e

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"auricle/internal/store"
	"auricle/internal/testkit"
)

// pooled is the number of the server's connections, and so of pgbench's.
const pooled = 16

// BenchmarkLoadAnswers sends answers and nothing else. Each part has sessions of its own in one
// database, and the clients share the machine with the server and Postgres.
func BenchmarkLoadAnswers(b *testing.B) {
	study, subjects := loadStudy{12, 8, 0.05}, max(scaled(2000)/pooled, 1)*pooled
	s := serveText(b, study.source())
	sessions := make([]string, 2*subjects+subjects/4)
	s.together(4, func(i int, w *wire) (err error) {
		for ; i < len(sessions) && err == nil; i += 4 {
			sessions[i], err = w.enrol(s.link)
		}
		return err
	})
	conn, err := pgx.Connect(b.Context(), s.where[3])
	must(b, err)
	defer conn.Close(b.Context())
	var first int // pgbench has only numbers, so its sessions get their ids as tokens
	must(b, conn.QueryRow(b.Context(), `
		WITH s AS (INSERT INTO sessions (token, experiment_id, version, subject, simulated, seed, group_name, pages)
			SELECT 'x' || id, experiment_id, version, 'x' || id, false, seed, '', pages FROM sessions ORDER BY id LIMIT $1 RETURNING id)
		SELECT min(id) FROM s`, subjects).Scan(&first))
	_, err = conn.Exec(b.Context(), fmt.Sprintf(`
		UPDATE sessions SET token = id::text WHERE id >= %d;
		INSERT INTO planned_pages SELECT s.id, number, page FROM sessions s, planned_pages WHERE s.id >= %[1]d AND session_id = 1; ANALYZE`, first))
	must(b, err)

	answers := subjects * study.trials
	part := func(name string, clients int, sessions []string) (perSecond float64) {
		var latency timings
		answer, cpu := study.answer(), s.cpuSeconds()
		took := s.together(clients, func(client int, w *wire) (err error) {
			for page := range study.trials {
				for i := client; i < len(sessions) && err == nil; i += clients {
					err = latency.expect(w, requestBytes(http.MethodPut, fmt.Sprint(sessions[i], "/pages/", page, "/answer"), answer))
				}
			}
			return err
		})
		perSecond = float64(len(latency.all)) / took.Seconds()
		b.Logf("%-28s %6.0f answers/s, p99 %6.1f ms, %4.0f µs of the server's CPU each", name, perSecond, latency.p99MS(), 1e6*(s.cpuSeconds()-cpu)/float64(len(latency.all)))
		return perSecond
	}
	few := part(fmt.Sprint("Auricle, ", pooled, " at once"), pooled, sessions[:subjects])
	peer := pgbench(b, s.where[3], first, subjects/pooled, study)
	all := part(fmt.Sprint("Auricle, ", subjects, " at once"), subjects, sessions[subjects:2*subjects])
	stillRendering := renderAtLength(b, s)
	part(fmt.Sprint("Auricle, ", pooled, ", rendering"), pooled, sessions[2*subjects:])
	if !stillRendering() {
		b.Error("the rendering ended before the answers did")
	}
	b.ReportMetric(few/peer, "of-pgbench")
	b.ReportMetric(all/peer, "of-pgbench-all-at-once")
	b.ReportMetric(0, "ns/op")
	var stored int
	must(b, conn.QueryRow(b.Context(), `SELECT count(*) FROM answers`).Scan(&stored))
	if want := 3*answers + answers/4; stored != want {
		b.Errorf("%d answers are stored, want %d", stored, want)
	}
}

// pgbench runs the store's own two statements, prepared, with the same answer. Each client has a run of sessions.
func pgbench(b *testing.B, url string, firstSession, each int, study loadStudy) (perSecond float64) {
	program, err := exec.LookPath("pgbench")
	if err != nil {
		b.Skip("this benchmark needs pgbench")
	}
	bind := func(sql string, names ...string) string {
		return regexp.MustCompile(`\$\d`).ReplaceAllStringFunc(sql, func(n string) string { return ":" + names[n[1]-'1'] }) + ";\n"
	}
	dir := b.TempDir()
	script := fmt.Sprintf("\\set id %d + :client_id * %d + :n %% %[2]d\n\\set page :n / %[2]d\n\\set next :page + 1\n\\set n :n + 1\n", firstSession, each) +
		bind(store.SessionPageSQL, "id", "page") + bind(store.SaveAnswerSQL, "id", "page", "next", "status", "flags", "volume", "answer", "browser")
	cmd := exec.Command(program, "-n", "-M", "prepared", "-c", strconv.Itoa(pooled), "-j", "2", "-t", strconv.Itoa(each*study.trials),
		"-D", "n=0", "-D", "status=active", "-D", "flags={}", "-D", "volume=0", "-D", "answer="+study.answer(), "-D", "browser="+wireBrowser,
		"-l", "--log-prefix", filepath.Join(dir, "log"), "-f", testkit.WriteFile(b, dir, "answer.sql", []byte(script)), url)
	said, err := cmd.CombinedOutput()
	tps := regexp.MustCompile(`tps = ([\d.]+)`).FindSubmatch(said)
	if err != nil || tps == nil {
		b.Fatalf("pgbench: %v\n%s", err, said)
	}
	var latency timings
	logs, _ := filepath.Glob(filepath.Join(dir, "log*"))
	for _, path := range logs {
		text, err := os.ReadFile(path)
		must(b, err)
		for line := range strings.Lines(string(text)) {
			microseconds, _ := strconv.Atoi(strings.Fields(line)[2])
			latency.all = append(latency.all, time.Duration(microseconds)*time.Microsecond)
		}
	}
	perSecond, _ = strconv.ParseFloat(string(tps[1]), 64)
	b.Logf("%-28s %6.0f answers/s, p99 %6.1f ms", fmt.Sprint("pgbench, ", pooled, " at once"), perSecond, latency.p99MS())
	return perSecond
}

// renderAtLength has the console publish a study that takes minutes of CPU time.
func renderAtLength(b *testing.B, s *server) (stillRendering func() bool) {
	api := s.asOwner()
	source := fmt.Sprintf("id: long\nflow: [acr]\nmaterials: {%s}\nconditions: {c: {chain: [%s]}}",
		numbered(500, "m%d: {noise: {seconds: 20, seed: %[1]d}}"), numbered(20, "low_pass: {cutoff_hz: 80%02d, order: 32}"))
	api(http.MethodPost, "experiments", fmt.Sprintf(`{"source": %q}`, source))
	api(http.MethodPost, "experiments/long/draft/publication", `{"revision": 1}`)
	stillRendering = func() bool {
		return strings.Contains(string(api(http.MethodGet, "experiments/long/draft/publication", "")), `"Rendering"`)
	}
	eventually(b, "rendering has begun", stillRendering)
	return stillRendering
}
