// Package session takes a subject through an experiment: it enrols them, hands out blind
// pages and their sounds, and stores each answer before acknowledging it.
package session

import (
	"context"
	"math"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Service runs the sessions of a catalogue's experiments.
type Service struct{ *publish.Catalogue }

// State is what a subject's browser knows of its session.
type State struct {
	Status trial.Status `json:"status"`
	// Position is the page to answer next, of Pages, from 0.
	Position   int     `json:"position"`
	Pages      int     `json:"pages"`
	VolumeDB   float64 `json:"volume_db"`
	SampleRate int     `json:"sample_rate"`
	// IdleSeconds is the time since the last answer, which counts towards a break.
	IdleSeconds float64 `json:"idle_seconds"`
	// OnRig says that a rig plays the sounds, and the browser gets none.
	OnRig bool `json:"on_rig,omitempty"`
}

func stateOf(s store.Session, study *publish.Study) State {
	return State{s.Status, s.Position, s.Pages, s.VolumeDB, study.Manifest.SampleRate, s.Idle.Seconds(), s.Entry == store.ByLab}
}

// State returns where a session stands, and its study.
func (s Service) State(ctx context.Context, token string) (State, *publish.Study, error) {
	session, study, err := s.find(ctx, token, 0)
	if err != nil {
		return State{}, nil, err
	}
	return stateOf(session.Session, study), study, nil
}

// Shown is a page as its subject may see it.
type Shown struct {
	trial.View
	Words trial.Words
	// Names is empty, but for a preview.
	Names []Name
}

// View returns a session's current page, or its next.
func (s Service) View(ctx context.Context, token string, page int) (Shown, error) {
	session, study, err := s.upcoming(ctx, token, page)
	if err != nil {
		return Shown{}, err
	}
	shown := Shown{View: study.View(*session.Page), Words: study.Words()}
	if isPreview(token) {
		shown.Names = names(*session.Page, shown.View)
	}
	return shown, nil
}

// find looks a token up: it is a session's, an erased session's or a preview's.
func (s Service) find(ctx context.Context, token string, page int) (store.SessionPage, *publish.Study, error) {
	if isPreview(token) {
		return s.findPreview(ctx, token, page)
	}
	session, err := s.DB.SessionPage(ctx, token, int32(min(max(page, -1), math.MaxInt32)))
	if fault.KindOf(err) == fault.NotFound {
		session.Session, err = s.DB.ErasedSession(ctx, token)
		session.Status = Withdrawn
	}
	if err != nil {
		return session, nil, err
	}
	study, err := s.Study(ctx, session.ExperimentID, session.Version)
	return session, study, err
}

// open is find for a session that must still exist.
func (s Service) open(ctx context.Context, token string, page int) (store.SessionPage, *publish.Study, error) {
	session, study, err := s.find(ctx, token, page)
	if err == nil && session.Status == Withdrawn {
		err = fault.New(fault.Gone, "this session has been erased")
	}
	return session, study, err
}

// upcoming opens the current page, or the next, which the browser loads ahead.
func (s Service) upcoming(ctx context.Context, token string, page int) (store.SessionPage, *publish.Study, error) {
	session, study, err := s.open(ctx, token, page)
	switch {
	case err != nil:
	case session.Page == nil:
		err = fault.New(fault.NotFound, "this session has no page %d", page)
	case session.Status != trial.Active || page < session.Position || page > session.Position+1:
		err = fault.New(fault.Conflict, "this session is not at page %d", page)
	}
	return session, study, err
}
