package web

import (
	"net/http"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/web/internal/subject"
)

// sessionCookie is kept under the link's path, and leads a browser back to its session.
const (
	sessionCookie        = "auricle_session"
	sessionCookieSeconds = 180 * 24 * 60 * 60
)

func init() {
	register(func(s *server, r *routes) {
		r.page("GET /t/{link}", nobody, s.showStart)
		r.page("POST /t/{link}", nobody, s.start)
		r.page("GET /s/{token}", nobody, s.showSession)
	})
}

func (s *server) showStart(w http.ResponseWriter, r *http.Request) error {
	study, err := s.sessions.StudyAt(r.Context(), param(r, "link"))
	if err != nil {
		return err
	}
	token := cookie(r, sessionCookie)
	state, _, err := s.sessions.State(r.Context(), token)
	if err != nil && fault.KindOf(err) != fault.NotFound {
		return err
	}
	if state.Status == trial.Active {
		return redirect(w, r, "/s/"+token)
	}
	return sendPage(w, r, http.StatusOK, subject.Start(frameOf(study), err == nil))
}

func (s *server) start(w http.ResponseWriter, r *http.Request) error {
	token, err := s.sessions.Enrol(r.Context(), param(r, "link"), false)
	if err != nil {
		return err
	}
	setCookie(w, r, sessionCookie, token, SubjectPath(param(r, "link")), sessionCookieSeconds)
	return redirect(w, r, "/s/"+token)
}

func (s *server) showSession(w http.ResponseWriter, r *http.Request) error {
	token := param(r, "token")
	state, study, err := s.sessions.State(r.Context(), token)
	if err != nil {
		return err
	}
	if state.Status != trial.Active {
		return sendPage(w, r, http.StatusOK, subject.End(frameOf(study), state.Status))
	}
	return sendPage(w, r, http.StatusOK, subject.Frame(frameOf(study), "/api/v1/sessions/"+token, state))
}

func frameOf(study *publish.Study) subject.Study {
	return subject.Study{Language: study.Language, Title: study.Title, Thanks: study.Thanks, Words: study.Words()}
}
