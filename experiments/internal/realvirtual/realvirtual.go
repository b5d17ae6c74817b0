// Package realvirtual asks which of two scenes is real, and how alike they are.
//
// Reference: Ranjan and Gan (2015), Natural listening over headphones in augmented reality
// using adaptive filtering techniques, section V.
package realvirtual

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"auricle/experiments/trial"
)

type step struct {
	Sets     []set       `json:"sets" required:"true" doc:"Named sets of named pairs."`
	SetOrder trial.Order `json:"set_order" enum:"random,fixed,latin_square" doc:"The order of the sets."`
	trial.Block
}

type set struct {
	Name  string `key:"true"`
	Pairs []pair `inline:"true"`
}

type pair struct {
	Name    string `key:"true"`
	Real    string `json:"real" required:"true" doc:"The scene that loudspeakers play."`
	Virtual string `json:"virtual" doc:"The scene with the headset in it. Without one, the real scene is played twice, which screens subjects."`
}

// The questions' IDs are also the attributes of their rows.
const (
	choice     = "choice"
	similarity = "similarity"
	position   = "position"
)

// New returns the default settings.
func New() trial.Step {
	return &step{SetOrder: trial.Fixed, Block: trial.NewBlock(trial.Once(trial.ListenStart), "set", "virtual", "answer")}
}

func (s *step) Check(c *trial.Checker) {
	var items []trial.Item
	for i, set := range s.Sets {
		if len(set.Pairs) == 0 {
			c.Problem(&s.Sets[i], fmt.Sprintf("set %q has no pairs", set.Name), "add some, as in \"front: {real: speaker_scene, virtual: headset_scene}\"")
		}
		for j := range set.Pairs {
			p := &set.Pairs[j]
			if p.Real == "" || !c.Material(&p.Real) || p.Virtual != "" && !c.Material(&p.Virtual) {
				continue
			}
			stimuli := []trial.Stimulus{{Material: p.Real, Condition: trial.Reference}, {Material: cmp.Or(p.Virtual, p.Real), Condition: trial.Reference}}
			c.Compare(stimuli[0], stimuli[1])
			items = append(items, trial.Item{Name: itemName(set, *p), Material: p.Real, Stimuli: stimuli})
		}
	}
	s.Register(c, items)
}

func itemName(s set, p pair) string { return s.Name + "/" + p.Name }

func (s set) pair(item string) (pair, bool) {
	i := slices.IndexFunc(s.Pairs, func(p pair) bool { return itemName(s, p) == item })
	if i < 0 {
		return pair{}, false
	}
	return s.Pairs[i], true
}

func (s *step) Plan(p *trial.Planner) []trial.Page {
	items := s.Items(p)
	var sections []trial.Section
	for _, set := range trial.Arrange(p, s.SetOrder, s.ID+"/sets", s.Sets) {
		section := trial.Section{Name: set.Name}
		for _, item := range items {
			if _, ok := set.pair(item.Name); ok {
				section.Items = append(section.Items, item)
			}
		}
		sections = append(sections, section)
	}
	return s.Schedule(p, sections, func(item trial.Item, turn int) trial.Page {
		page := trial.Page{Sounds: trial.Slots(item.Stimuli[1-turn%2], item.Stimuli[turn%2]), Key: trial.Ordinals[turn%2]}
		if item.Stimuli[0] == item.Stimuli[1] {
			page.Key = "none"
		}
		return page
	})
}

func (s *step) View(_ trial.Page, w trial.Words) trial.View {
	scale := func(id, low string) trial.Question {
		return trial.Question{ID: id, Input: trial.Slider, Prompt: w(id + "_question"), Min: new(0.0), Max: new(10.0), Step: 1, Labels: []string{w(low), w("same")}}
	}
	return trial.View{
		Title: cmp.Or(s.Title, w("real_title")), Hint: w("real_hint"), Sounds: trial.OrdinalButtons(w),
		Questions: []trial.Question{
			{ID: choice, Input: trial.Choice, Prompt: w("real_question"), Options: trial.OrdinalOptions(w, "both")},
			scale(similarity, "completely_different"),
			scale(position, "very_different"),
		},
	}
}

func (s *step) Rows(page trial.Page, a trial.Answer) []trial.Row {
	set := s.Sets[slices.IndexFunc(s.Sets, func(o set) bool { return o.Name == page.Section })]
	p, _ := set.pair(page.Item)
	var rows []trial.Row
	for _, id := range []string{choice, similarity, position} {
		row := trial.Row{Condition: p.Name, Score: a.Number(id), Columns: map[string]string{
			"attribute": id, "set": set.Name, "role": "test", "virtual": page.Key, "answer": "", "material": "",
		}}
		if id == choice {
			answer := a.Values[choice]
			row.Score, row.Columns["answer"] = trial.Score(answer == "both" || answer == page.Key), answer
		}
		if page.Key == "none" {
			row.Columns["role"] = "anchor"
			if id == choice {
				row.Score = math.NaN()
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func (s *step) Simulate(v trial.View, ear trial.Ear) map[string]string {
	// Someone who is hunting for a difference makes much of a small one.
	glance := func() float64 { return math.Pow(ear.Difference("A", "B"), 0.65) }
	heard, answer := glance(), "both"
	if heard > 0.5*ear.Rand().Float64() {
		answer = trial.Original(ear)
	}
	return map[string]string{choice: answer, similarity: v.Questions[1].At(1 - heard), position: v.Questions[2].At(1 - (heard+glance())/2)}
}
