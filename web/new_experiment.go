package web

import (
	"net/http"
	"slices"

	"auricle/experiments"
	"auricle/experiments/shape"
	"auricle/internal/drafts"
	"auricle/internal/store"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		r.page("GET /console/new", creator, s.showNew)
		r.api("GET /api/v1/experiment.schema.json", nobody, getSchema, operation{ID: "getSchema", Summary: "The JSON Schema of the experiment file", Response: media("application/schema+json")})
		r.api("GET /api/v1/forms", signedIn, func(w http.ResponseWriter, _ *http.Request) error {
			return sendJSON(w, http.StatusOK, experiments.Shape())
		}, operation{ID: "getForms", Summary: "The experiment file's keys, with labels for forms", Response: shape.File{}})
		r.api("GET /api/v1/templates", signedIn, func(w http.ResponseWriter, _ *http.Request) error {
			return sendJSON(w, http.StatusOK, drafts.Templates())
		}, operation{ID: "listTemplates", Summary: "The examples to start from", Response: []drafts.Template{}})
		r.api("POST /api/v1/experiments", creator, s.createExperiment, operation{
			ID: "createExperiment", Summary: "Start an experiment, as a draft under a new id", Request: drafts.Start{}, Response: store.Experiment{}, Status: http.StatusCreated,
		})
		r.api("POST /api/v1/imports", creator, s.importExperiment, operation{
			ID: "importExperiment", Summary: "Start an experiment from an archive or a zipped webMUSHRA study",
			Query: map[string]string{"study": "Its path, if the zip holds several."}, Request: media("application/zip"), Response: drafts.Imported{},
		})
	})
}

func editable(granted []store.Granted) []store.Granted {
	return slices.DeleteFunc(granted, func(e store.Granted) bool { return !e.Role.Includes(store.Experimenter) })
}

func (s *server) showNew(w http.ResponseWriter, r *http.Request) error {
	granted, err := s.catalogue.DB.ExperimentsOf(r.Context(), userOf(r).ID)
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.New(drafts.Templates(), editable(granted)))
}

func getSchema(w http.ResponseWriter, _ *http.Request) error {
	schema, err := experiments.Shape().Schema()
	if err == nil {
		send(w, http.StatusOK, "application/schema+json", schema)
	}
	return err
}

func (s *server) createExperiment(w http.ResponseWriter, r *http.Request) error {
	var start drafts.Start
	if err := readJSON(w, r, &start); err != nil {
		return err
	}
	return reply(w, http.StatusCreated)(s.drafts().Create(r.Context(), userOf(r), start))
}

func (s *server) importExperiment(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.drafts().Import(r.Context(), userOf(r), r.Body, r.URL.Query().Get("study")))
}
