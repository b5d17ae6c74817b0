package pages

import (
	"cmp"

	"auricle/experiments/trial"
)

type text struct {
	Title  string    `json:"title" doc:"The heading. Default: the experiment's title."`
	Text   string    `json:"text" short:"true" required:"true" doc:"The page's Markdown."`
	Sounds []example `json:"sounds" doc:"Examples to play, with a button each below the text."`
	Listen string    `json:"listen" enum:"optional,start,whole,in_order" doc:"What must be heard of them before going on: nothing, some of each, all of each, or all of each from first to last."`
}

type example struct {
	Material  string `json:"material" short:"true" required:"true" doc:"What to play."`
	Condition string `json:"condition" doc:"The condition to play it in."`
	Label     string `json:"label" doc:"The words on its button. Default: a letter, or \"Play\" for a single sound."`
}

func (e *example) SetDefaults() { e.Condition = trial.Reference }

// NewText returns the default settings of a page of text.
func NewText() trial.Step { return &text{Listen: trial.ListenOptional} }

func (s *text) Check(c *trial.Checker) {
	for i := range s.Sounds {
		if sound := &s.Sounds[i]; sound.Material != "" {
			c.Stimulus(&sound.Material, &sound.Condition)
		}
	}
}

func (s *text) Plan(*trial.Planner) []trial.Page {
	if len(s.Sounds) == 0 {
		return []trial.Page{{}}
	}
	var stimuli []trial.Stimulus
	for _, sound := range s.Sounds {
		stimuli = append(stimuli, trial.Stimulus{Material: sound.Material, Condition: sound.Condition})
	}
	return []trial.Page{{Sounds: trial.Slots(stimuli...)}}
}

func (s *text) View(page trial.Page, w trial.Words) trial.View {
	v := trial.View{Title: s.Title, Text: s.Text}
	for i, sound := range page.Sounds {
		label := sound.Slot
		if len(page.Sounds) == 1 {
			label = w("play")
		}
		v.Sounds, v.Playback = append(v.Sounds, trial.Button{Slot: sound.Slot, Label: cmp.Or(s.Sounds[i].Label, label)}), trial.Once(s.Listen)
	}
	return v
}
