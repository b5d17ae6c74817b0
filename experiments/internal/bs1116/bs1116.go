// Package bs1116 is the triple-stimulus test with hidden reference for small impairments,
// following ITU-R BS.1116-3.
package bs1116

import (
	"cmp"
	"math"

	"auricle/experiments/trial"
)

type step struct {
	trial.Grid
	Reference string `json:"reference" doc:"The condition that is the open and the hidden reference. Default: the material itself."`
	trial.Attributes
	trial.Block
}

// New returns the default settings.
func New() trial.Step {
	s := &step{Reference: trial.Reference, Block: trial.NewBlock(trial.Switched(), "grade", "reference_grade")}
	s.Training = true
	s.FadeMS = 20 // a switch takes 40 ms in all
	return s
}

func (s *step) Check(c *trial.Checker) {
	sets := s.Sets(c, &s.Reference)
	s.AtLeast(c, sets, 1)
	s.Register(c, trial.PerStimulus(sets))
}

// The recommendation calls the open reference A, so the hidden pair are B and C.
var slots = [2]string{"B", "C"}

func (s *step) Plan(p *trial.Planner) []trial.Page {
	return s.Schedule(p, s.Sections(p, &s.Block, s.Items(p)), func(item trial.Item, turn int) trial.Page {
		return trial.Page{Key: slots[turn%2], Sounds: []trial.Sound{
			{Slot: trial.ReferenceSlot, Stimulus: item.Stimuli[0]},
			{Slot: slots[0], Stimulus: item.Stimuli[turn%2]},
			{Slot: slots[1], Stimulus: item.Stimuli[1-turn%2]},
		}}
	})
}

func (s *step) View(page trial.Page, w trial.Words) trial.View {
	attribute := s.Of(page)
	slider := trial.Question{Input: trial.Slider, Min: new(1.0), Max: new(5.0), Step: 0.1, Labels: attribute.Labels}
	if slider.Labels == nil {
		slider.Labels = trial.GradeLabels(w, "impairment")
	}
	return trial.View{
		Title: cmp.Or(attribute.Title, s.Title, w("mushra_title")), Text: attribute.Definition, Hint: w("bs1116_hint"),
		Desk: true, Questions: trial.ForEach(page.Hidden(), slider), NeedsTop: true,
	}
}

// Rows gives the difference grade: the object's grade minus the hidden reference's.
func (s *step) Rows(page trial.Page, a trial.Answer) []trial.Row {
	object := slots[0]
	if object == page.Key {
		object = slots[1]
	}
	return []trial.Row{{
		Condition: page.Sound(object).Condition, Slot: object,
		Score:   math.Round(10*(a.Number(object)-a.Number(page.Key))) / 10,
		Columns: map[string]string{"grade": a.Values[object], "reference_grade": a.Values[page.Key]},
	}}
}

func (s *step) Simulate(v trial.View, ear trial.Ear) map[string]string { return trial.RateEach(v, ear) }
