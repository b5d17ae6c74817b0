package web

import (
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/session"
	"auricle/internal/store"
	"auricle/web/internal/subject"
)

// sessionCookie is kept under the open link's path, and leads a browser back to its session.
const (
	sessionCookie        = "auricle_session"
	sessionCookieSeconds = 180 * 24 * 60 * 60
)

func init() {
	register(func(s *server, r *routes) {
		r.page("GET /t/{link}", nobody, s.showStart)
		r.page("POST /t/{link}", nobody, s.start)
		r.page("GET /s/{token}", nobody, s.showSession)
		r.page("GET /s/{token}/withdraw", nobody, s.showWithdraw)
		r.page("POST /s/{token}/withdraw", nobody, s.withdraw)
		r.page("POST /s/{token}/skip", nobody, s.skip)
	})
}

func arrival(r *http.Request, simulated bool) session.Arrival {
	return session.Arrival{Link: param(r, "link"), Query: r.URL.Query(), Simulated: simulated}
}

func (s *server) showStart(w http.ResponseWriter, r *http.Request) error {
	door, err := s.sessions.Knock(r.Context(), arrival(r, false))
	if err != nil {
		return err
	}
	taken := false
	if token := cookie(r, sessionCookie); token != "" && door.Entry == store.ByOpenLink {
		state, _, err := s.sessions.State(r.Context(), token)
		if err != nil && fault.KindOf(err) != fault.NotFound {
			return err
		}
		if taken = err == nil; state.Status == trial.Active || taken && door.Refusal != "" {
			door.Token = token
		}
	}
	switch {
	case door.Token != "":
		return redirect(w, r, sessionPath(door.Token))
	case door.Refusal != "":
		return sendPage(w, r, http.StatusOK, subject.Refused(frameOf(door.Study), door.Refusal))
	}
	return sendPage(w, r, http.StatusOK, subject.Start(frameOf(door.Study), taken, door.Entry == store.ByKiosk))
}

func (s *server) start(w http.ResponseWriter, r *http.Request) error {
	token, err := s.sessions.Enrol(r.Context(), arrival(r, false))
	if why, refused := errors.AsType[session.Refusal](err); refused {
		door, err := s.sessions.Knock(r.Context(), arrival(r, false))
		if err != nil {
			return err
		}
		return sendPage(w, r, http.StatusConflict, subject.Refused(frameOf(door.Study), why))
	} else if err != nil {
		return err
	}
	standing, err := s.sessions.Standing(r.Context(), token)
	if err != nil {
		return err
	}
	if standing.KioskLink == "" {
		setCookie(w, r, sessionCookie, token, SubjectPath(param(r, "link")), sessionCookieSeconds)
	}
	return redirect(w, r, sessionPath(token))
}

// returnAfter is how long the last page shows before it leads back to a panel.
const returnAfter = 5 * time.Second

func (s *server) showSession(w http.ResponseWriter, r *http.Request) error {
	token := param(r, "token")
	standing, err := s.sessions.Standing(r.Context(), token)
	switch {
	case err != nil:
		return err
	case standing.Status == trial.Active:
		return sendPage(w, r, http.StatusOK, subject.Frame(frameOf(standing.Study), token, standing))
	case cookie(r, tabletCookie) != "":
		refresh(w, session.KioskLinger, tabletPath(cookie(r, tabletCookie)))
	case standing.KioskLink != "":
		refresh(w, session.KioskLinger, SubjectPath(standing.KioskLink))
	case standing.Completion.URL != "" && standing.IdleSeconds < 60: // a later visit is for the code, or to withdraw
		refresh(w, returnAfter, standing.Completion.URL)
	}
	return sendPage(w, r, http.StatusOK, subject.End(frameOf(standing.Study), token, standing))
}

func refresh(w http.ResponseWriter, after time.Duration, url string) {
	w.Header().Set("Refresh", fmt.Sprintf("%.0f; url=%s", after.Seconds(), url))
}

func (s *server) showWithdraw(w http.ResponseWriter, r *http.Request) error {
	token := param(r, "token")
	standing, err := s.sessions.Standing(r.Context(), token)
	if err != nil {
		return err
	}
	if !standing.MayWithdraw {
		return redirect(w, r, sessionPath(token))
	}
	return sendPage(w, r, http.StatusOK, subject.Withdraw(frameOf(standing.Study), token))
}

func (s *server) withdraw(w http.ResponseWriter, r *http.Request) error {
	standing, err := s.sessions.Standing(r.Context(), param(r, "token"))
	if err == nil {
		err = s.sessions.Withdraw(r.Context(), param(r, "token"))
	}
	if err != nil {
		return err
	}
	if standing.KioskLink == "" {
		return redirect(w, r, sessionPath(param(r, "token")))
	}
	// The erased session no longer knows its kiosk.
	standing.Status, standing.MayWithdraw = session.Withdrawn, false
	refresh(w, session.KioskLinger, SubjectPath(standing.KioskLink))
	return sendPage(w, r, http.StatusOK, subject.End(frameOf(standing.Study), param(r, "token"), standing))
}

func (s *server) skip(w http.ResponseWriter, r *http.Request) error {
	page, err := strconv.Atoi(r.PostFormValue("page"))
	if err != nil {
		page = session.NextPage
	}
	if err := s.sessions.Skip(r.Context(), param(r, "token"), page); err != nil {
		return err
	}
	return redirect(w, r, sessionPath(param(r, "token")))
}

func frameOf(study *publish.Study) subject.Study {
	return subject.Study{Language: study.Language, Title: study.Title, Thanks: study.Thanks, Words: study.Words()}
}
