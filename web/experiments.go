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
		r.api("GET "+experimentAPI+"/versions/{version}/file", analyst, s.versionPart("application/yaml", func(v store.Version) []byte { return v.Source }),
			operation{ID: "getVersionFile", Summary: "A version's experiment file, as published", Response: media("application/yaml")})
		r.api("GET "+experimentAPI+"/versions/{version}/manifest", analyst, s.versionPart("application/json", func(v store.Version) []byte { return v.Manifest }),
			operation{ID: "getVersionManifest", Summary: "A version's stimuli, and what was done to make them", Response: media("application/json")})
	})
}

func (s *server) versionPart(contentType string, part func(store.Version) []byte) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		number, err := count("the version", param(r, "version"))
		if err != nil {
			return err
		}
		v, err := s.catalogue.DB.Version(r.Context(), experimentOf(r).ID, number)
		if err == nil {
			send(w, http.StatusOK, contentType, part(v))
		}
		return err
	}
}

func (s *server) summary(r *http.Request, e store.Granted) (console.Experiment, error) {
	tallies, err := s.catalogue.DB.Tallies(r.Context(), e.ID)
	if err != nil {
		return console.Experiment{}, err
	}
	outages, err := s.catalogue.Outages(r.Context(), e.ID)
	return console.Experiment{Granted: e, SubjectURL: origin(r) + SubjectPath(e.Link), Tallies: tallies, Outages: outages}, err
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
