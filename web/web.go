// Package web is Auricle's HTTP: the subject's pages, the console and the JSON API.
package web

import (
	"log/slog"
	"net/http"
	"sync"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"auricle/internal/accounts"
	"auricle/internal/fault"
	"auricle/internal/labs"
	"auricle/internal/publish"
	"auricle/internal/recruit"
	"auricle/internal/results"
	"auricle/internal/rigs"
	"auricle/internal/session"
	"auricle/internal/watch"
)

type server struct {
	catalogue *publish.Catalogue
	sessions  session.Service
	results   results.Service
	accounts  accounts.Service
	recruit   recruit.Service
	watch     watch.Service
	lab       labs.Service
	log       *slog.Logger

	logged sync.Map // each route's last loggedFailure
}

// New returns the handler of all routes.
func New(catalogue *publish.Catalogue, log *slog.Logger) http.Handler {
	s := &server{
		catalogue: catalogue, log: log,
		sessions: session.Service{Catalogue: catalogue},
		results:  results.Service{Catalogue: catalogue},
		accounts: accounts.Service{DB: catalogue.DB},
		recruit:  recruit.Service{DB: catalogue.DB},
		lab:      labs.Service{Catalogue: catalogue, Hub: &rigs.Hub{DB: catalogue.DB}},
		watch:    watch.Service{Catalogue: catalogue},
	}
	r := chi.NewRouter()
	// Over plain HTTP browsers send no Sec-Fetch-Site, and this compares Origin with Host.
	sameOrigin := http.NewCrossOriginProtection()
	sameOrigin.SetDenyHandler(s.handle(func(http.ResponseWriter, *http.Request) error {
		return fault.New(fault.Forbidden, "this request came from another site, or through a proxy that does not pass on the Host header")
	}))
	r.Use(protect, sameOrigin.Handler, middleware.StripSlashes, middleware.GetHead)
	r.Use(compress)
	r.NotFound(s.handle(func(http.ResponseWriter, *http.Request) error {
		return fault.New(fault.NotFound, "there is no page at this address")
	}))
	for _, route := range s.routes() {
		r.Method(route.method, route.path, s.handle(s.guard(route)))
	}
	return r
}

// SubjectPath is the path of an experiment's link for subjects.
func SubjectPath(link string) string { return "/t/" + link }

// sessionPath is the path of a session, or of a preview.
func sessionPath(token string) string { return "/s/" + token }

// protect allows only our own scripts and styles, and keeps the tokens in our addresses from other sites.
func protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}
