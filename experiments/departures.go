package experiments

import (
	"fmt"
	"math"
	"slices"

	"auricle/experiments/trial"
)

// lengths gives the duration of each stimulus, in seconds.
type lengths func(trial.Stimulus) float64

// Departure is a way in which a step differs from the recommendation that its method follows.
// It may well be deliberate, so it is not among an experiment's Warnings.
type Departure struct {
	Step, Standard string
	// Text is a clause that can stand in a report, such as "there is no training phase".
	Text string
	Line int
}

// Departures lists how the steps differ from ITU-R BS.1534-3, BS.1116-3 and ITU-T P.800,
// as far as the design and the stimuli show. The experiment must have no problems.
func (e *Experiment) Departures(seconds lengths) (departures []Departure) {
	for _, step := range e.steps {
		rules, ok := recommendations[step.Kind]
		if !ok {
			continue
		}
		d := e.designOf(step, seconds)
		rules.check(d)
		for _, text := range d.departures {
			departures = append(departures, Departure{Step: step.ID, Standard: rules.name, Text: text, Line: e.line(step.Step)})
		}
	}
	return departures
}

var recommendations = map[string]struct {
	name  string
	check func(*design)
}{
	"mushra": {"ITU-R BS.1534-3", (*design).checkMUSHRA},
	"bs1116": {"ITU-R BS.1116-3", (*design).checkBS1116},
	"acr":    {"ITU-T P.800", (*design).checkP800},
	"dcr":    {"ITU-T P.800", (*design).checkP800},
	"ccr":    {"ITU-T P.800", (*design).checkP800},
}

// design is what one subject meets in a method's counted trials.
type design struct {
	*trial.Block
	lineup              trial.Lineup
	view                trial.View
	materials, rated    map[string]bool
	systems             int
	mostSounds          int
	longestRun          int // trials without a break
	shortestS, longestS float64
	minutes             float64

	departures []string
}

func noCoverage() map[trial.Draw]int { return nil }

func (e *Experiment) designOf(step Step, seconds lengths) *design {
	d := &design{Block: step.Step.(trial.Method).Shared(), materials: map[string]bool{}, rated: map[string]bool{}, shortestS: math.Inf(1)}
	if method, ok := step.Step.(trial.LinedUp); ok {
		d.lineup = method.Lined()
	}
	run := 0
	for _, page := range step.Plan(trial.NewPlanner(0, noCoverage)) {
		page.Step = step.ID
		d.minutes += e.pageSeconds(page, seconds) / 60
		if page.Kind == trial.Break {
			run = 0
		}
		if page.Kind != trial.Counted {
			continue
		}
		run++
		d.view, d.materials[page.Material] = e.View(page), true
		d.longestRun, d.mostSounds = max(d.longestRun, run), max(d.mostSounds, len(page.Hidden()))
		for _, s := range page.Hidden() {
			if name := s.RatedAs(); !d.rated[name] && s.Stimulus != page.Sounds[0].Stimulus && !slices.Contains([]string{trial.LowAnchor, trial.MidAnchor}, name) {
				d.systems++
			}
			d.rated[s.RatedAs()] = true
			d.shortestS, d.longestS = min(d.shortestS, seconds(s.Stimulus)), max(d.longestS, seconds(s.Stimulus))
		}
	}
	return d
}

func (d *design) depart(when bool, format string, args ...any) {
	if when {
		d.departures = append(d.departures, fmt.Sprintf(format, args...))
	}
}

// checkExpertTest holds what BS.1534 and BS.1116 both ask for.
func (d *design) checkExpertTest(fadeMS float64) {
	d.depart(!d.Training, "there is no training phase")
	d.depart(d.Order == trial.Fixed, "the trials are in a fixed order, not a random one")
	d.depart(d.FadeMS != fadeMS, "a switch fades out and in over %g ms each, not %g ms", d.FadeMS, fadeMS)
	wanted := max(5, d.systems*3/2)
	d.depart(len(d.materials) < wanted, "the number of excerpts is %d, where %d or more are recommended", len(d.materials), wanted)
}

func (d *design) checkMUSHRA() {
	d.depart(!d.rated[trial.LowAnchor], "there is no low anchor (3.5 kHz)")
	d.depart(!d.rated[trial.MidAnchor], "there is no mid anchor (7 kHz)")
	d.depart(d.mostSounds > 12, "a trial has %d sounds to rate, where at most 12 are recommended", d.mostSounds)
	d.depart(d.longestS > 12, "the longest excerpt lasts %.1f s, where at most 12 s are recommended", d.longestS)
	d.depart(d.lineup.SoundOrder == trial.Fixed, "the sounds of a trial are in a fixed order, not a random one")
	d.depart(d.lineup.ShowNames, "subjects see the names of the conditions")
	d.depart(!d.view.NeedsTop, "subjects need not rate any sound 100")
	d.checkExpertTest(5)
}

func (d *design) checkBS1116() {
	d.depart(d.longestRun > 15, "%d trials follow each other without a break, where at most 15 are recommended", d.longestRun)
	d.depart(d.shortestS < 10 || d.longestS > 25, "the excerpts last from %.1f to %.1f s, where 10 to 25 s are usual", d.shortestS, d.longestS)
	d.checkExpertTest(20)
}

func (d *design) checkP800() {
	d.depart(d.Practice == 0, "there is no practice trial")
	d.depart(d.Order == trial.Fixed, "the trials are in a fixed order, not a random one")
	d.depart(d.minutes > 45 && d.BreakEvery == 0, "the step takes about %.0f minutes without a break, where 45 are the limit", d.minutes)
}
