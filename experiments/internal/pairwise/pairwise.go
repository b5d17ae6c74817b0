// Package pairwise is the paired preference test.
package pairwise

import (
	"cmp"
	"math"
	"slices"

	"auricle/experiments/trial"
)

const (
	choiceID = "choice"
	tie      = "tie"
)

type step struct {
	trial.Grid
	Reference  string     `json:"reference" doc:"A condition to offer as an open reference; \"reference\" is the material itself. Default: none."`
	Question   string     `json:"question" doc:"What to ask, in place of the standard question."`
	Ties       bool       `json:"ties" doc:"Offer \"no preference\", which counts as half a win each."`
	Pairs      [][]string `json:"pairs" doc:"Compare only these pairs of conditions. They must link all of their conditions together."`
	Neighbours int        `json:"neighbours" min:"0" doc:"Compare each condition only with this many on either side, in a ring shuffled for each subject. 0 compares all pairs."`
	trial.Attributes
	trial.Block

	conditions []string
}

// New returns the default settings.
func New() trial.Step { return &step{Block: trial.NewBlock(trial.Switched(), "versus")} }

func (s *step) Check(c *trial.Checker) {
	wellFormed := s.checkPairs(c)
	sets := s.Sets(c, trial.Optional(&s.Reference))
	enough := s.AtLeast(c, sets, 2)
	var items []trial.Item
	for _, set := range sets {
		for i, a := range set.Stimuli {
			if !slices.Contains(s.conditions, a.Condition) {
				s.conditions = append(s.conditions, a.Condition)
			}
			if !c.Admits(len(items)) {
				return
			}
			for _, b := range set.Stimuli[i+1:] {
				if s.Pairs == nil || s.lists(a.Condition, b.Condition) {
					items = append(items, set.Item(a.Condition+"_"+b.Condition, a, b))
				}
			}
		}
	}
	if wellFormed && enough {
		s.checkConnected(c, items)
	}
	s.Register(c, items)
}

func (s *step) Plan(p *trial.Planner) []trial.Page {
	ring := trial.Shuffled(p, s.conditions)
	// steps is how far round the ring the pair's second condition is from its first.
	steps := func(pair []trial.Stimulus) int {
		return (slices.Index(ring, pair[1].Condition) - slices.Index(ring, pair[0].Condition) + len(ring)) % len(ring)
	}
	items := slices.DeleteFunc(slices.Clone(s.Items(p)), func(item trial.Item) bool {
		d := steps(pairOf(item))
		return s.Neighbours > 0 && min(d, len(ring)-d) > s.Neighbours
	})
	var materials []string
	for _, item := range items {
		materials = append(materials, item.Material)
	}
	materials = slices.Compact(materials)
	return s.Schedule(p, s.Sections(p, &s.Block, items), func(item trial.Item, turn int) trial.Page {
		// With each pair put in ring order, every condition is on the left as often as on the
		// right, give or take one. Materials and repetitions alternate the sides.
		pair := slices.Clone(pairOf(item))
		d := steps(pair)
		reverse := 2*d > len(ring) || 2*d == len(ring) && slices.Index(ring, pair[0].Condition) >= d
		if swaps := slices.Index(materials, item.Material) + turn%s.Repetitions; reverse != (swaps%2 == 1) {
			slices.Reverse(pair)
		}
		if s.Reference != "" {
			return trial.Page{Sounds: trial.WithReference(item.Stimuli[0], pair...)}
		}
		return trial.Page{Sounds: trial.Slots(pair...)}
	})
}

func pairOf(item trial.Item) []trial.Stimulus { return item.Stimuli[len(item.Stimuli)-2:] }

func (s *step) View(page trial.Page, w trial.Words) trial.View {
	question := trial.Question{ID: choiceID, Input: trial.Choice, Prompt: cmp.Or(s.Question, w("pairwise_question")), Options: trial.SlotOptions(page.Hidden())}
	if s.Reference != "" {
		question.Prompt = cmp.Or(s.Question, w("pairwise_question_reference"))
	}
	if s.Ties {
		question.Options = append(question.Options, trial.Option{Value: tie, Label: w("no_preference")})
	}
	attribute := s.Of(page)
	return trial.View{Title: attribute.Title, Text: attribute.Definition, Hint: w("switch_hint"), Questions: []trial.Question{question}}
}

func (s *step) Rows(page trial.Page, a trial.Answer) []trial.Row {
	score := trial.Score(a.Values[choiceID] == "A")
	if a.Values[choiceID] == tie {
		score = 0.5
	}
	return []trial.Row{{Condition: page.Sound("A").Condition, Score: score, Columns: map[string]string{"versus": page.Sound("B").Condition}}}
}

func (s *step) Simulate(v trial.View, ear trial.Ear) map[string]string {
	lead := trial.Liking(v, ear, "A") - trial.Liking(v, ear, "B")
	choice := "B"
	if math.Abs(lead) < 0.02 && len(v.Questions[0].Options) > 2 {
		choice = tie
	} else if lead > 0 {
		choice = "A"
	}
	return map[string]string{choiceID: choice}
}
