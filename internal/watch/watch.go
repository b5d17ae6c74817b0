// Package watch tells experimenters how their sessions are going, and carries out what they
// decide about subjects. All of it is read from the database, so any server can answer.
package watch

import (
	"context"
	"time"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/session"
	"auricle/internal/store"
)

// Service watches a catalogue's experiments.
type Service struct{ *publish.Catalogue }

// Subject is how one session is going.
type Subject struct {
	Name         string       `json:"subject"`
	Version      int          `json:"version"`
	Simulated    bool         `json:"simulated"`
	Entry        store.Entry  `json:"entry" enum:"open,panel,personal,kiosk,lab"`
	Participant  string       `json:"participant" doc:"The panel's id, or the personal link's label."`
	Group        string       `json:"group"`
	Status       trial.Status `json:"status" enum:"active,finished,declined,screened_out"`
	Away         bool         `json:"away" doc:"Active, but silent for longer than dropout_minutes."`
	PagesDone    int          `json:"pages_done"`
	Pages        int          `json:"pages"`
	Page         string       `json:"page" doc:"Where an active session is."`
	TrialSeconds *float64     `json:"median_trial_seconds"`
	Flags        []string     `json:"flags" doc:"The checks that were failed."`
	Excluded     string       `json:"excluded" doc:"The reason, or empty."`
	StartedAt    time.Time    `json:"started_at"`
	IdleSeconds  float64      `json:"idle_seconds"`
}

func (s Service) subject(ctx context.Context, p store.Progress, dropout time.Duration) (Subject, *publish.Study, error) {
	study, err := s.Study(ctx, p.ExperimentID, p.Version)
	if err != nil {
		return Subject{}, nil, err
	}
	subject := Subject{
		Name: p.Subject, Version: p.Version, Simulated: p.Simulated, Entry: p.Entry, Participant: p.Participant, Group: p.Group,
		Status: p.Status, Away: p.Status == trial.Active && p.Idle >= dropout, PagesDone: p.Position, Pages: p.Pages,
		TrialSeconds: p.TrialSeconds, Flags: p.Flags, Excluded: p.Excluded, StartedAt: p.StartedAt, IdleSeconds: p.Idle.Seconds(),
	}
	if p.Page != nil {
		subject.Page = session.Describe(study, *p.Page)
	}
	return subject, study, nil
}

// dropout is that of the current version, which the quota also goes by.
func (s Service) dropout(ctx context.Context, e store.Experiment) (time.Duration, error) {
	if e.Version == 0 {
		return 0, nil
	}
	study, err := s.Study(ctx, e.ID, e.Version)
	if err != nil {
		return 0, err
	}
	return session.Dropout(study), nil
}

// Subjects lists the sessions that last answered, up to a limit, newest first.
func (s Service) Subjects(ctx context.Context, e store.Experiment, limit int) ([]Subject, error) {
	dropout, err := s.dropout(ctx, e)
	if err != nil {
		return nil, err
	}
	rows, err := s.DB.Progresses(ctx, e.ID, limit)
	subjects := make([]Subject, len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		subjects[i], _, err = s.subject(ctx, rows[i], dropout)
	}
	return subjects, err
}

// Census counts an experiment's sessions.
func (s Service) Census(ctx context.Context, e store.Experiment) (store.Census, error) {
	dropout, err := s.dropout(ctx, e)
	if err != nil {
		return store.Census{}, err
	}
	return s.DB.Census(ctx, e.ID, dropout)
}

// Summary is how an experiment is going.
type Summary struct {
	Census   store.Census     `json:"census"`
	Coverage []store.Coverage `json:"coverage" doc:"Of the current version."`
	// Simulated is as in the report: simulated listeners stand in only while there is no person.
	Simulated bool `json:"coverage_is_simulated" doc:"True while only simulated listeners have started."`
}

// Summary counts sessions and their ratings of each item.
func (s Service) Summary(ctx context.Context, e store.Experiment) (sum Summary, err error) {
	dropout, err := s.dropout(ctx, e)
	if err == nil {
		sum.Census, err = s.DB.Census(ctx, e.ID, dropout)
	}
	if err == nil {
		sum.Simulated = sum.Census.Started == 0 && sum.Census.Simulated > 0
		sum.Coverage, err = s.DB.Coverage(ctx, e.ID, dropout, e.Version, sum.Simulated)
	}
	return sum, err
}

// Detail is a subject with each page that they have answered.
type Detail struct {
	Subject
	Visits []Visit `json:"visits"`
}

// Visit is an answered page.
type Visit struct {
	Page       string    `json:"page"`
	Seconds    float64   `json:"seconds"`
	ReceivedAt time.Time `json:"received_at"`
}

// Detail finds one subject.
func (s Service) Detail(ctx context.Context, e store.Experiment, name string) (Detail, error) {
	dropout, err := s.dropout(ctx, e)
	if err != nil {
		return Detail{}, err
	}
	p, err := s.DB.Progress(ctx, e.ID, name)
	if err != nil {
		return Detail{}, err
	}
	subject, study, err := s.subject(ctx, p, dropout)
	if err != nil {
		return Detail{}, err
	}
	visits, err := s.DB.Visits(ctx, p.ID)
	d := Detail{subject, make([]Visit, len(visits))}
	for i, v := range visits {
		d.Visits[i] = Visit{session.Describe(study, v.Page), v.Seconds, v.ReceivedAt}
	}
	return d, err
}

// Decide excludes, restores or erases a subject. Each needs a reason.
func (s Service) Decide(ctx context.Context, experimentID string, d store.Decision) (err error) {
	if d.Action != store.Excluded && d.Action != store.Restored && d.Action != store.Erased {
		return fault.New(fault.Invalid, "%q is not an action\n  fix: use excluded, restored or erased", d.Action)
	}
	if d.Reason, err = fault.Line("the reason", d.Reason, 500); err != nil {
		return err
	}
	return s.DB.Decide(ctx, experimentID, d)
}
