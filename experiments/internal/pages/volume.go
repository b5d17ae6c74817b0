package pages

import (
	"cmp"
	"math"

	"auricle/experiments/trial"
)

// volumeID is the ID of the slider that sets the playback gain, in decibels.
const volumeID = "volume_db"

type volume struct {
	Material  string  `json:"material" doc:"What to play. Default: the first sound of the test."`
	Condition string  `json:"condition" doc:"The condition to play it in."`
	StartDB   float64 `json:"start_db" min:"-60" max:"0" doc:"Where the slider starts. At 0 dB, its top, samples are played unchanged."`
	LowestDB  float64 `json:"lowest_db" min:"-60" max:"-1" doc:"The bottom of the slider."`
	Text      string  `json:"text" doc:"Markdown in place of the standard text."`

	sound func() trial.Stimulus
}

// NewVolume returns the default settings of the page on which the subject sets the level.
func NewVolume() trial.Step { return &volume{Condition: trial.Reference, LowestDB: -30} }

func (s *volume) Check(c *trial.Checker) {
	s.sound = c.FirstSound
	c.OptionalStimulus(&s.Material, &s.Condition)
	if s.Material != "" {
		s.sound = func() trial.Stimulus { return trial.Stimulus{Material: s.Material, Condition: s.Condition} }
	}
	s.LowestDB = min(s.LowestDB, s.StartDB)
}

func (s *volume) Plan(*trial.Planner) []trial.Page {
	if s.sound() == (trial.Stimulus{}) {
		return nil
	}
	return []trial.Page{{Sounds: trial.Slots(s.sound())}}
}

func (s *volume) View(_ trial.Page, w trial.Words) trial.View {
	playback := trial.Once(trial.ListenStart)
	playback.Loop = true
	return trial.View{
		Title: w("volume_title"), Text: cmp.Or(s.Text, w("volume_text")),
		Sounds: []trial.Button{{Slot: "A", Label: w("play")}}, Playback: playback,
		Questions: []trial.Question{{
			ID: volumeID, Input: trial.Slider, Prompt: w("volume_question"), Labels: []string{w("quieter"), w("louder")},
			Min: new(math.Floor(s.LowestDB)), Max: new(0.0), Step: 1, Start: new(math.Round(s.StartDB)),
		}},
	}
}

func (s *volume) Judge(_ trial.Page, a trial.Answer, _ trial.Words) trial.Outcome {
	return trial.Outcome{VolumeDB: new(a.Number(volumeID))}
}

func (s *volume) Simulate(v trial.View, _ trial.Ear) map[string]string {
	return map[string]string{volumeID: v.Questions[0].At(1)}
}
