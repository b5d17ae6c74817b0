// Package session takes a subject through an experiment: it enrols them, hands out blind
// pages and their sounds, and stores each answer before acknowledging it.
package session

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"auricle/experiments"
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
}

func stateOf(s store.Session, study *publish.Study) State {
	return State{s.Status, s.Position, s.Pages, s.VolumeDB, study.Manifest.SampleRate, s.Idle.Seconds()}
}

// StudyAt returns the version that a link gives to new subjects.
func (s Service) StudyAt(ctx context.Context, link string) (*publish.Study, error) {
	e, err := s.DB.ExperimentByLink(ctx, link)
	if err != nil {
		return nil, err
	}
	return s.Study(ctx, e.ID, e.Version)
}

// Enrol starts a session and returns its token.
func (s Service) Enrol(ctx context.Context, link string, simulated bool) (token string, err error) {
	study, err := s.StudyAt(ctx, link)
	if err != nil {
		return "", err
	}
	seed := rand.Int64N(1 << 53) // exact in any program that reads the export
	return s.DB.Enrol(ctx, store.Enrolment{
		ExperimentID: study.ID, Version: study.Version, Simulated: simulated, Seed: seed,
		Dropout: time.Duration(min(study.DropoutMinutes, 1e6) * float64(time.Minute)),
		Plan:    func(coverage func() map[trial.Draw]int) experiments.Plan { return study.Plan(uint64(seed), coverage) },
	})
}

// State returns where a session stands, and its study.
func (s Service) State(ctx context.Context, token string) (State, *publish.Study, error) {
	session, study, err := s.open(ctx, token, 0)
	if err != nil {
		return State{}, nil, err
	}
	return stateOf(session.Session, study), study, nil
}

// View returns a page as the subject may see it, with the words of its study.
func (s Service) View(ctx context.Context, token string, page int) (trial.View, trial.Words, error) {
	session, study, err := s.upcoming(ctx, token, page)
	if err != nil {
		return trial.View{}, nil, err
	}
	return study.View(*session.Page), study.Words(), nil
}

func (s Service) open(ctx context.Context, token string, page int) (store.SessionPage, *publish.Study, error) {
	session, err := s.DB.SessionPage(ctx, token, int32(min(max(page, -1), math.MaxInt32)))
	if err != nil {
		return session, nil, err
	}
	study, err := s.Study(ctx, session.ExperimentID, session.Version)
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
