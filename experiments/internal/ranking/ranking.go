// Package ranking has subjects put a material's conditions in order. Rank 1 is the best.
package ranking

import (
	"cmp"
	"slices"
	"strconv"

	"auricle/experiments/trial"
)

type step struct {
	trial.Grid
	Reference string `json:"reference" doc:"A condition to offer as an open reference; \"reference\" is the material itself. Default: none."`
	trial.Lineup
	trial.Attributes
	trial.Block
}

// New returns the default settings.
func New() trial.Step { return &step{Lineup: trial.Blind(), Block: trial.NewBlock(trial.Switched())} }

func (s *step) Check(c *trial.Checker) {
	sets := s.Sets(c, trial.Optional(&s.Reference))
	s.AtLeast(c, sets, 2)
	s.Register(c, trial.PerMaterial(sets))
}

func (s *step) Plan(p *trial.Planner) []trial.Page {
	return s.Schedule(p, s.Sections(p, &s.Block, s.Items(p)), func(item trial.Item, _ int) trial.Page {
		return trial.Page{Sounds: s.Deal(p, item.Stimuli, s.Reference != "")}
	})
}

func (s *step) View(page trial.Page, w trial.Words) trial.View {
	ranks := trial.Question{Input: trial.Choice, Prompt: w("rank")}
	for i := range page.Hidden() {
		ranks.Options = append(ranks.Options, trial.Option{Value: strconv.Itoa(i + 1), Label: strconv.Itoa(i + 1)})
	}
	attribute := s.Of(page)
	return trial.View{
		Title: cmp.Or(attribute.Title, s.Title, w("ranking_title")), Text: attribute.Definition, Hint: w("ranking_hint"),
		Questions: s.Ask(page, ranks), Distinct: true,
	}
}

func (s *step) Rows(page trial.Page, a trial.Answer) []trial.Row { return trial.RowForEach(page, a) }

func (s *step) Simulate(v trial.View, ear trial.Ear) map[string]string {
	var slots []string
	liking := map[string]float64{}
	for _, q := range v.Questions {
		if q.Slot != "" {
			slots, liking[q.Slot] = append(slots, q.Slot), trial.Liking(v, ear, q.Slot)
		}
	}
	slices.SortFunc(slots, func(a, b string) int { return cmp.Compare(liking[b], liking[a]) })
	values := map[string]string{}
	for i, slot := range slots {
		values[slot] = strconv.Itoa(i + 1)
	}
	return values
}
