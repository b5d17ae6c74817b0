package checks

import (
	"cmp"

	"auricle/experiments/trial"
)

const answerID = "answer"

type attention struct {
	Question  string         `json:"question" required:"true" doc:"What to ask."`
	Options   []trial.Listed `json:"options" required:"true" doc:"The answers, which each subject sees in random order."`
	Correct   string         `json:"correct" required:"true" doc:"The right answer."`
	Material  string         `json:"material" doc:"A sound that the question is about. Default: none."`
	Condition string         `json:"condition" doc:"The condition to play it in."`
	Title     string         `json:"title" doc:"The heading."`
	During    string         `json:"during" doc:"The id of a method's step, to come at a random place between its trials. Default: it comes where it stands."`
	Failure
}

// NewAttention returns the default settings of a question with a known right answer.
func NewAttention() trial.Step {
	return &attention{Condition: trial.Reference, Failure: Failure{OnFail: "flag"}}
}

func (s *attention) Check(c *trial.Checker) {
	s.id = c.StepID
	c.Column(nil, s.id)
	c.OptionalStimulus(&s.Material, &s.Condition)
	if s.During != "" {
		c.Known("method step", &s.During, c.Methods)
	}
	if s.Options == nil || s.Correct == "" {
		return // already reported as missing
	}
	trial.CheckOptions(c, &s.Options)
	var values []string
	for _, o := range trial.Options(s.Options) {
		values = append(values, o.Value)
	}
	c.Known("option", &s.Correct, values)
}

func (s *attention) Host() string { return s.During }

func (s *attention) Plan(p *trial.Planner) []trial.Page {
	page := trial.Page{Seed: p.Uint64()}
	if s.Material != "" {
		page.Sounds = trial.Slots(trial.Stimulus{Material: s.Material, Condition: s.Condition})
	}
	return []trial.Page{page}
}

func (s *attention) View(page trial.Page, w trial.Words) trial.View {
	options := trial.Shuffled(trial.NewPlanner(page.Seed, nil), trial.Options(s.Options))
	v := trial.View{
		Title:     cmp.Or(s.Title, w("attention_title")),
		Questions: []trial.Question{{ID: answerID, Input: trial.Choice, Prompt: s.Question, Options: options}},
	}
	if len(page.Sounds) > 0 {
		v.Sounds, v.Playback = []trial.Button{{Slot: "A", Label: w("play")}}, trial.Once(trial.ListenStart)
	}
	return v
}

func (s *attention) Judge(_ trial.Page, a trial.Answer, _ trial.Words) trial.Outcome {
	if a.Values[answerID] == s.Correct {
		return trial.Outcome{}
	}
	outcome := s.outcome()
	outcome.PeopleOnly = true
	return outcome
}

func (s *attention) Responses(_ trial.Page, a trial.Answer) []trial.Response {
	return []trial.Response{verdict(s.id, a.Values[answerID] == s.Correct)}
}

// Simulate guesses, since a simulated listener cannot read the question. It is not held to its answer.
func (s *attention) Simulate(v trial.View, _ trial.Ear) map[string]string {
	return map[string]string{answerID: v.Questions[0].Options[0].Value}
}
