package session

import (
	"context"
	"net/url"
	"strings"
	"time"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Withdrawn is the status of a session that has been erased.
const Withdrawn trial.Status = "withdrawn"

// KioskLinger is how long a kiosk shows a session's last page. After twice that, whoever sits
// there is taken to be someone else, and cannot withdraw it.
const KioskLinger = time.Minute

// Standing is what the pages around a session's own need to know.
type Standing struct {
	State
	Study   *publish.Study
	Subject string
	// Completion is empty until a person's session has ended.
	Completion store.Completion
	// KioskLink is set for a session at a kiosk.
	KioskLink   string
	MayWithdraw bool
	// Preview is set for a preview.
	Preview *Outline

	experimentID string
}

// Standing returns where a session stands.
func (s Service) Standing(ctx context.Context, token string) (Standing, error) {
	session, study, err := s.find(ctx, token, 0)
	if err != nil {
		return Standing{}, err
	}
	st := Standing{State: stateOf(session.Session, study), Study: study, Subject: session.Subject, experimentID: session.ExperimentID}
	if isPreview(token) {
		st.Preview, err = s.outline(ctx, token, study)
		return st, err
	}
	doors, err := s.DB.Doors(ctx, session.ExperimentID)
	st.MayWithdraw = session.Status != Withdrawn
	if session.Entry == store.ByKiosk {
		st.KioskLink = doors.KioskLink
		st.MayWithdraw = st.MayWithdraw && (session.Status == trial.Active || session.Idle < 2*KioskLinger)
	} else if !session.Simulated { // anyone can start a simulated session
		st.Completion = doors.Recruitment.Panel.Completion(session.Status)
		st.Completion.URL = strings.ReplaceAll(st.Completion.URL, "{id}", url.QueryEscape(panelParticipant(session.Session)))
	}
	return st, err
}

func panelParticipant(s store.Session) string {
	if s.Entry == store.ByPanel {
		return s.Participant
	}
	return ""
}

// Withdraw erases a session at its subject's wish. It is safe to repeat.
func (s Service) Withdraw(ctx context.Context, token string) error {
	st, err := s.Standing(ctx, token)
	switch {
	case err != nil || st.Status == Withdrawn:
		return err
	case !st.MayWithdraw:
		return fault.New(fault.Conflict, "this session cannot be withdrawn from here; the experimenter can erase it")
	}
	err = s.DB.Decide(ctx, st.experimentID, store.Decision{Subject: st.Subject, Action: store.Withdrew})
	if fault.KindOf(err) == fault.NotFound {
		return nil // another request got there first
	}
	return err
}
