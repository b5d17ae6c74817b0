package session

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Receipt acknowledges an answer, which by then is committed.
type Receipt struct {
	State
	Feedback string `json:"feedback,omitempty"`
}

// Answer stores the answer to a session's current page. Sending it again gives a receipt
// again; sending another answer to the same page is a conflict, and the first one stands.
func (s Service) Answer(ctx context.Context, token string, page int, a trial.Answer, browser string) (Receipt, error) {
	session, study, err := s.open(ctx, token, page)
	if err != nil {
		return Receipt{}, err
	}
	if session.Page == nil {
		return Receipt{}, fault.New(fault.NotFound, "this session has no page %d", page)
	}
	a = storable(a, *session.Page)
	outcome, err := study.Judge(*session.Page, a)
	if err != nil {
		return Receipt{}, fault.New(fault.Invalid, "%w", err)
	}
	if isPreview(token) {
		next, err := s.answerPreview(ctx, token, session.Session, page, outcome)
		return Receipt{stateOf(next, study), outcome.Feedback}, err
	}
	if session.Status == trial.Active && page == session.Position {
		if err := rested(session, study); err != nil {
			return Receipt{}, err
		}
		next := after(session.Session, outcome)
		saved, err := s.DB.SaveAnswer(ctx, store.Answer{Page: page, Answer: a, Browser: storableText(browser[:min(len(browser), 512)])}, next)
		if saved || err != nil {
			return Receipt{stateOf(next, study), outcome.Feedback}, err
		}
	}
	state, err := s.repeated(ctx, token, session.ID, page, a)
	return Receipt{state, outcome.Feedback}, err
}

// repeated accepts an answer that is not to the current page only if it is the one already stored.
func (s Service) repeated(ctx context.Context, token string, sessionID int64, page int, a trial.Answer) (State, error) {
	stored, err := s.DB.Answer(ctx, sessionID, page)
	switch {
	case fault.KindOf(err) == fault.NotFound:
		return State{}, fault.New(fault.Conflict, "this session is not at page %d", page)
	case err != nil:
		return State{}, err
	case !maps.Equal(stored.Values, a.Values):
		return State{}, fault.New(fault.Conflict, "page %d already has another answer, which stands", page)
	}
	state, _, err := s.State(ctx, token)
	return state, err
}

// rested holds people to a timed break, give or take the clocks of browser and server.
func rested(session store.SessionPage, study *publish.Study) error {
	wait := time.Duration(study.View(*session.Page).WaitSeconds * float64(time.Second))
	if !session.Simulated && session.Idle+time.Second < wait {
		return fault.New(fault.Invalid, "the break lasts %s", wait)
	}
	return nil
}

func after(s store.Session, o trial.Outcome) store.Session {
	if o.PeopleOnly && s.Simulated {
		o = trial.Outcome{}
	}
	s.Position, s.Idle = s.Position+1+o.Skip, 0
	if o.Flag != "" && !slices.Contains(s.Flags, o.Flag) {
		s.Flags = append(s.Flags, o.Flag)
	}
	if o.VolumeDB != nil {
		s.VolumeDB = *o.VolumeDB
	}
	if o.End != "" {
		s.Status = o.End
	} else if s.Position >= s.Pages {
		s.Status = trial.Finished
	}
	return s
}

// storable keeps an answer from being refused for what Postgres cannot hold: the NUL
// character, which can arrive in pasted text. It also drops counts for slots that the page lacks.
func storable(a trial.Answer, page trial.Page) trial.Answer {
	for id, value := range a.Values {
		a.Values[id] = storableText(value)
	}
	for i, e := range a.Events {
		a.Events[i].Action, a.Events[i].Slot = storableText(e.Action), storableText(e.Slot)
	}
	unknown := func(slot string, _ int) bool {
		return !slices.ContainsFunc(page.Sounds, func(s trial.Sound) bool { return s.Slot == slot })
	}
	maps.DeleteFunc(a.Plays, unknown)
	maps.DeleteFunc(a.ListenedMS, unknown)
	return a
}

func storableText(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}
