package session

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"time"

	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/internal/store"
)

const (
	previewLasts  = 24 * time.Hour
	previewPrefix = "preview-" // no session's token has a hyphen
)

func isPreview(token string) bool { return strings.HasPrefix(token, previewPrefix) }

// Preview renders a draft of an experiment and returns a token that works for a day wherever a
// session's does. Its pages name their sounds and can be skipped, and no answer is stored.
// If the draft is at fault, the error is a textfile.Problems. Progress may be nil.
func (s Service) Preview(ctx context.Context, experimentID string, d render.Draft, progress func(stage string, done, total int)) (token string, err error) {
	renderer := render.Renderer{Store: s.Audio, Progress: progress}
	e, manifest, err := renderer.Prepare(ctx, d, true)
	if err == nil {
		err = renderer.Encode(ctx, manifest)
	}
	if err != nil {
		return "", err
	}
	plan := e.Plan(rand.Uint64(), func() map[trial.Draw]int { return map[trial.Draw]int{} })
	if len(plan.Pages) == 0 {
		return "", fault.New(fault.Invalid, "the group %q has no pages to preview", plan.Group)
	}
	p := store.Preview{ExperimentID: experimentID, FileName: filepath.Base(d.Name), Source: d.Source, Plan: plan.Pages}
	if p.Manifest, err = json.Marshal(manifest); err != nil {
		return "", err
	}
	token = previewPrefix + store.NewToken()
	return token, s.DB.AddPreview(ctx, token, p, previewLasts)
}

// findPreview presents a preview as a session. It is marked as simulated, which waives breaks.
func (s Service) findPreview(ctx context.Context, token string, page int) (session store.SessionPage, _ *publish.Study, _ error) {
	p, err := s.DB.Preview(ctx, token)
	if err != nil {
		return session, nil, err
	}
	e, problems := experiments.Parse(p.FileName, p.Source)
	if e == nil {
		return session, nil, fmt.Errorf("a preview of %s cannot be opened: %w", p.ExperimentID, problems)
	}
	session.Session = store.Session{ExperimentID: p.ExperimentID, Simulated: true, Position: p.Position, Pages: len(p.Plan), Status: p.Status, VolumeDB: p.VolumeDB}
	if page >= 0 && page < len(p.Plan) {
		session.Page = &p.Plan[page]
	}
	study := &publish.Study{Experiment: e}
	return session, study, json.Unmarshal(p.Manifest, &study.Manifest)
}

// answerPreview moves on as a session would, and keeps nothing of the answer.
func (s Service) answerPreview(ctx context.Context, token string, session store.Session, page int, o trial.Outcome) (store.Session, error) {
	switch {
	case page < session.Position:
		return session, nil
	case page > session.Position:
		return session, fault.New(fault.Conflict, "this preview is not at page %d", page)
	}
	next := after(session, o)
	return next, s.DB.MovePreview(ctx, token, next)
}

// NextPage asks Skip for the page after the current one.
const NextPage = -1

// Skip takes a preview to any of its pages, or past the last to its end.
func (s Service) Skip(ctx context.Context, token string, page int) error {
	session, _, err := s.findPreview(ctx, token, 0)
	if err != nil {
		return err
	}
	if page < 0 {
		page = session.Position + 1
	}
	session.Position, session.Status = page, trial.Active
	if page >= session.Pages {
		session.Position, session.Status = session.Pages, trial.Finished
	}
	return s.DB.MovePreview(ctx, token, session.Session)
}

// Outline lists a preview's pages.
type Outline struct {
	ExperimentID string
	Pages        []string
}

func (s Service) outline(ctx context.Context, token string, study *publish.Study) (*Outline, error) {
	p, err := s.DB.Preview(ctx, token)
	o := &Outline{ExperimentID: p.ExperimentID}
	for _, page := range p.Plan {
		o.Pages = append(o.Pages, Describe(study, page))
	}
	return o, err
}

// Describe names a planned page for an experimenter, as in "mushra: trial 2 of 12, jazz".
func Describe(study *publish.Study, page trial.Page) string {
	text := study.Step(page).Kind
	if page.Kind != trial.Plain {
		text += ": " + string(page.Kind)
	}
	if page.Of > 1 {
		text += fmt.Sprintf(" %d of %d", page.Number, page.Of)
	}
	if page.Item != "" {
		text += ", " + page.Trial()
	}
	return text
}

// Name says what is behind one of a preview's buttons.
type Name struct{ Label, Material, Condition string }

func names(page trial.Page, view trial.View) []Name {
	var all []Name
	for _, button := range view.Sounds {
		if sound := page.Sound(button.Slot); sound.Material != "" {
			all = append(all, Name{button.Label, sound.Material, sound.RatedAs()})
		}
	}
	return all
}
