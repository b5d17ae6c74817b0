package monitor

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"auricle/internal/publish"
)

// Monitor watches one process and the installation behind it.
type Monitor struct {
	site     *publish.Catalogue
	log      *slog.Logger
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec

	mu        sync.Mutex
	last      health
	checkedAt time.Time
}

// New returns a monitor of an installation.
func New(site *publish.Catalogue, log *slog.Logger) *Monitor {
	m := &Monitor{site: site, log: log}
	m.register()
	return m
}

// Public adds the health routes to the site's own, which must be a chi router, and counts and times its requests.
func (m *Monitor) Public(site http.Handler) http.Handler {
	router := site.(chi.Routes)
	return m.withHealth(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// The router notes in this which pattern it matched. A path could hold a token.
		matched := chi.NewRouteContext()
		matched.Routes = router
		response, started, status := middleware.NewWrapResponseWriter(w, r.ProtoMajor), time.Now(), "broken"
		defer func() { m.observe(r.Method, matched.RoutePattern(), status, time.Since(started)) }()
		site.ServeHTTP(response, r.WithContext(context.WithValue(r.Context(), chi.RouteCtxKey, matched)))
		status = strconv.Itoa(cmp.Or(response.Status(), http.StatusOK))
	}))
}

func (m *Monitor) observe(method, pattern, status string, took time.Duration) {
	route := method + " " + pattern
	if pattern == "" || status == "405" {
		route = "other" // so that strangers cannot make up labels
	}
	m.requests.WithLabelValues(route, status).Inc()
	m.seconds.WithLabelValues(route).Observe(took.Seconds())
	m.log.Debug("request", "route", route, "status", status, "ms", took.Milliseconds())
}

// Private has /metrics and the health routes, for a port that the public cannot reach.
func (m *Monitor) Private() http.Handler {
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	return m.withHealth(routes)
}

func (m *Monitor) withHealth(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/healthz" && r.URL.Path != "/readyz" {
			next.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		if r.URL.Path == "/readyz" {
			if trouble := m.health().trouble(); trouble != "" {
				http.Error(w, trouble, http.StatusServiceUnavailable)
				return
			}
		}
		_, _ = io.WriteString(w, "ok\n")
	})
}

type health struct{ database, storage error }

func (h health) trouble() string {
	switch {
	case h.database != nil:
		return "the database does not answer"
	case h.storage != nil:
		return "the audio storage does not answer"
	}
	return ""
}

const probeLimit = 2 * time.Second

// health asks at most once a second, since anyone may call for it. It logs each change.
func (m *Monitor) health() health {
	m.mu.Lock()
	defer m.mu.Unlock()
	if time.Since(m.checkedAt) < time.Second {
		return m.last
	}
	ctx, cancel := context.WithTimeout(context.Background(), probeLimit)
	defer cancel()
	var now health
	var probes sync.WaitGroup
	probes.Go(func() { now.database = m.site.DB.Ping(ctx) })
	probes.Go(func() { now.storage = m.site.Audio.Ping(ctx) })
	probes.Wait()
	switch now.trouble() {
	case m.last.trouble():
	case "":
		m.log.Info("ready again")
	default:
		m.log.Error(now.trouble(), "error", cmp.Or(now.database, now.storage))
	}
	m.last, m.checkedAt = now, time.Now()
	return now
}
