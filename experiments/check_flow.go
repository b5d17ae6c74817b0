package experiments

import (
	"cmp"
	"fmt"
	"slices"

	"auricle/analysis/textfile"
	"auricle/experiments/internal/pages"
	"auricle/experiments/trial"
)

func (e *Experiment) checkFlow(c *trial.Checker) {
	e.nameSteps(c)
	// Methods go first, so that the first stimulus in use is one of theirs.
	for _, methods := range []bool{true, false} {
		walk(e.Flow, func(en *entry) {
			if _, method := en.Step.(trial.Method); method == methods && !c.Overrun {
				c.StepID = en.id
				e.reportAt(c, e.line(en))
				en.Step.Check(c)
			}
		})
	}
	e.reportAt(c, 0)
	e.checkGroups(c)
	if e.SetVolume && !slices.ContainsFunc(e.steps, func(s Step) bool { return s.Kind == "volume" }) {
		volume := pages.NewVolume()
		volume.Check(c)
		e.steps = append(e.steps, Step{automaticVolumeID, automaticVolumeID, "volume", volume})
	}
	e.checkPages()
	if len(e.stimuli) == 0 {
		e.useGrid(c)
	}
	firstUse := map[string]int{}
	for i, s := range slices.Backward(e.stimuli) {
		firstUse[s.Material] = i
	}
	slices.SortStableFunc(e.stimuli, func(a, b trial.Stimulus) int { return firstUse[a.Material] - firstUse[b.Material] })
	for i, condition := range e.Conditions {
		if len(e.problems) == 0 && !slices.ContainsFunc(e.stimuli, func(s trial.Stimulus) bool { return s.Condition == condition.Name }) {
			c.Warn(&e.Conditions[i], fmt.Sprintf("no step uses condition %q, so it is neither checked nor rendered", condition.Name), "add it to a step, or remove it")
		}
	}
}

// ids holds the IDs that are taken.
type ids map[string]bool

// claim takes a name, numbered from 2 on if it is not free.
func (taken ids) claim(name, separator string) string {
	id := name
	for n := 2; taken[id]; n++ {
		id = fmt.Sprint(name, separator, n)
	}
	taken[id] = true
	return id
}

// nameSteps gives each entry an ID: its own, or its kind, numbered from the second on.
func (e *Experiment) nameSteps(c *trial.Checker) {
	taken := e.claimIDs(c)
	walk(e.Flow, func(en *entry) {
		if en.id == "" {
			en.id = taken.claim(en.Kind, "_")
		}
		name := cmp.Or(en.name, en.id)
		if _, method := en.Step.(trial.Method); method && !slices.Contains(c.Methods, name) {
			c.Methods = append(c.Methods, name)
		}
		if _, holdsSteps := en.Step.(container); !holdsSteps {
			e.steps = append(e.steps, Step{en.id, name, en.Kind, en.Step})
		}
	})
}

// claimIDs takes the IDs that the file gives. Steps of one method may share one, which stays
// their name, so that the report takes them together.
func (e *Experiment) claimIDs(c *trial.Checker) ids {
	taken := ids{automaticVolumeID: true}
	kindOf := map[string]string{}
	walk(e.Flow, func(en *entry) {
		method, ok := en.Step.(trial.Method)
		if !ok || method.Shared().ID == "" {
			return
		}
		en.name = method.Shared().ID
		if taken[en.name] && kindOf[en.name] != en.Kind {
			c.Problem(&method.Shared().ID, fmt.Sprintf("another step has the id %q", en.name), "only steps of one method can share an id; rename one")
		}
		en.id, kindOf[en.name] = taken.claim(en.name, "/"), en.Kind
	})
	return taken
}

// checkBreaks warns of a break during which subjects would count as having dropped out.
func (e *Experiment) checkBreaks(en *entry, planned []trial.Page) {
	i := slices.IndexFunc(planned, func(page trial.Page) bool { return page.Kind == trial.Break || en.Kind == "break" })
	if i < 0 {
		return
	}
	page := planned[i]
	page.Step = en.id
	if minutes := e.View(page).WaitSeconds / 60; minutes >= e.DropoutMinutes {
		e.warn(e.line(en), fmt.Sprintf("a break lasts %.0f minutes, but a subject's place is offered to others after %g", minutes, e.DropoutMinutes),
			"raise dropout_minutes")
	}
}

func (e *Experiment) checkGroups(c *trial.Checker) {
	var first []string
	walk(e.Flow, func(en *entry) {
		g, ok := en.Step.(*groups)
		switch {
		case ok && first == nil:
			first = g.names()
		case ok && !slices.Equal(first, g.names()):
			c.Problem(en, "a subject stays in one group, so every groups step needs the same groups", fmt.Sprintf("list %q, in that order", first))
		}
	})
}

// useGrid takes every material in every condition, for a file that is only there to be rendered.
func (e *Experiment) useGrid(c *trial.Checker) {
	for _, material := range slices.Concat(c.Materials, c.Scenes) {
		for _, condition := range append([]string{trial.Reference}, c.Conditions...) {
			if s := (trial.Stimulus{Material: material, Condition: condition}); e.exists(s) {
				c.Use(s)
			}
		}
	}
}

// CheckRunnable reports an experiment that can be rendered but gives subjects nothing to do.
func (e *Experiment) CheckRunnable() textfile.Problems {
	if slices.ContainsFunc(e.steps, func(s Step) bool { return s.ID != automaticVolumeID }) || len(e.problems) > 0 && e.Flow != nil {
		return nil
	}
	return textfile.Problems{{File: e.file, Line: e.line(&e.Flow), Cause: "the experiment has no flow, so subjects would have nothing to do",
		Fix: "add one, as in \"flow: [mushra: {anchors: [low, mid]}]\""}}
}
