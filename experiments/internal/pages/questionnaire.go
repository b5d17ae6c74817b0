package pages

import (
	"cmp"
	"fmt"
	"math"
	"slices"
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
		s.Questions[i].check(c)
	}
}

func (q *question) check(c *trial.Checker) {
	c.Column(q, q.Name)
	bounded := q.Min != nil || q.Max != nil
	switch {
	case q.Type != "":
	case q.Options != nil:
		q.Type = "choice"
	case bounded:
		q.Type = "number"
	default:
		q.Type = "text"
	}
	if q.Type == "likert" {
		numberPoints(q.Options)
	}
	switch {
	case bounded && q.Type != "number":
		c.Problem(q, fmt.Sprintf("%s is a %s question, which has no min or max", q.Name, q.Type), "make its type number, or remove them")
	case q.Type == "choice" || q.Type == "likert" && q.Options != nil:
		trial.CheckOptions(c, &q.Options)
	case q.Options != nil:
		c.Problem(&q.Options, fmt.Sprintf("%s is a %s question, which has no options", q.Name, q.Type), "make its type choice or likert, or remove the options")
	case q.Min != nil && q.Max != nil && *q.Min > *q.Max:
		c.Problem(&q.Min, "min is above max", "swap them")
	}
}

// numberPoints stores a Likert scale's points as 1, 2, 3 and so on, unless they have values.
func numberPoints(points []trial.Listed) {
	for i := range points {
		points[i].Value = cmp.Or(points[i].Value, strconv.Itoa(i+1))
	}
}

func (s *questionnaire) View(_ trial.Page, w trial.Words) trial.View {
	v := trial.View{Title: cmp.Or(s.Title, w("questionnaire_title")), Text: s.Text}
	for _, q := range s.Questions {
		asked := trial.Question{
			ID: q.Name, Input: trial.Input(q.Type), Prompt: cmp.Or(q.Prompt, q.Name),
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
	if q.Options != nil {
		return trial.Options(q.Options)
	}
	points := trial.Grades(w, "agreement", 1, 5)
	slices.Reverse(points)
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
			low := *cmp.Or(q.Min, new(min(*cmp.Or(q.Max, new(0.0)), 0)))
			high := *cmp.Or(q.Max, new(low+50))
			values[q.ID] = fmt.Sprint(low + math.Floor(ear.Rand().Float64()*(high-low)))
		default:
			values[q.ID] = "simulated"
		}
	}
	return values
}
