// Package tagging asks how well an effect marks a sound as virtual, and at what cost.
// Its four questions, q1 to q4, make up the tagging grade.
package tagging

import (
	"cmp"

	"auricle/experiments/trial"
)

type step struct {
	trial.Grid
	Reference string `json:"reference" doc:"The condition that is the original. Default: the material itself."`
	trial.Block
}

// New returns the default settings.
func New() trial.Step {
	return &step{Reference: trial.Reference, Block: trial.NewBlock(trial.Once(trial.ListenStart), "sample", "question", "answer", "original")}
}

func (s *step) Check(c *trial.Checker) {
	sets := s.Sets(c, &s.Reference)
	s.AtLeast(c, sets, 1)
	s.Register(c, trial.PerStimulus(sets))
}

func (s *step) Plan(p *trial.Planner) []trial.Page {
	return s.PlanItems(p, func(item trial.Item, turn int) trial.Page {
		return trial.Page{Sounds: trial.Slots(item.Stimuli[turn%2], item.Stimuli[1-turn%2]), Key: trial.Ordinals[turn%2]}
	})
}

func (s *step) View(_ trial.Page, w trial.Words) trial.View {
	return trial.View{
		Title: cmp.Or(s.Title, w("tagging_title")), Hint: w("tagging_hint"), Sounds: trial.OrdinalButtons(w),
		Questions: []trial.Question{
			{ID: "q1", Input: trial.Choice, Prompt: w("tagging_original"), Options: trial.OrdinalOptions(w, "cannot_tell")},
			{ID: "q2", Input: trial.Choice, Prompt: w("tagging_quality"), Options: trial.Grades(w, "impairment", 1, 5)},
			{ID: "q3", Input: trial.Choice, Prompt: w("tagging_intelligibility"), Options: trial.Grades(w, "intelligibility", 1, 5)},
			{ID: "q4", Input: trial.Choice, Prompt: w("tagging_virtual"), Options: []trial.Option{{Value: "1", Label: w("yes")}, {Value: "0", Label: w("no")}}},
		},
	}
}

func (s *step) Rows(page trial.Page, a trial.Answer) []trial.Row {
	effect := page.Sound("A").Condition
	if effect == s.Reference {
		effect = page.Sound("B").Condition
	}
	var rows []trial.Row
	for _, id := range []string{"q1", "q2", "q3", "q4"} {
		rows = append(rows, trial.Row{Condition: effect, Score: a.Number(id), Columns: map[string]string{"sample": page.Material, "question": id}})
	}
	rows[0].Score = trial.Score(a.Values["q1"] == page.Key)
	rows[0].Columns["answer"], rows[0].Columns["original"] = a.Values["q1"], page.Key
	return rows
}

func (s *step) Simulate(v trial.View, ear trial.Ear) map[string]string {
	original := "cannot_tell"
	if ear.Difference("A", "B") > 0.08 {
		original = trial.Original(ear)
	}
	return map[string]string{
		"q1": original,
		"q2": v.Questions[1].At(1 - ear.Difference("A", "B")),
		"q3": v.Questions[2].At(1 - ear.Difference("A", "B")/2),
		"q4": v.Questions[3].At(ear.Difference("A", "B") + 0.6*ear.Rand().Float64() - 0.15),
	}
}
