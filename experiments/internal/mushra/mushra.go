// Package mushra is the multi-stimulus test with hidden reference and anchors, following ITU-R BS.1534-3.
package mushra

import (
	"cmp"
	"fmt"
	"slices"

	"auricle/experiments/trial"
)

// The recommendation's limit, counting the hidden reference and the anchors.
const maxSignals = 12

type step struct {
	trial.Grid
	Reference  string   `json:"reference" doc:"The condition that is the open and the hidden reference. Default: the material itself."`
	Anchors    []string `json:"anchors" enum:"low,mid" doc:"Copies of the reference to add, low-passed at 3.5 kHz (low) or 7 kHz (mid)."`
	Require100 bool     `json:"require_100" doc:"At least one sound of each trial must be rated 100."`
	trial.Lineup
	trial.Attributes
	trial.Block
}

// New returns the default settings.
func New() trial.Step {
	s := &step{Reference: trial.Reference, Require100: true, Lineup: trial.Blind(), Block: trial.NewBlock(trial.Switched())}
	s.Training = true
	return s
}

func (s *step) Check(c *trial.Checker) {
	sets := s.Sets(c, &s.Reference)
	most := 0
	for i := range sets {
		set := &sets[i]
		for j, anchor := range s.Anchors {
			generated := trial.Stimulus{Material: set.Material, Condition: s.Reference, Anchor: anchor}
			if anchor != "" && slices.ContainsFunc(set.Stimuli, func(o trial.Stimulus) bool { return o.RatedAs() == generated.RatedAs() }) {
				c.Problem(&s.Anchors[j], "there would be two sounds called "+generated.RatedAs(), "list each anchor once, and only if no condition has its name")
			}
			set.Stimuli = append(set.Stimuli, generated)
		}
		most = max(most, len(set.Stimuli)+1)
	}
	s.AtLeast(c, sets, 1)
	if most > maxSignals {
		c.Warn(&s.Conditions, fmt.Sprintf("a trial has %d sounds to rate; BS.1534-3 recommends at most %d", most, maxSignals),
			"split the conditions over two mushra steps")
	}
	s.Register(c, trial.PerMaterial(sets))
}

func (s *step) Plan(p *trial.Planner) []trial.Page {
	return s.Schedule(p, s.Sections(p, &s.Block, s.Items(p)), func(item trial.Item, _ int) trial.Page {
		// The hidden reference goes before the anchors.
		stimuli := slices.Insert(slices.Clone(item.Stimuli), len(item.Stimuli)-len(s.Anchors), item.Stimuli[0])
		return trial.Page{Sounds: s.Deal(p, stimuli, true)}
	})
}

func (s *step) View(page trial.Page, w trial.Words) trial.View {
	attribute := s.Of(page)
	slider := trial.Question{Input: trial.Slider, Min: new(0.0), Max: new(100.0), Step: 1, Banded: true, Labels: attribute.Labels}
	if slider.Labels == nil {
		slider.Labels = trial.GradeLabels(w, "quality")
	}
	hint := w("mushra_hint")
	if s.Require100 {
		hint = w("mushra_hint_100")
	}
	return trial.View{
		Title: cmp.Or(attribute.Title, s.Title, w("mushra_title")), Text: attribute.Definition, Hint: hint,
		Desk: true, Questions: s.Ask(page, slider), NeedsTop: s.Require100,
	}
}

func (s *step) Rows(page trial.Page, a trial.Answer) []trial.Row {
	rows := trial.RowForEach(page, a)
	for i, row := range rows {
		switch row.Condition {
		case s.Reference:
			rows[i].Columns["role"] = trial.Reference
		case trial.LowAnchor, trial.MidAnchor:
			rows[i].Columns["role"] = row.Condition
		}
	}
	return rows
}

func (s *step) Simulate(v trial.View, ear trial.Ear) map[string]string { return trial.RateEach(v, ear) }
