// Package pages holds the steps of a flow that are not trials: text, consent, volume, breaks and questionnaires.
package pages

import (
	"cmp"

	"auricle/experiments/trial"
)

// single is a step of one page that needs no planning.
type single struct{}

func (single) Check(*trial.Checker)             {}
func (single) Plan(*trial.Planner) []trial.Page { return []trial.Page{{}} }

type rest struct {
	single
	Seconds float64 `json:"seconds" short:"true" min:"0" max:"3600" doc:"The shortest length of the break."`
	Text    string  `json:"text" doc:"Markdown in place of the standard text."`
}

// NewBreak returns the default settings of a timed break.
func NewBreak() trial.Step { return &rest{Seconds: 60} }

func (s *rest) View(_ trial.Page, w trial.Words) trial.View {
	v := trial.BreakView(s.Seconds, w)
	v.Text = cmp.Or(s.Text, v.Text)
	return v
}

type consent struct {
	single
	Title string `json:"title" doc:"The heading."`
	Text  string `json:"text" short:"true" required:"true" doc:"What the subject agrees to, in Markdown."`

	id string
}

// NewConsent returns the default settings of a consent form.
func NewConsent() trial.Step { return &consent{} }

func (s *consent) Check(c *trial.Checker) {
	s.id = c.StepID
	c.Column(nil, s.id)
}

func (s *consent) View(_ trial.Page, w trial.Words) trial.View {
	return trial.View{Title: cmp.Or(s.Title, w("consent_title")), Text: s.Text, Questions: []trial.Question{{
		ID: "consent", Input: trial.Choice, Prompt: w("consent_question"),
		Options: []trial.Option{{Value: "agree", Label: w("consent_agree")}, {Value: "decline", Label: w("consent_decline")}},
	}}}
}

func (s *consent) Judge(_ trial.Page, a trial.Answer, _ trial.Words) trial.Outcome {
	if a.Values["consent"] != "agree" {
		return trial.Outcome{End: trial.Declined}
	}
	return trial.Outcome{}
}

func (s *consent) Responses(_ trial.Page, a trial.Answer) []trial.Response {
	return []trial.Response{{Name: s.id, Value: a.Values["consent"]}}
}

func (s *consent) Simulate(trial.View, trial.Ear) map[string]string {
	return map[string]string{"consent": "agree"}
}
