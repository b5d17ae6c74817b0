package web

import (
	"io"
	"net/http"

	"auricle/experiments/trial"
	"auricle/internal/drafts"
	"auricle/internal/store"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		const draft = experimentAPI + "/draft"
		stimulus := map[string]string{"material": "A material or a scene.", "condition": "Default: the material itself."}
		r.page("GET "+experimentPage+"/design", experimenter, func(w http.ResponseWriter, r *http.Request) error {
			return sendPage(w, r, http.StatusOK, console.Design(experimentOf(r), origin(r)+SubjectPath(experimentOf(r).Link)))
		})
		r.api("GET "+draft, experimenter, s.getDraft, operation{ID: "getDraft", Summary: "The draft", Response: drafts.Draft{}})
		r.api("PATCH "+draft, experimenter, s.editDraft, operation{
			ID: "editDraft", Summary: "Save an edit; one made from an old revision is kept aside, and answered with 409 and its revision as kept_as", Request: drafts.Edit{}, Response: drafts.Draft{},
		})
		r.api("DELETE "+experimentAPI, experimenter, s.deleteExperiment, operation{ID: "deleteExperiment", Summary: "Delete an experiment that was never published"})
		r.api("GET "+draft+"/revisions", experimenter, s.listRevisions, operation{ID: "listRevisions", Summary: "The draft's history, newest first", Response: []store.Save{}})
		r.api("GET "+draft+"/revisions/{revision}", experimenter, s.getRevision, operation{ID: "getRevision", Summary: "One revision", Response: store.Revision{}})
		r.api("GET "+draft+"/check", experimenter, s.checkDraft, operation{ID: "checkDraft", Summary: "Render the draft, and list its problems, warnings and departures from the standards", Response: drafts.Verdict{}})
		r.api("GET "+draft+"/audition", experimenter, s.getAudition, operation{ID: "getAudition", Summary: "The waveform, spectrum and response of one stimulus", Query: stimulus, Response: drafts.Audition{}})
		r.api("GET "+draft+"/sound", experimenter, s.getDraftSound, operation{ID: "getDraftSound", Summary: "One stimulus as WAV", Query: stimulus, Response: media("audio/wav")})
		r.api("POST "+draft+"/preview", experimenter, s.previewDraft, operation{ID: "previewDraft", Summary: "Start a session that shows names and stores nothing", Response: previewLink{}, Status: http.StatusCreated})
		r.api("POST "+draft+"/publication", experimenter, s.publishDraft, operation{ID: "publishDraft", Summary: "Start publishing the current revision", Request: publishRequest{}, Response: store.Publication{}, Status: http.StatusAccepted})
		r.api("GET "+draft+"/publication", experimenter, s.getPublication, operation{ID: "getPublication", Summary: "How far publishing has got", Response: store.Publication{}})
		r.api("GET "+experimentAPI+"/archive", experimenter, s.downloadArchive, operation{
			ID: "downloadArchive", Summary: "The experiment file with its audio", Query: map[string]string{"version": "A published version. Default: the draft."}, Response: media("application/zip"),
		})
	})
}

func (s *server) drafts() drafts.Service { return drafts.Service{Catalogue: s.catalogue} }

func (s *server) getDraft(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.drafts().Get(r.Context(), experimentOf(r).ID))
}

func (s *server) editDraft(w http.ResponseWriter, r *http.Request) error {
	var edit drafts.Edit
	if err := readJSON(w, r, &edit); err != nil {
		return err
	}
	d, err := s.drafts().Save(r.Context(), userOf(r), experimentOf(r).ID, edit)
	if d.SetAside {
		return sendJSON(w, http.StatusConflict, map[string]any{"error": err.Error(), "kept_as": d.Number})
	}
	return reply(w, http.StatusOK)(d, err)
}

func (s *server) deleteExperiment(w http.ResponseWriter, r *http.Request) error {
	return noContent(w, s.catalogue.DB.DeleteUnpublished(r.Context(), experimentOf(r).ID))
}

func (s *server) listRevisions(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.catalogue.DB.Saves(r.Context(), experimentOf(r).ID))
}

func (s *server) getRevision(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.catalogue.DB.Revision(r.Context(), experimentOf(r).ID, int(wholeNumber(param(r, "revision")))))
}

func (s *server) checkDraft(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.drafts().Check(r.Context(), experimentOf(r).ID))
}

func stimulusOf(r *http.Request) trial.Stimulus {
	return trial.Stimulus{Material: r.URL.Query().Get("material"), Condition: r.URL.Query().Get("condition")}
}

func (s *server) getAudition(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.drafts().Audition(r.Context(), experimentOf(r).ID, stimulusOf(r)))
}

func (s *server) getDraftSound(w http.ResponseWriter, r *http.Request) error {
	signal, _, err := s.drafts().Sound(r.Context(), experimentOf(r).ID, stimulusOf(r))
	if err != nil {
		return err
	}
	return s.sendPlayable(w, r, signal)
}

type previewLink struct {
	URL string `json:"url"`
}

func (s *server) previewDraft(w http.ResponseWriter, r *http.Request) error {
	token, err := s.drafts().Preview(r.Context(), experimentOf(r).ID)
	return reply(w, http.StatusCreated)(previewLink{origin(r) + sessionPath(token)}, err)
}

type publishRequest struct {
	Revision int `json:"revision" doc:"The revision that the caller has seen."`
}

func (s *server) publishDraft(w http.ResponseWriter, r *http.Request) error {
	var request publishRequest
	if err := readJSON(w, r, &request); err != nil {
		return err
	}
	return reply(w, http.StatusAccepted)(s.drafts().StartPublishing(r.Context(), experimentOf(r).ID, request.Revision))
}

func (s *server) getPublication(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.catalogue.DB.Publication(r.Context(), experimentOf(r).ID))
}

func (s *server) downloadArchive(w http.ResponseWriter, r *http.Request) error {
	id, version := experimentOf(r).ID, int(wholeNumber(r.URL.Query().Get("version")))
	offerFile(w, id+".zip", "application/zip")
	return s.stream(w, r, func(w io.Writer) error { return s.drafts().WriteArchive(r.Context(), w, id, version) })
}
