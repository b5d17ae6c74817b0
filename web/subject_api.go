package web

import (
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"auricle/experiments/trial"
	"auricle/internal/session"
	"auricle/internal/store"
	"auricle/web/internal/subject"
)

func init() {
	register(func(s *server, r *routes) {
		const path = "/api/v1/sessions/{token}"
		r.api("POST /api/v1/links/{link}/sessions", nobody, s.enrol, operation{ID: "enrol", Summary: "Start a session, or resume a participant's", Query: map[string]string{"PROLIFIC_PID": "A panel's participant id, under the name that the recruitment settings give."}, Request: enrolment{}, Status: http.StatusCreated, Response: enrolled{}})
		r.api("GET "+path, nobody, s.getState, operation{ID: "getState", Summary: "Where a session stands", Response: session.State{}})
		r.api("DELETE "+path, nobody, s.deleteSession, operation{ID: "withdraw", Summary: "Withdraw, erasing the session"})
		r.api("GET "+path+"/completion", nobody, s.getCompletion, operation{ID: "getCompletion", Summary: "The code and return address, which are empty until the session has ended", Response: store.Completion{}})
		r.api("GET "+path+"/pages/{page}", nobody, s.getPage, operation{ID: "getPage", Summary: "The current page or the next, blind", Response: blindPage{}})
		r.api("GET "+path+"/pages/{page}/sounds", nobody, s.getSounds, operation{ID: "getSounds", Summary: "All sounds of a page", Response: media("application/octet-stream")})
		r.api("PUT "+path+"/pages/{page}/answer", nobody, s.putAnswer, operation{ID: "putAnswer", Summary: "Answer the current page; safe to repeat", Request: trial.Answer{}, Response: session.Receipt{}})
	})
}

type enrolment struct {
	Simulated bool `json:"simulated,omitempty"`
}

type enrolled struct {
	Token string `json:"token"`
	session.State
}

type blindPage struct {
	View trial.View `json:"view"`
	HTML string     `json:"html"`
}

func (s *server) enrol(w http.ResponseWriter, r *http.Request) error {
	var request enrolment
	if err := readJSON(w, r, &request); err != nil {
		return err
	}
	token, err := s.sessions.Enrol(r.Context(), arrival(r, request.Simulated))
	if err != nil {
		return err
	}
	state, _, err := s.sessions.State(r.Context(), token)
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusCreated, enrolled{token, state})
}

func (s *server) getState(w http.ResponseWriter, r *http.Request) error {
	state, _, err := s.sessions.State(r.Context(), param(r, "token"))
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, state)
}

func (s *server) deleteSession(w http.ResponseWriter, r *http.Request) error {
	return noContent(w, s.sessions.Withdraw(r.Context(), param(r, "token")))
}

func (s *server) getCompletion(w http.ResponseWriter, r *http.Request) error {
	standing, err := s.sessions.Standing(r.Context(), param(r, "token"))
	return reply(w, http.StatusOK)(standing.Completion, err)
}

// pageNumber is -1, which no session has, for anything that is not a number.
func pageNumber(r *http.Request) int {
	n, err := strconv.Atoi(param(r, "page"))
	if err != nil {
		return -1
	}
	return n
}

func (s *server) getPage(w http.ResponseWriter, r *http.Request) error {
	shown, err := s.sessions.View(r.Context(), param(r, "token"), pageNumber(r))
	if err != nil {
		return err
	}
	var html strings.Builder
	if err := templ.Join(subject.Names(shown.Names), subject.Page(shown.View, shown.Words)).Render(r.Context(), &html); err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, blindPage{shown.View, html.String()})
}

func (s *server) getSounds(w http.ResponseWriter, r *http.Request) error {
	bundle, err := s.sessions.Sounds(r.Context(), param(r, "token"), pageNumber(r))
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Length", strconv.Itoa(bundle.Size()))
	w.Header().Set("Cache-Control", "no-store, no-transform")
	return s.stream(w, r, func(w io.Writer) error { return bundle.Send(r.Context(), w) })
}

func (s *server) putAnswer(w http.ResponseWriter, r *http.Request) error {
	var answer trial.Answer
	if err := readJSON(w, r, &answer); err != nil {
		return err
	}
	receipt, err := s.sessions.Answer(r.Context(), param(r, "token"), pageNumber(r), answer, r.UserAgent())
	if err != nil {
		return err
	}
	if receipt.OnRig {
		s.lab.Answered(r.Context(), param(r, "token"), pageNumber(r))
	}
	return sendJSON(w, http.StatusOK, receipt)
}
