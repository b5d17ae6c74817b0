package experiments

import (
	"cmp"
	"slices"
	"sync"

	"auricle/experiments/trial"
)

// Step is a step of the flow that has pages.
type Step struct {
	// ID is unique. Name, which the export shows, is the same unless groups share it.
	ID, Name, Kind string
	trial.Step
}

// Steps lists the flow's steps in the file's order, without the groups that hold them.
func (e *Experiment) Steps() []Step { return e.steps }

// Step returns the step that planned a page.
func (e *Experiment) Step(page trial.Page) Step {
	return *find(e.steps, func(s Step) bool { return s.ID == page.Step })
}

// HasGroups reports whether the flow puts subjects into groups.
func (e *Experiment) HasGroups() bool { return len(e.groupNames()) > 0 }

func (e *Experiment) groupNames() (names []string) {
	walk(e.Flow, func(en *entry) {
		if g, ok := en.Step.(*groups); ok {
			names = g.names()
		}
	})
	return names
}

// Plan is one subject's session.
type Plan struct {
	Pages []trial.Page
	// Group is the subject's between-subject group, if the flow has any.
	Group string
	Draws []trial.Draw
}

// Plan lays out a session. The same seed and coverage give the same plan. Coverage counts
// the subjects who hold each balanced choice; it is called at most once, and only if the
// flow has such a choice.
func (e *Experiment) Plan(seed uint64, coverage func() map[trial.Draw]int) Plan {
	p := trial.NewPlanner(seed, sync.OnceValue(coverage))
	if names := e.groupNames(); len(names) > 0 {
		p.Group = names[p.Least("group", 1, len(names))[0]]
	}
	pages := e.placeInterludes(p, planAll(p, e.Flow))
	if volume := e.automaticVolume(); volume != nil {
		if first := slices.IndexFunc(pages, func(page trial.Page) bool { return len(page.Sounds) > 0 }); first >= 0 {
			// A method's introduction belongs with its trials.
			first = slices.IndexFunc(pages, func(page trial.Page) bool { return page.Step == pages[first].Step })
			pages = slices.Insert(pages, first, planAll(p, []entry{{Step: volume.Step, id: volume.ID}})...)
		}
	}
	return Plan{Pages: pages, Group: p.Group, Draws: p.Draws}
}

// The ID of the volume page that set_volume adds.
const automaticVolumeID = "set_volume"

func (e *Experiment) automaticVolume() *Step {
	return find(e.steps, func(s Step) bool { return s.ID == automaticVolumeID })
}

// View is what the subject may see of a planned page.
func (e *Experiment) View(page trial.Page) trial.View {
	step := e.Step(page)
	var v trial.View
	if method, ok := step.Step.(trial.Method); ok {
		v = trial.Present(method, page, e.words)
	} else {
		v = step.View(page, e.words)
	}
	v.Task, v.Title = cmp.Or(v.Task, step.Kind), cmp.Or(v.Title, e.Title)
	return v
}

// Judge checks an answer to a page and says what follows from it.
func (e *Experiment) Judge(page trial.Page, a trial.Answer) (trial.Outcome, error) {
	if err := e.View(page).Accept(a); err != nil {
		return trial.Outcome{}, err
	}
	if judge, ok := e.Step(page).Step.(trial.Judge); ok {
		return judge.Judge(page, a, e.words), nil
	}
	return trial.Outcome{}, nil
}
