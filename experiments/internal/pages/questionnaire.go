package pages

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"auricle/experiments/trial"
)

type questionnaire struct {
	single
	Title     string     `json:"title" doc:"The heading."`
	Text      string     `json:"text" doc:"Markdown above the questions."`
	Questions []question `json:"questions" required:"true" doc:"The questions, by the names that their columns get."`
}

type question struct {
	Name     string         `key:"true"`
	Prompt   string         `json:"question" short:"true" doc:"What to ask. Default: the question's name."`
	Type     string         `json:"type" enum:"text,long_text,number,choice,likert" doc:"The kind of answer. Default: choice if there are options, else text."`
	Options  []trial.Listed `json:"options" doc:"The answers to a choice, or the points of a Likert scale, which are stored as 1, 2, 3 and so on. Default for likert: five grades of agreement."`
	Min      *float64       `json:"min" doc:"The lowest number allowed."`
	Max      *float64       `json:"max" doc:"The highest number allowed."`
	Optional bool           `json:"optional" doc:"The question may be left blank."`
	Factor   bool           `json:"factor" doc:"Add the answer to the rating table, as a between-subject factor."`
}

// NewQuestionnaire returns the default settings of a questionnaire.
func NewQuestionnaire() trial.Step { return &questionnaire{} }

func (s *questionnaire) Check(c *trial.Checker) {
	for i := range s.Questions {
		q := &s.Questions[i]
		c.Column(q, q.Name)
		if q.Type == "" && q.Options != nil {
			q.Type = "choice"
		}
		switch {
		case q.Type == "choice" || q.Type == "likert" && q.Options != nil:
			trial.CheckOptions(c, &q.Options)
		case q.Options != nil:
			c.Problem(&q.Options, fmt.Sprintf("%s is a %s question, which has no options", q.Name, q.Type), "make its type choice or likert, or remove the options")
		case q.Min != nil && q.Max != nil && *q.Min > *q.Max:
			c.Problem(&q.Min, "min is above max", "swap them")
		case q.Type == "" && (q.Min != nil || q.Max != nil):
			q.Type = "number"
		}
	}
}

func (s *questionnaire) View(_ trial.Page, w trial.Words) trial.View {
	v := trial.View{Title: cmp.Or(s.Title, w("questionnaire_title")), Text: s.Text}
	for _, q := range s.Questions {
		asked := trial.Question{
			ID: q.Name, Input: trial.Input(cmp.Or(q.Type, "text")), Prompt: cmp.Or(q.Prompt, q.Name),
			Optional: q.Optional, Min: q.Min, Max: q.Max, Options: trial.Options(q.Options),
		}
		if q.Type == "likert" {
			asked.Input, asked.Options = trial.Choice, q.points(w)
		}
		v.Questions = append(v.Questions, asked)
	}
	return v
}

func (q question) points(w trial.Words) []trial.Option {
	listed := q.Options
	if listed == nil {
		for _, label := range trial.GradeLabels(w, "agreement") {
			listed = append(listed, trial.Listed{Label: label})
		}
	}
	points := make([]trial.Option, len(listed))
	for i, o := range listed {
		points[i] = trial.Option{Value: cmp.Or(o.Value, strconv.Itoa(i+1)), Label: o.Label}
	}
	return points
}

func (s *questionnaire) Responses(_ trial.Page, a trial.Answer) []trial.Response {
	var responses []trial.Response
	for _, q := range s.Questions {
		responses = append(responses, trial.Response{Name: q.Name, Value: strings.TrimSpace(a.Values[q.Name]), Factor: q.Factor})
	}
	return responses
}

func (s *questionnaire) Simulate(v trial.View, ear trial.Ear) map[string]string {
	values := map[string]string{}
	for _, q := range v.Questions {
		switch q.Input {
		case trial.Choice:
			values[q.ID] = q.Options[ear.Rand().IntN(len(q.Options))].Value
		case trial.Number:
			values[q.ID] = fmt.Sprint(*cmp.Or(q.Min, q.Max, new(0.0)))
		default:
			values[q.ID] = "simulated"
		}
	}
	return values
}
