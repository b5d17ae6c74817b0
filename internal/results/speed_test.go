package results

import (
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"testing"

	"github.com/jackc/pgx/v5"
)

// heapWatcher discards what is written, and notes the most memory that a collection found in use meanwhile.
type heapWatcher struct{ mostBytes uint64 }

func (h *heapWatcher) Write(p []byte) (int, error) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	h.mostBytes = max(h.mostBytes, live[0].Value.Uint64())
	return len(p), nil
}

// BenchmarkExport copies one session of 140 ratings in the database.
func BenchmarkExport(b *testing.B) {
	l := newLab(b, sounds[:len(sounds)-len("}\n")]+", repetitions: 10}")
	l.take(math.MaxInt, false)
	conn, err := pgx.Connect(b.Context(), l.url)
	must(b, err)
	defer conn.Close(b.Context())
	have := 1
	for _, sessions := range []int{715, 7150} {
		_, err := conn.Exec(b.Context(), `
			WITH copies AS (
				INSERT INTO sessions (token, experiment_id, version, subject, simulated, seed, group_name, pages, position, status)
				SELECT n::text, experiment_id, version, 'copy' || n, false, seed, group_name, pages, position, status
				FROM sessions, generate_series($1::integer + 1, $2) n WHERE id = 1 RETURNING id),
			pages AS (INSERT INTO planned_pages SELECT id, number, page FROM copies, planned_pages WHERE session_id = 1)
			INSERT INTO answers (session_id, page, answer, browser) SELECT id, page, answer, browser FROM copies, answers WHERE session_id = 1`, have, sessions)
		must(b, err)
		have = sessions
		for _, name := range []string{"ratings.csv", "ratings.xlsx", "wide.csv"} {
			b.Run(fmt.Sprintf("%s/%d", name, 140*sessions), func(b *testing.B) {
				var heap heapWatcher
				runtime.GC()
				for b.Loop() {
					file, err := l.Export(b.Context(), l.sel, name)
					must(b, err)
					must(b, file.Write(&heap))
				}
				b.ReportMetric(float64(heap.mostBytes)/1e6, "live-MB")
			})
		}
	}
}
