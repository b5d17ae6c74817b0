// Package labs takes a subject through a session on a rig: it has them measured, renders their
// own sounds, and plays each page there without telling their browser what plays it.
package labs

import (
	"context"
	"math/rand/v2"
	"strings"

	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/agent/protocol"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/rigs"
	"auricle/internal/session"
	"auricle/internal/store"
)

// Service runs the sessions on rigs.
type Service struct {
	*publish.Catalogue
	Hub *rigs.Hub
}

// Start enrols a new subject in an experiment's current version, and seats them in a rig.
// The experimenter has chosen them, so neither the quota nor a closed link stands in the way.
func (s Service) Start(ctx context.Context, e store.Experiment, rigID int64) (store.Seat, error) {
	if e.Version == 0 {
		return store.Seat{}, fault.New(fault.Conflict, "this experiment has no published version\n  fix: publish it first")
	}
	study, err := s.Study(ctx, e.ID, e.Version)
	if err != nil {
		return store.Seat{}, err
	}
	rig, err := s.DB.Rig(ctx, rigID)
	if err != nil {
		return store.Seat{}, err
	}
	if lacks := needsOf(study, rig.Description).lacks; lacks != nil {
		return store.Seat{}, fault.New(fault.Invalid, "the rig %q lacks %s\n  fix: add that to the rig file, with the names that the experiment uses, and start the agent again",
			rig.Description.Name, strings.Join(lacks, ", "))
	}
	if err := s.silence(ctx, rigID); err != nil {
		return store.Seat{}, err
	}
	token, err := s.DB.Enrol(ctx, enrolment(study, e.ID))
	if err != nil {
		return store.Seat{}, err
	}
	id, err := s.DB.AddSeat(ctx, token, rig)
	if err == nil {
		err = s.DB.Occupy(ctx, id, false)
	}
	if err == nil {
		err = s.DB.Enqueue(ctx, RenderJob{id})
	}
	if err != nil {
		return store.Seat{}, err
	}
	return s.DB.Seat(ctx, id)
}

func enrolment(study *publish.Study, id string) store.Enrolment {
	seed := rand.Int64N(1 << 53)
	return store.Enrolment{
		ExperimentID: id, Version: study.Version, Entry: store.ByLab, Seed: seed, Dropout: session.Dropout(study),
		Admit: func(store.Vacancy) error { return nil },
		Plan: func(coverage func() map[trial.Draw]int) experiments.Plan {
			plan := study.Plan(uint64(seed), coverage)
			if study.LevelDBA != nil {
				return plan.WithoutVolumePage()
			}
			return plan
		},
	}
}

// silence takes a rig from its subject, and ends whatever it is doing.
func (s Service) silence(ctx context.Context, rigID int64) error {
	agent := s.Hub.Agent(rigID)
	status, err := protocol.Call(ctx, agent, protocol.GetStatus{})
	if err == nil {
		err = s.DB.TakeBack(ctx, rigID)
	}
	if err == nil {
		_, err = agent.Do(ctx, protocol.Cancel{})
	}
	if err == nil {
		_, err = agent.Do(ctx, protocol.Unload{Deck: status.Deck})
	}
	return err
}

// Head is the modelled listener that sits in a virtual rig for a subject. Each has their own.
func Head(seat store.Seat) int { return int(seat.ID) }

// prepare makes sure that the rig is still the one that a subject started on. A virtual rig
// forgets its listener when the agent stops, so it is told again.
func (s Service) prepare(ctx context.Context, seat store.Seat) (protocol.Status, error) {
	agent := s.Hub.Agent(seat.RigID)
	status, err := protocol.Call(ctx, agent, protocol.GetStatus{})
	switch now := status.Rig; {
	case err != nil:
	case now.RateHz != seat.Rig.RateHz || now.Virtual != seat.Rig.Virtual:
		err = fault.New(fault.Conflict, "the rig's device or sample rate has changed since this subject started\n  fix: put the rig file back as it was, or start a new subject")
	case now.Virtual:
		_, err = agent.Do(ctx, protocol.Simulate{Head: Head(seat)})
	}
	return status, err
}

// HandOver lets a subject's browser play on their rig, once their sounds are ready.
func (s Service) HandOver(ctx context.Context, seat store.Seat) error {
	if seat.Status != trial.Active {
		return fault.New(fault.Conflict, "this session has ended")
	}
	if err := s.render(ctx, seat); err != nil {
		return err
	}
	standing, err := s.Standing(ctx, seat)
	switch {
	case err != nil:
		return err
	case standing.Uncalibrated != nil:
		return fault.New(fault.Conflict, "the experiment asks for a level in dBA, but these are not calibrated: %s\n  fix: calibrate them first", strings.Join(standing.Uncalibrated, ", "))
	case seat.HandedOver:
		return nil
	}
	if err := s.silence(ctx, seat.RigID); err != nil {
		return err
	}
	return s.DB.Occupy(ctx, seat.ID, true)
}

// AtTablet returns the session that a rig's tablet should wait for or take up, if there is one.
func (s Service) AtTablet(ctx context.Context, link string) (*store.Seat, error) {
	rig, err := s.DB.RigWithTablet(ctx, link)
	if err != nil || rig.SessionID == 0 {
		return nil, err
	}
	seat, err := s.DB.Seat(ctx, rig.SessionID)
	return &seat, err
}
