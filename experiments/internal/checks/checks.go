// Package checks holds the steps that have a right answer: the left/right check, the two
// headphone checks, and attention checks.
package checks

import (
	"math"
	"math/rand/v2"
	"strconv"

	"auricle/experiments/trial"
	"auricle/stimuli/audio"
)

// Failure holds what a check does about a wrong answer.
type Failure struct {
	OnFail string `json:"on_fail" enum:"flag,stop" doc:"Whether failing marks the session and goes on, or ends it."`

	id string
}

func (f *Failure) outcome() trial.Outcome {
	if f.OnFail == "stop" {
		return trial.Outcome{Flag: f.id, End: trial.ScreenedOut}
	}
	return trial.Outcome{Flag: f.id}
}

// task is a forced choice about a sound that is made for the purpose.
type task struct {
	name    string // the prefix of its words
	options func(w trial.Words) []trial.Option
	choices int
	// example is the right answer, as a digit, to a worked example that comes first; "" if there is none.
	example string
	// sound makes a sound whose right answer is the option with this index.
	sound func(rng *rand.Rand, rateHz, right int) audio.Signal
	// hear is how a simulated listener on headphones picks an option.
	hear func(audio.Signal) int
}

// forced is a page of several rounds of a task, which may be attempted again.
type forced struct {
	Rounds   int `json:"rounds" min:"1" max:"12" doc:"The number of sounds in one attempt."`
	Mistakes int `json:"mistakes" min:"0" doc:"How many wrong answers still pass."`
	Attempts int `json:"attempts" min:"1" max:"10" doc:"How often the subject may try, each time with new sounds."`
	Failure

	task task
}

func newForced(t task, rounds, mistakes int) *forced {
	return &forced{Rounds: rounds, Mistakes: mistakes, Attempts: 2, Failure: Failure{OnFail: "flag"}, task: t}
}

func (s *forced) Check(c *trial.Checker) {
	s.id = c.StepID
	c.Column(nil, s.id)
	c.Column(nil, s.id+"_attempts")
	if s.Mistakes >= s.Rounds {
		c.Problem(&s.Mistakes, "this check allows as many mistakes as it has rounds, so nobody can fail", "allow fewer mistakes, or add rounds")
	}
}

// Plan gives each attempt a page. Its key has one digit for each round: the right option's index.
func (s *forced) Plan(p *trial.Planner) []trial.Page {
	// The answers are drawn from a bag that holds each too seldom for one answer throughout to pass.
	each := max(s.Rounds-s.Mistakes-1, (s.Rounds+s.task.choices-1)/s.task.choices)
	pages := make([]trial.Page, s.Attempts)
	for i := range pages {
		page := trial.Page{Number: i + 1, Of: s.Attempts, Seed: p.Uint64()}
		if s.task.example != "" {
			page.Sounds = []trial.Sound{{Slot: trial.ReferenceSlot}}
		}
		for round, draw := range p.Perm(s.task.choices * each)[:s.Rounds] {
			page.Sounds = append(page.Sounds, trial.Sound{Slot: strconv.Itoa(round + 1)})
			page.Key += strconv.Itoa(draw % s.task.choices)
		}
		pages[i] = page
	}
	return pages
}

func (s *forced) Synthesise(page trial.Page, rateHz int) []audio.Signal {
	rng := rand.New(rand.NewPCG(page.Seed, 0))
	sounds := make([]audio.Signal, len(page.Sounds))
	for i, digit := range s.task.example + page.Key {
		sounds[i] = s.task.sound(rng, rateHz, int(digit-'0'))
		// Rounding to 16 bits makes the download a third smaller, and lies 70 dB below these sounds.
		for _, channel := range sounds[i].Channels {
			for n, x := range channel {
				channel[n] = math.Round(x*32768) / 32768
			}
		}
	}
	return sounds
}

func (s *forced) View(page trial.Page, w trial.Words) trial.View {
	v := trial.View{
		Title: w(s.task.name + "_title"), Text: w(s.task.name + "_text"),
		Sounds: trial.Buttons(page, w), Playback: trial.Once(trial.ListenStart),
		Questions: trial.ForEach(page.Hidden(), trial.Question{Input: trial.Choice, Options: s.task.options(w)}),
	}
	if s.task.example != "" {
		v.Sounds[0].Label = w("example")
	}
	if page.Number > 1 {
		v.Caption, v.Text = w("attempt_of", "n", page.Number, "total", page.Of), "**"+w("check_retry")+"**\n\n"+v.Text
	}
	return v
}

func (s *forced) passed(page trial.Page, a trial.Answer) bool {
	options := s.task.options(func(string, ...any) string { return "" })
	wrong := 0
	for i, digit := range page.Key {
		if a.Values[page.Hidden()[i].Slot] != options[digit-'0'].Value {
			wrong++
		}
	}
	return wrong <= s.Mistakes
}

func (s *forced) Judge(page trial.Page, a trial.Answer, _ trial.Words) trial.Outcome {
	switch {
	case s.passed(page, a):
		return trial.Outcome{Skip: page.Of - page.Number}
	case page.Number < page.Of:
		return trial.Outcome{}
	default:
		return s.outcome()
	}
}

func (s *forced) Responses(page trial.Page, a trial.Answer) []trial.Response {
	return []trial.Response{verdict(s.id, s.passed(page, a)), {Name: s.id + "_attempts", Value: strconv.Itoa(page.Number)}}
}

func verdict(id string, passed bool) trial.Response {
	if passed {
		return trial.Response{Name: id, Value: "passed"}
	}
	return trial.Response{Name: id, Value: "failed"}
}

func (s *forced) Simulate(v trial.View, ear trial.Ear) map[string]string {
	values := map[string]string{}
	for _, q := range v.Questions {
		values[q.ID] = q.Options[s.task.hear(ear.Signal(q.Slot))].Value
	}
	return values
}
