// Package category holds the category ratings of ITU-T P.800: absolute (ACR),
// degradation (DCR) and comparison (CCR).
package category

import (
	"cmp"

	"auricle/experiments/trial"
)

const gradeID = "grade"

type absolute struct {
	trial.Grid
	Question string `json:"question" doc:"What to ask, in place of the standard question."`
	trial.Block
}

// NewACR returns the default settings of an absolute category rating.
func NewACR() trial.Step { return &absolute{Block: trial.NewBlock(trial.Once(trial.ListenWhole))} }

func (s *absolute) Check(c *trial.Checker) {
	sets := s.Sets(c, nil)
	s.AtLeast(c, sets, 1)
	s.Register(c, trial.PerStimulus(sets))
}

func (s *absolute) Plan(p *trial.Planner) []trial.Page {
	return s.PlanItems(p, func(item trial.Item, _ int) trial.Page { return trial.Page{Sounds: trial.Slots(item.Stimuli...)} })
}

func (s *absolute) View(_ trial.Page, w trial.Words) trial.View {
	return trial.View{
		Hint: w("acr_hint"), Sounds: []trial.Button{{Slot: "A", Label: w("play")}},
		Questions: ask(cmp.Or(s.Question, w("acr_question")), trial.Grades(w, "quality", 1, 5)),
	}
}

func (s *absolute) Rows(page trial.Page, a trial.Answer) []trial.Row {
	return []trial.Row{row(page.Sound("A").Condition, trial.Reference, a.Number(gradeID))}
}

func (s *absolute) Simulate(v trial.View, ear trial.Ear) map[string]string {
	return map[string]string{gradeID: v.Questions[0].At(ear.Quality("A"))}
}

type paired struct {
	trial.Grid
	Reference string `json:"reference" doc:"The condition that the others are compared with. Default: the material itself."`
	NullPairs bool   `json:"null_pairs" doc:"Also compare each material's reference with itself."`
	Question  string `json:"question" doc:"What to ask, in place of the standard question."`
	trial.Block

	// eitherOrder makes it a CCR: the reference is first in only half of the trials.
	eitherOrder bool
}

// NewDCR returns the default settings of a degradation category rating.
func NewDCR() trial.Step { return newPaired(false) }

// NewCCR returns the default settings of a comparison category rating.
func NewCCR() trial.Step { return newPaired(true) }

func newPaired(eitherOrder bool) *paired {
	return &paired{Reference: trial.Reference, NullPairs: true, Block: trial.NewBlock(trial.Once(trial.ListenInOrder)), eitherOrder: eitherOrder}
}

func (s *paired) Check(c *trial.Checker) {
	sets := s.Sets(c, &s.Reference)
	if s.AtLeast(c, sets, 1) && s.NullPairs {
		for i, set := range sets {
			sets[i].Stimuli = append(sets[i].Stimuli, set.Reference)
		}
	}
	s.Register(c, trial.PerStimulus(sets))
}

// Plan keeps the processed sound's slot as the key.
func (s *paired) Plan(p *trial.Planner) []trial.Page {
	return s.PlanItems(p, func(item trial.Item, turn int) trial.Page {
		if s.eitherOrder && turn%2 == 1 {
			return trial.Page{Sounds: trial.Slots(item.Stimuli[1], item.Stimuli[0]), Key: "A"}
		}
		return trial.Page{Sounds: trial.Slots(item.Stimuli...), Key: "B"}
	})
}

func (s *paired) View(_ trial.Page, w trial.Words) trial.View {
	v := trial.View{Hint: w("dcr_hint"), Sounds: trial.OrdinalButtons(w)}
	if s.eitherOrder {
		v.Hint, v.Questions = w("ccr_hint"), ask(cmp.Or(s.Question, w("ccr_question")), trial.Grades(w, "comparison", -3, 3))
	} else {
		v.Questions = ask(cmp.Or(s.Question, w("dcr_question")), trial.Grades(w, "degradation", 1, 5))
	}
	return v
}

// Rows recodes a comparison so that it always rates the processed sound against the reference.
func (s *paired) Rows(page trial.Page, a trial.Answer) []trial.Row {
	score := a.Number(gradeID)
	if page.Key == "A" && score != 0 {
		score = -score
	}
	r := row(page.Sound(page.Key).Condition, s.Reference, score)
	r.Slot = page.Key
	return []trial.Row{r}
}

func (s *paired) Simulate(v trial.View, ear trial.Ear) map[string]string {
	fraction := 1 - ear.Difference("A", "B")
	if s.eitherOrder {
		fraction = 0.5 + (ear.Quality("B")-ear.Quality("A"))*0.7
	}
	return map[string]string{gradeID: v.Questions[0].At(fraction)}
}

func ask(prompt string, grades []trial.Option) []trial.Question {
	return []trial.Question{{ID: gradeID, Input: trial.Choice, Prompt: prompt, Options: grades}}
}

func row(condition, reference string, score float64) trial.Row {
	r := trial.Row{Condition: condition, Score: score}
	if condition == reference {
		r.Columns = map[string]string{"role": trial.Reference}
	}
	return r
}
