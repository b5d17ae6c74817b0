package store_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"auricle/internal/store"
	"auricle/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

var must = testkit.Must

// twoProcesses opens one database twice.
func twoProcesses(t *testing.T) (a, b *store.DB, url string) {
	c, url := testkit.Site(t)
	b, err := store.Connect(t.Context(), url)
	must(t, err)
	t.Cleanup(b.Close)
	return c.DB, b, url
}

func next[T any](t *testing.T, c <-chan T) (value T, open bool) {
	t.Helper()
	select {
	case value, open = <-c:
	case <-time.After(time.Minute):
		t.Fatal("nothing came")
	}
	return value, open
}

func TestTheBusDeliversInOrderOrCloses(t *testing.T) {
	t.Parallel()
	a, b, url := twoProcesses(t)
	ctx := t.Context()
	follow := func(topic string) <-chan string {
		messages, err := b.Follow(ctx, topic)
		must(t, err)
		return messages
	}
	reader, idler, other := follow("lab"), follow("lab"), follow("other")
	const sent = 300
	for i := range sent {
		must(t, a.Announce(ctx, "lab", fmt.Sprint("line\n", i)))
		if got, _ := next(t, reader); got != fmt.Sprint("line\n", i) {
			t.Fatalf("message %d is %q", i, got)
		}
	}
	kept := 0
	for _, open := next(t, idler); open; _, open = next(t, idler) {
		kept++
	}
	if kept == 0 || kept >= sent {
		t.Errorf("a reader who fell behind got %d of %d messages", kept, sent)
	}

	conn, err := pgx.Connect(ctx, url)
	must(t, err)
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE query = 'LISTEN auricle' AND datname = current_database()`)
	must(t, err)
	if got, open := next(t, other); open {
		t.Errorf("another topic got %q", got)
	}
	again := follow("lab")
	must(t, a.Announce(ctx, "lab", "back"))
	if got, _ := next(t, again); got != "back" {
		t.Errorf("after a lost connection, got %q", got)
	}
}

type chore struct{ Name string }

func (chore) Kind() string { return "chore" }

func TestAJobStaysWithALiveWorkerAndPassesOnFromAStoppedOne(t *testing.T) {
	t.Parallel()
	a, b, _ := twoProcesses(t)
	quiet, started := slog.New(slog.DiscardHandler), make(chan string, 9)
	first, stopFirst := context.WithCancel(t.Context())
	defer stopFirst()
	go func() {
		_ = a.Work(first, quiet, store.Handle(func(ctx context.Context, job chore) error {
			started <- "first has " + job.Name
			<-ctx.Done()
			return ctx.Err()
		}))
	}()
	must(t, b.Enqueue(t.Context(), chore{"it"}))
	if got, _ := next(t, started); got != "first has it" {
		t.Fatal(got)
	}
	var tries atomic.Int32
	go func() {
		_ = b.Work(t.Context(), quiet, store.Handle(func(context.Context, chore) error {
			if tries.Add(1) == 1 {
				return errors.New("not yet")
			}
			started <- "second has it"
			return nil
		}))
	}()
	time.Sleep(7 * time.Second) // longer than an orphan is left alone
	if tries.Load() > 0 || len(started) > 0 {
		t.Error("the job was taken from a live worker")
	}
	stopFirst()
	if got, _ := next(t, started); got != "second has it" {
		t.Error(got)
	}
}
