package web

import (
	"io"
	"net/http"
	"strconv"

	"github.com/go-chi/chi/v5"

	"auricle/analysis/report"
	"auricle/internal/store"
	"auricle/web/internal/console"
)

func (s *server) consoleRoutes(r chi.Router) {
	r.Get("/", http.RedirectHandler("/console", http.StatusSeeOther).ServeHTTP)
	r.Get("/console/sign-in", s.handle(s.signIn))
	r.Group(func(r chi.Router) {
		r.Use(s.requireSignIn)
		r.Post("/console/sign-out", s.handle(s.signOut))
		r.Get("/console", s.handle(s.listExperiments))
		r.Get("/console/experiments/{id}", s.handle(s.showExperiment))
		r.Get("/console/experiments/{id}/report", s.handle(s.showReport))
		r.Get("/console/experiments/{id}/ratings.csv", s.handle(s.downloadRatings))
		r.Get("/console/experiments/{id}/sessions.csv", s.handle(s.downloadSessions))
	})
}

func (s *server) overview(r *http.Request, e store.Experiment) (console.Experiment, error) {
	tallies, err := s.catalogue.DB.Tallies(r.Context(), e.ID)
	return console.Experiment{Experiment: e, SubjectURL: origin(r) + SubjectPath(e.Link), Tallies: tallies}, err
}

func (s *server) listExperiments(w http.ResponseWriter, r *http.Request) error {
	experiments, err := s.catalogue.DB.Experiments(r.Context())
	if err != nil {
		return err
	}
	overviews := make([]console.Experiment, len(experiments))
	for i, e := range experiments {
		if overviews[i], err = s.overview(r, e); err != nil {
			return err
		}
	}
	return sendPage(w, r, http.StatusOK, console.List(overviews))
}

func (s *server) showExperiment(w http.ResponseWriter, r *http.Request) error {
	e, err := s.catalogue.DB.Experiment(r.Context(), param(r, "id"))
	if err != nil {
		return err
	}
	overview, err := s.overview(r, e)
	if err != nil {
		return err
	}
	sessions, err := s.catalogue.DB.Sessions(r.Context(), e.ID)
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Detail(overview, sessions))
}

func selection(r *http.Request) store.Selection {
	version, _ := strconv.Atoi(r.URL.Query().Get("version"))
	return store.Selection{ExperimentID: param(r, "id"), Version: version, IncludeSimulated: r.URL.Query().Get("simulated") == "true"}
}

func (s *server) showReport(w http.ResponseWriter, r *http.Request) error {
	built, err := s.results.Report(r.Context(), selection(r))
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", report.ContentSecurityPolicy())
	return s.stream(w, r, built.WriteHTML)
}

func (s *server) downloadRatings(w http.ResponseWriter, r *http.Request) error {
	ratings, err := s.results.Ratings(r.Context(), selection(r))
	if err != nil {
		return err
	}
	offerFile(w, param(r, "id")+"-ratings.csv", "text/csv; charset=utf-8")
	return s.stream(w, r, ratings.WriteCSV)
}

func (s *server) downloadSessions(w http.ResponseWriter, r *http.Request) error {
	offerFile(w, param(r, "id")+"-sessions.csv", "text/csv; charset=utf-8")
	return s.stream(w, r, func(w io.Writer) error { return s.results.WriteSessions(r.Context(), w, selection(r)) })
}
