package web

import (
	"math"
	"net/http"

	"auricle/internal/store"
	"auricle/internal/watch"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		r.page("GET "+experimentPage+"/watch", analyst, s.showWatch)
		r.page("GET "+experimentPage+"/subjects/{subject}", analyst, s.showSubject)
		r.page("POST "+experimentPage+"/subjects/{subject}/decisions", experimenter, s.decideByForm)

		r.api("GET "+experimentAPI+"/progress", analyst, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.watch.Summary(r.Context(), experimentOf(r).Experiment))
		}, operation{ID: "getProgress", Summary: "Counts of sessions, and the coverage of items", Response: watch.Summary{}})
		r.api("GET "+experimentAPI+"/subjects", analyst, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.watch.Subjects(r.Context(), experimentOf(r).Experiment, math.MaxInt))
		}, operation{ID: "listSubjects", Summary: "Every session, newest first", Response: []watch.Subject{}})
		r.api("GET "+experimentAPI+"/subjects/{subject}", analyst, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.watch.Detail(r.Context(), experimentOf(r).Experiment, param(r, "subject")))
		}, operation{ID: "getSubject", Summary: "One session, with its time on each page", Response: watch.Detail{}})
		r.api("POST "+experimentAPI+"/subjects/{subject}/decisions", experimenter, s.postDecision, operation{ID: "decide", Summary: "Exclude, restore or erase a subject", Request: decision{}})
		r.api("GET "+experimentAPI+"/decisions", analyst, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.catalogue.DB.Decisions(r.Context(), experimentOf(r).ID))
		}, operation{ID: "listDecisions", Summary: "The record of exclusions, erasures and withdrawals", Response: []store.Decision{}})
	})
}

type decision struct {
	Action store.Action `json:"action" enum:"excluded,restored,erased"`
	Reason string       `json:"reason" doc:"Required. It appears in the report."`
}

// watchedAtOnce keeps the live page light in a large study.
const watchedAtOnce = 200

func (s *server) showWatch(w http.ResponseWriter, r *http.Request) (err error) {
	e, limit := experimentOf(r), watchedAtOnce
	if r.URL.Query().Has("all") {
		limit = math.MaxInt
	}
	view := console.Watching{Granted: e}
	if view.Summary, err = s.watch.Summary(r.Context(), e.Experiment); err != nil {
		return err
	}
	if view.Subjects, err = s.watch.Subjects(r.Context(), e.Experiment, limit); err != nil {
		return err
	}
	if view.Decisions, err = s.catalogue.DB.Decisions(r.Context(), e.ID); err != nil {
		return err
	}
	if view.Outages, err = s.catalogue.Outages(r.Context(), e.ID); err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Watch(view))
}

func (s *server) showSubject(w http.ResponseWriter, r *http.Request) error {
	detail, err := s.watch.Detail(r.Context(), experimentOf(r).Experiment, param(r, "subject"))
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Subject(experimentOf(r), detail))
}

func (s *server) decide(r *http.Request, d decision) error {
	return s.watch.Decide(r.Context(), experimentOf(r).ID, store.Decision{Subject: param(r, "subject"), Action: d.Action, Reason: d.Reason, By: userOf(r).Name})
}

func (s *server) decideByForm(w http.ResponseWriter, r *http.Request) error {
	d := decision{store.Action(r.PostFormValue("decision")), r.PostFormValue("reason")}
	return doneUnless(w, r, s.decide(r, d), console.Path(experimentOf(r).ID)+"/watch", param(r, "subject")+" is "+string(d.Action)+".")
}

func (s *server) postDecision(w http.ResponseWriter, r *http.Request) error {
	var d decision
	if err := readExactJSON(w, r, &d); err != nil {
		return err
	}
	return noContent(w, s.decide(r, d))
}
