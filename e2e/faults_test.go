//go:build linux

package e2e

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"auricle/experiments/trial"
	"auricle/internal/testkit"
)

var (
	faultKills   = flag.Int("kills", 8, "the least number of kills in TestFaults")
	faultAnswers = flag.Int("answers", 3000, "the least number of answers in TestFaults")
	faultSeed    = flag.Uint64("seed", 1, "the seed of TestFaults")
)

// ordeal is a server with its private Postgres, and the clients' view of it.
type ordeal struct {
	*server
	dataDir string
	ledger  *ledger
	reach   atomic.Pointer[string]
}

func TestFaults(t *testing.T) {
	dir := t.TempDir()
	study := strings.NewReplacer("seconds: 2", "seconds: 0.1", "practice: 0", fmt.Sprint("practice: 0, comment: true, repetitions: ", faultPages/2)).Replace(tinyStudy)
	o := &ordeal{dataDir: filepath.Join(dir, "data"), ledger: &ledger{acknowledged: map[place]trial.Answer{}, mishaps: map[string]int{}}}
	o.server = serveAt(t, []string{"--data", o.dataDir}, testkit.WriteFile(t, dir, "study.yaml", []byte(study)))
	o.reach.Store(new(o.addr))
	started := time.Now()

	ctx, giveUp := context.WithCancelCause(t.Context())
	defer giveUp(nil)
	var sessions atomic.Int64
	var killing atomic.Bool
	killing.Store(true)
	clients, ctx := errgroup.WithContext(ctx)
	link := path.Base(o.link)
	for range 24 {
		clients.Go(func() (err error) {
			for err == nil && (killing.Load() || o.ledger.size() < *faultAnswers) {
				err = o.participate(ctx, link, uint64(sessions.Add(1)))
			}
			return err
		})
	}
	slowest := o.killOften(ctx, giveUp)
	killing.Store(false)
	go o.await(ctx, giveUp, math.MaxInt32) // in case they get stuck
	must(t, clients.Wait())

	o.killEverything() // so that the audit finds only what had reached the files
	o.audit(int(sessions.Load()))
	t.Logf("seed %d: %d answers in %d sessions, and %d kills, in %.0f s; the longest wait after a kill was %.1f s\n%v",
		*faultSeed, o.ledger.size(), sessions.Load(), *faultKills, time.Since(started).Seconds(), slowest.Seconds(), o.ledger.mishaps)
}

// participate opens every fourth session in two tabs at once.
func (o *ordeal) participate(ctx context.Context, link string, participant uint64) error {
	tabs, ctx := errgroup.WithContext(ctx)
	for i := range []uint64{2, 1, 1, 1}[participant%4] {
		b := &unluckyTab{Rand: rand.New(rand.NewPCG(*faultSeed, 2*participant+i)), ledger: o.ledger, addr: &o.reach}
		tabs.Go(func() error { return b.take(ctx, link, fmt.Sprint("p", participant)) })
	}
	return tabs.Wait()
}

// await returns once n more answers are acknowledged. It ends the run if none is for too long.
func (o *ordeal) await(ctx context.Context, giveUp context.CancelCauseFunc, n int) {
	target, last, since := o.ledger.size()+n, 0, time.Now()
	for size := 0; size < target && ctx.Err() == nil; size = o.ledger.size() {
		if size > last {
			last, since = size, time.Now()
		} else if time.Since(since) > 2*patience {
			giveUp(errors.New("no answer is acknowledged any more"))
		}
		time.Sleep(2 * time.Millisecond)
	}
}

// killOften spreads the kills over the answers, and returns the longest time that service took to resume.
func (o *ordeal) killOften(ctx context.Context, giveUp context.CancelCauseFunc) (slowest time.Duration) {
	const inFlight = 64 // receipts that may already be on their way
	random := rand.New(rand.NewPCG(*faultSeed, 0))
	kills := []struct {
		what string
		do   func()
	}{
		{"kills of the server", func() { o.killServer(); o.restart() }},
		{"kills of Postgres", func() { o.killDatabase(false) }},
		{"kills of a Postgres backend", func() { o.killDatabase(true) }},
		{"kills of the server and all of Postgres", o.killEverything},
	}
	for n := range *faultKills {
		if n%len(kills) == 0 {
			random.Shuffle(len(kills), func(i, j int) { kills[i], kills[j] = kills[j], kills[i] })
		}
		if o.await(ctx, giveUp, 1+random.IntN(max(2*(*faultAnswers / *faultKills - inFlight), 1))); ctx.Err() != nil {
			break
		}
		at := time.Now()
		kills[n%len(kills)].do()
		o.ledger.count(kills[n%len(kills)].what)
		o.await(ctx, giveUp, inFlight)
		slowest = max(slowest, time.Since(at))
	}
	return slowest
}

func (o *ordeal) killServer() {
	o.reach.Store(nil)
	o.signal(os.Kill)
}

// restart takes a new port, since another process may have been given the old one.
func (o *ordeal) restart() {
	o.addr = "127.0.0.1:0"
	o.start()
	o.reach.Store(new(o.addr))
}

func (o *ordeal) killEverything() {
	conn, postmaster := privateDatabase(o.t, o.dataDir)
	defer conn.Close(context.Background())
	doomed := append(o.backends(conn, ""), postmaster)
	o.reach.Store(nil)
	must(o.t, o.cmd.Process.Signal(syscall.SIGSTOP)) // or it would start another Postgres
	for _, pid := range doomed {
		_ = syscall.Kill(pid, syscall.SIGKILL) // it may have gone with the others
	}
	o.killServer()
	o.restart()
}

func (o *ordeal) killDatabase(backend bool) {
	conn, pid := privateDatabase(o.t, o.dataDir)
	defer conn.Close(context.Background())
	if backend {
		pid = o.backends(conn, "WHERE backend_type = 'client backend' ORDER BY query_start DESC NULLS LAST OFFSET 1")[0]
	}
	must(o.t, syscall.Kill(pid, syscall.SIGKILL))
}

func (o *ordeal) backends(conn *pgx.Conn, which string) []int {
	rows, _ := conn.Query(o.t.Context(), "SELECT pid FROM pg_stat_activity "+which)
	pids, err := pgx.CollectRows(rows, pgx.RowTo[int])
	must(o.t, err)
	return pids
}

// privateDatabase connects to the Postgres of a data folder, once that runs.
func privateDatabase(t testing.TB, dataDir string) (conn *pgx.Conn, postmaster int) {
	t.Helper()
	const socketLine = 4
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		text, _ := os.ReadFile(filepath.Join(dataDir, "postgres", "data", "postmaster.pid"))
		if lines := strings.Split(string(text), "\n"); len(lines) > socketLine && lines[socketLine] != "" {
			if conn, err := pgx.Connect(t.Context(), "user=auricle dbname=postgres port=5432 host="+lines[socketLine]); err == nil {
				postmaster, err = strconv.Atoi(lines[0])
				must(t, err)
				return conn, postmaster
			}
		}
	}
	t.Fatal("the database does not answer")
	return nil, 0
}

// audit compares the ledger with the tables, and with the export.
func (o *ordeal) audit(sessions int) {
	t, want := o.t, o.ledger.acknowledged
	conn, _ := privateDatabase(t, o.dataDir)
	defer conn.Close(context.Background())
	rows, _ := conn.Query(t.Context(), `SELECT token, page, answer FROM answers JOIN sessions ON id = session_id`)
	stored, wrong := map[place]int{}, 0
	for rows.Next() {
		var at place
		var answer trial.Answer
		must(t, rows.Scan(&at.token, &at.page, &answer))
		if stored[at]++; stored[at] > 1 || !reflect.DeepEqual(answer, want[at]) {
			if wrong++; wrong <= 5 {
				t.Errorf("copy %d of page %d holds %+v; acknowledged was %+v", stored[at], at.page, answer, want[at])
			}
		}
	}
	must(t, rows.Err())
	var all, finished int
	must(t, conn.QueryRow(t.Context(), `SELECT count(*), count(*) FILTER (WHERE status = 'finished') FROM sessions`).Scan(&all, &finished))
	if len(stored) != len(want) || len(want) != sessions*faultPages || all != sessions || finished != sessions {
		t.Errorf("%d answers were acknowledged and %d are stored; %d participants have %d sessions, of which %d finished", len(want), len(stored), sessions, all, finished)
	}

	ratings := map[string]int{}
	for _, answer := range want {
		for _, slot := range []string{"A", "B", "C"} {
			ratings[fmt.Sprint(answer.Values["comment"], " ", slot, " ", answer.Values[slot])]++
		}
	}
	for _, row := range o.export("study") {
		ratings[fmt.Sprint(row["comment"], " ", row["slot"], " ", row["score"])]--
	}
	for rating, missing := range ratings {
		if missing != 0 {
			t.Fatalf("the export has the rating %q %+d times more than the ledger", rating, -missing)
		}
	}
}
