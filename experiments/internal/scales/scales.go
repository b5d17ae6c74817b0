// Package scales rates sounds on the experimenter's own scales, Likert or continuous.
package scales

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"auricle/experiments/trial"
)

type step struct {
	trial.Grid
	Scales    []scale `json:"scales" required:"true" doc:"The scales, by the names that they have as attributes in the export."`
	Together  bool    `json:"together" doc:"Show all of a material's sounds on one page, with one scale at a time. Otherwise each sound has its own page, with all the scales."`
	Reference string  `json:"reference" doc:"A condition to offer as an open reference; \"reference\" is the material itself. Default: none."`
	trial.Lineup
	trial.Block
}

type scale struct {
	Name     string   `key:"true"`
	Question string   `json:"question" doc:"What to ask. Default: the scale's name."`
	Points   []point  `json:"points" doc:"The answers of a Likert scale, scored 1, 2, 3 and so on unless they give a value. Without points the scale is a slider."`
	Min      float64  `json:"min" doc:"The slider's lowest value."`
	Max      float64  `json:"max" doc:"The slider's highest value."`
	Step     float64  `json:"step" min:"0.000001" doc:"The slider's resolution."`
	Labels   []string `json:"labels" doc:"Words spread evenly along the slider, from its lowest value to its highest."`
	Optional bool     `json:"optional" doc:"The scale may be left blank."`
}

func (s *scale) SetDefaults() { s.Max, s.Step = 100, 1 }

type point struct {
	Label string   `json:"label" short:"true" required:"true" doc:"What the subject sees."`
	Value *float64 `json:"value" doc:"The score."`
}

// New returns the default settings.
func New() trial.Step {
	playback := trial.Switched()
	playback.Loop = false
	return &step{Lineup: trial.Blind(), Block: trial.NewBlock(playback)}
}

func (s *step) Check(c *trial.Checker) {
	for i := range s.Scales {
		s.Scales[i].check(c)
	}
	if !s.Together && s.Lineup != trial.Blind() {
		c.Problem(nil, "sound_order and show_names are for sounds that share a page", "add \"together: true\", or remove them")
	}
	sets := s.Sets(c, trial.Optional(&s.Reference))
	s.AtLeast(c, sets, 1)
	if s.Together {
		s.Register(c, trial.PerMaterial(sets))
	} else {
		s.Register(c, trial.PerStimulus(sets))
	}
}

func (s *scale) check(c *trial.Checker) {
	q := s.question()
	values := map[string]bool{}
	for _, o := range q.Options {
		values[o.Value] = true
	}
	switch {
	case s.Name == trial.CommentID:
		c.Problem(s, "a scale cannot be called comment, which is the comment box's name", "rename it")
	case s.Points != nil && (len(values) < 2 || len(values) < len(s.Points)):
		c.Problem(&s.Points, fmt.Sprintf("scale %q needs two or more points, each with its own value", s.Name), "add points, or correct their values")
	case s.Points == nil && (s.Max <= s.Min || math.Abs(math.Remainder(s.Max-s.Min, s.Step)) > s.Step*1e-6):
		c.Problem(s, fmt.Sprintf("scale %q cannot get from %g up to %g in steps of %g", s.Name, s.Min, s.Max, s.Step), "correct min, max or step")
	}
}

func (s *scale) question() trial.Question {
	q := trial.Question{ID: s.Name, Prompt: cmp.Or(s.Question, s.Name), Optional: s.Optional, Input: trial.Choice}
	if s.Points == nil {
		q.Input, q.Min, q.Max, q.Step, q.Labels = trial.Slider, &s.Min, &s.Max, s.Step, s.Labels
	}
	for i, p := range s.Points {
		value := cmp.Or(p.Value, new(float64(i+1)))
		q.Options = append(q.Options, trial.Option{Value: strconv.FormatFloat(*value, 'g', -1, 64), Label: p.Label})
	}
	return q
}

func (s *step) Plan(p *trial.Planner) []trial.Page {
	deal := func(item trial.Item, _ int) trial.Page {
		return trial.Page{Sounds: s.Deal(p, item.Stimuli, s.Reference != "")}
	}
	if !s.Together {
		return s.PlanItems(p, deal)
	}
	items := s.Items(p)
	var sections []trial.Section
	for _, scale := range trial.Arrange(p, s.Order, s.ID+"/scales", s.Scales) {
		sections = append(sections, trial.Section{Name: scale.Name, Items: items, Introduced: len(s.Scales) > 1})
	}
	return s.Schedule(p, sections, deal)
}

func (s *step) View(page trial.Page, w trial.Words) trial.View {
	if s.Together {
		q := s.Scales[slices.IndexFunc(s.Scales, func(o scale) bool { return o.Name == page.Section })].question()
		title := q.Prompt
		q.Prompt = ""
		return trial.View{Title: title, Hint: w("switch_hint"), Desk: q.Input == trial.Slider, Questions: s.Ask(page, q)}
	}
	v := trial.View{Sounds: trial.Buttons(page, w)}
	if s.Reference == "" {
		v.Sounds[0].Label = w("play")
	}
	for _, scale := range s.Scales {
		v.Questions = append(v.Questions, scale.question())
	}
	return v
}

func (s *step) Rows(page trial.Page, a trial.Answer) []trial.Row {
	if s.Together {
		return trial.RowForEach(page, a)
	}
	var rows []trial.Row
	for _, scale := range s.Scales {
		rows = append(rows, trial.Row{Condition: page.Sound("A").Condition, Score: a.Number(scale.Name), Columns: map[string]string{"attribute": scale.Name}})
	}
	return rows
}

func (s *step) Simulate(v trial.View, ear trial.Ear) map[string]string {
	values := map[string]string{}
	for _, q := range v.Questions {
		if q.ID != trial.CommentID {
			values[q.ID] = q.At(trial.Liking(v, ear, cmp.Or(q.Slot, "A")))
		}
	}
	return values
}
