package session

import (
	"context"
	"math/rand/v2"
	"net/url"
	"strings"
	"time"

	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Arrival is someone at a link.
type Arrival struct {
	Link string
	// Query is that of the link's address, where a panel puts its participant's id.
	Query     url.Values
	Simulated bool
}

// Refusal is why a link takes no new subject. It is also the stem of the words that tell them.
type Refusal string

// The refusals.
const (
	paused    Refusal = "paused"
	closed    Refusal = "closed"
	full      Refusal = "full"
	noID      Refusal = "no_id"
	rigOnly   Refusal = "rig_only"
	withdrawn         = Refusal(Withdrawn)
)

func (r Refusal) Error() string {
	return map[Refusal]string{
		paused: "this test is paused", closed: "this link is closed", full: "this test has all the subjects that it needs",
		noID: "this link lacks the participant's id", withdrawn: "this participant has withdrawn",
		rigOnly: "this test runs only on a rig, from the console's Lab section",
	}[r]
}

// Door is what someone finds at a link.
type Door struct {
	Study *publish.Study
	Entry store.Entry
	// Token is that of their session, if the link names a participant who has one.
	Token string
	// Refusal is set if they have none and cannot start one.
	Refusal Refusal
}

// Knock looks at a link without taking a place.
func (s Service) Knock(ctx context.Context, a Arrival) (Door, error) {
	e, study, err := s.enrolment(ctx, a)
	if err != nil {
		return Door{}, err
	}
	v, err := s.DB.Vacancy(ctx, e)
	return Door{study, e.Entry, v.Token, refusal(e, v, study)}, err
}

// Enrol starts a session and returns its token, or returns that of the participant's session.
// If the link takes nobody, the error wraps a Refusal.
func (s Service) Enrol(ctx context.Context, a Arrival) (token string, err error) {
	e, study, err := s.enrolment(ctx, a)
	if err != nil {
		return "", err
	}
	e.Seed = rand.Int64N(1 << 53) // exact in any program that reads the export
	e.Plan = func(coverage func() map[trial.Draw]int) experiments.Plan { return study.Plan(uint64(e.Seed), coverage) }
	e.Admit = func(v store.Vacancy) error {
		if r := refusal(e, v, study); r != "" {
			return fault.New(fault.Conflict, "%w", r)
		}
		return nil
	}
	if token, err = s.DB.Enrol(ctx, e); fault.KindOf(err) == fault.TooMany {
		err = fault.New(fault.TooMany, "%w: %w", paused, err)
	}
	return token, err
}

func (s Service) enrolment(ctx context.Context, a Arrival) (store.Enrolment, *publish.Study, error) {
	at, err := s.DB.Entrance(ctx, a.Link)
	if err != nil {
		return store.Enrolment{}, nil, err
	}
	study, err := s.Study(ctx, at.ExperimentID, at.Version)
	if err != nil {
		return store.Enrolment{}, nil, err
	}
	if id := panelID(a.Query, at.Recruitment.Panel.Parameter); at.Entry == store.ByOpenLink && id != "" {
		at.Entry, at.Participant = store.ByPanel, id
	}
	if a.Simulated {
		at.Participant = "" // it must not use up a person's link
	}
	return store.Enrolment{
		ExperimentID: at.ExperimentID, Version: at.Version, Entry: at.Entry, Participant: at.Participant,
		Simulated: a.Simulated, Dropout: Dropout(study),
	}, study, nil
}

// Dropout is how long a subject keeps their place without answering.
func Dropout(study *publish.Study) time.Duration {
	return time.Duration(min(study.DropoutMinutes, 1e6) * float64(time.Minute))
}

// panelID is empty for a placeholder that the panel did not fill in, such as {{%PROLIFIC_PID%}}
// or %SURVEY_CODE%. Everyone with such a link would otherwise share one session.
func panelID(query url.Values, parameter string) string {
	id, err := fault.Line("the id", query.Get(parameter), 200)
	if err != nil || strings.ContainsAny(id, "{}[]<>%$\uFFFD") {
		return ""
	}
	return id
}

func refusal(e store.Enrolment, v store.Vacancy, study *publish.Study) Refusal {
	r := v.Recruitment
	open := map[store.Entry]bool{store.ByOpenLink: r.OpenLink, store.ByPanel: r.OpenLink, store.ByKiosk: r.Kiosk, store.ByPersonalLink: true}
	switch {
	case v.Token != "":
		return ""
	case v.Erased:
		return withdrawn
	case r.State == store.Closed || !open[e.Entry]:
		return closed
	case r.State == store.Paused:
		return paused
	case e.Simulated:
		return ""
	case study.Manifest.RigOnly:
		return rigOnly
	case r.Panel.Required && e.Entry == store.ByOpenLink:
		return noID
	case r.Quota > 0 && v.Held >= r.Quota:
		return full
	}
	return ""
}
