package experiments

import (
	"fmt"

	"auricle/experiments/trial"
)

// Limits on what a file defines.
const (
	maxMaterials  = 5000 // scenes included
	maxConditions = 1000
	maxStimuli    = 20_000
	maxFlowSteps  = 1000
)

// checkSize comes before the other checks, whose work grows with the products of these numbers.
func (e *Experiment) checkSize() bool {
	materials, stimuli, steps := len(e.Materials)+len(e.Scenes), 0, 0
	for _, c := range e.Conditions {
		if c.Files != nil {
			stimuli += len(c.Files)
		} else {
			stimuli += materials
		}
	}
	walk(e.Flow, func(*entry) { steps++ })
	for _, limit := range []struct {
		place       any
		what        string
		count, most int
	}{
		{&e.Materials, "materials and scenes", materials, maxMaterials},
		{&e.Conditions, "conditions", len(e.Conditions), maxConditions},
		{&e.Conditions, "pairings of a material and a condition", stimuli, maxStimuli},
		{&e.Flow, "steps in its flow", steps, maxFlowSteps},
	} {
		if limit.count > limit.most {
			e.problem(e.line(limit.place), fmt.Sprintf("the experiment has %d %s, and the limit is %d", limit.count, limit.what, limit.most), "split it into several experiments")
			return false
		}
	}
	return true
}

// checkPages plans every step once, whichever group or pick it belongs to.
func (e *Experiment) checkPages() {
	if len(e.problems) > 0 {
		return // such a flow cannot be planned
	}
	p, pages := trial.NewPlanner(1, func() map[trial.Draw]int { return nil }), 0
	walk(e.Flow, func(en *entry) {
		if _, holdsSteps := en.Step.(container); holdsSteps || len(e.problems) > 0 {
			return
		}
		planned := en.Step.Plan(p)
		e.checkBreaks(en, planned)
		if pages += len(planned); p.Overrun || pages > trial.MaxPages {
			e.problem(e.line(en), fmt.Sprintf("with %s, the flow has over %d pages", en.id, trial.MaxPages), "use fewer repetitions, or give each subject a share of the items with pick")
		}
	})
}
