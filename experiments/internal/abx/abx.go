// Package abx holds the discrimination tests: ABX, the triangle test, and "which is the reference".
package abx

import (
	"cmp"
	"math"

	"auricle/experiments/trial"
)

type task string

const (
	abx            task = "abx"
	triangle       task = "triangle"
	whichReference task = "which_reference"

	choiceID = "choice"
	unsure   = "cannot_tell"
)

type step struct {
	trial.Grid
	Reference  string `json:"reference" doc:"The condition that each other one is to be told from. Default: the material itself."`
	Feedback   bool   `json:"feedback" doc:"Say after each practice trial whether the answer was right."`
	CannotTell bool   `json:"cannot_tell" doc:"Offer \"cannot tell\", which counts as wrong and so makes the test conservative."`
	trial.Block

	task task
}

// New returns the default settings of an ABX test.
func New() trial.Step { return defaults(abx, 16) }

// NewTriangle returns the default settings of a triangle test.
func NewTriangle() trial.Step { return defaults(triangle, 12) }

// NewWhichReference returns the default settings of a "which is the reference" test.
func NewWhichReference() trial.Step { return defaults(whichReference, 16) }

func defaults(t task, repetitions int) *step {
	s := &step{Reference: trial.Reference, Block: trial.NewBlock(trial.Switched(), "versus", "answer", "right_answer"), task: t}
	s.Repetitions = repetitions
	return s
}

func (s *step) Check(c *trial.Checker) {
	sets := s.Sets(c, &s.Reference)
	s.AtLeast(c, sets, 1)
	s.Register(c, trial.PerStimulus(sets))
}

func (s *step) Plan(p *trial.Planner) []trial.Page {
	return s.PlanItems(p, func(item trial.Item, turn int) trial.Page {
		pair := item.Stimuli
		var page trial.Page
		switch s.task {
		case abx:
			side, x := turn/2%2, turn%2
			page.Sounds = trial.Slots(pair[side], pair[1-side])
			page.Key = page.Sounds[x].Slot
			page.Sounds = append(page.Sounds, trial.Sound{Slot: "X", Stimulus: page.Sounds[x].Stimulus})
		case triangle:
			odd, place := turn%2, turn%3
			page.Sounds = trial.Slots(pair[1-odd], pair[1-odd], pair[1-odd])
			page.Sounds[place].Stimulus, page.Key = pair[odd], page.Sounds[place].Slot
		case whichReference:
			side := turn % 2
			page.Sounds = trial.WithReference(pair[0], pair[side], pair[1-side])
			page.Key = page.Hidden()[side].Slot
		}
		return page
	})
}

func (s *step) View(page trial.Page, w trial.Words) trial.View {
	options := trial.SlotOptions(page.Hidden())
	if s.task == abx {
		options = options[:2]
	}
	if s.CannotTell {
		options = append(options, trial.Option{Value: unsure, Label: w(unsure)})
	}
	return trial.View{
		Title: cmp.Or(s.Title, w("difference_title")), Hint: w(string(s.task) + "_hint"),
		Questions: []trial.Question{{ID: choiceID, Input: trial.Choice, Prompt: w(string(s.task) + "_question"), Options: options}},
	}
}

func (s *step) Judge(page trial.Page, a trial.Answer, w trial.Words) trial.Outcome {
	switch {
	case page.Kind != trial.Practice || !s.Feedback:
		return trial.Outcome{}
	case a.Values[choiceID] == page.Key:
		return trial.Outcome{Feedback: w("feedback_right")}
	default:
		return trial.Outcome{Feedback: w("feedback_wrong", "answer", page.Key)}
	}
}

func (s *step) Rows(page trial.Page, a trial.Answer) []trial.Row {
	row := trial.Row{
		Score:   trial.Score(a.Values[choiceID] == page.Key),
		Columns: map[string]string{"versus": s.Reference, "answer": a.Values[choiceID], "right_answer": page.Key},
	}
	for _, sound := range page.Sounds {
		if sound.Condition != s.Reference {
			row.Condition = sound.Condition
		}
	}
	return []trial.Row{row}
}

func (s *step) Simulate(_ trial.View, ear trial.Ear) map[string]string {
	// Each answer claims that two sounds are the same; take the most plausible claim.
	claims := map[task][][3]string{
		abx:            {{"A", "A", "X"}, {"B", "B", "X"}},
		triangle:       {{"A", "B", "C"}, {"B", "A", "C"}, {"C", "A", "B"}},
		whichReference: {{"A", "A", trial.ReferenceSlot}, {"B", "B", trial.ReferenceSlot}},
	}[s.task]
	choice, least := "", math.Inf(1)
	for _, claim := range claims {
		if d := ear.Difference(claim[1], claim[2]); d < least {
			choice, least = claim[0], d
		}
	}
	return map[string]string{choiceID: choice}
}
