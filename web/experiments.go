package web

import (
	"net/http"

	"auricle/internal/store"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		r.page("GET /", nobody, func(w http.ResponseWriter, r *http.Request) error { return redirect(w, r, "/console") })
		r.page("GET /console", signedIn, s.showExperiments)
		r.page("GET "+experimentPage, analyst, s.showOverview)

		r.api("GET /api/v1/experiments", signedIn, s.listExperiments, operation{ID: "listExperiments", Summary: "The experiments that the caller may see", Response: []store.Granted{}})
		r.api("GET "+experimentAPI, analyst, s.getExperiment, operation{ID: "getExperiment", Summary: "One experiment", Response: store.Granted{}})
		r.api("GET "+experimentAPI+"/versions", analyst, s.listVersions, operation{ID: "listVersions", Summary: "The published versions, with their counts of sessions", Response: []store.Tally{}})
	})
}

func (s *server) summary(r *http.Request, e store.Granted) (console.Experiment, error) {
	tallies, err := s.catalogue.DB.Tallies(r.Context(), e.ID)
	return console.Experiment{Granted: e, SubjectURL: origin(r) + SubjectPath(e.Link), Tallies: tallies}, err
}

func (s *server) showExperiments(w http.ResponseWriter, r *http.Request) error {
	experiments, err := s.catalogue.DB.ExperimentsOf(r.Context(), userOf(r).ID)
	if err != nil {
		return err
	}
	summaries := make([]console.Experiment, len(experiments))
	for i, e := range experiments {
		if summaries[i], err = s.summary(r, e); err != nil {
			return err
		}
	}
	return sendPage(w, r, http.StatusOK, console.List(summaries))
}

func (s *server) showOverview(w http.ResponseWriter, r *http.Request) error {
	e, err := s.summary(r, experimentOf(r))
	if err != nil {
		return err
	}
	grants, err := s.catalogue.DB.Grants(r.Context(), e.ID)
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Overview(e, grants))
}

func (s *server) listExperiments(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.catalogue.DB.ExperimentsOf(r.Context(), userOf(r).ID))
}

func (s *server) getExperiment(w http.ResponseWriter, r *http.Request) error {
	return sendJSON(w, http.StatusOK, experimentOf(r))
}

func (s *server) listVersions(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.catalogue.DB.Tallies(r.Context(), experimentOf(r).ID))
}
