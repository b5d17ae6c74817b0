package experiments

import (
	"strings"

	"auricle/experiments/trial"
)

// A rule of thumb for a subject's pace. It is not fitted to data.
const (
	secondsPerPage   = 3
	secondsPerAnswer = 4
	wordsPerSecond   = 3
	// Where subjects switch between sounds, they hear each about this often.
	playsWhenSwitching = 1.5
	// The checks make their own sounds, of about this length.
	checkSoundSeconds = 4
)

// Estimate is the size of a typical session.
type Estimate struct {
	Trials  int     `json:"trials"`
	Minutes float64 `json:"minutes"`
}

// Estimate averages a few subjects' plans, since groups and shares differ. The experiment must have no problems.
func (e *Experiment) Estimate(seconds lengths) Estimate {
	const subjects = 4
	var sum Estimate
	held := map[trial.Draw]int{}
	for seed := range uint64(subjects) {
		plan := e.Plan(seed, func() map[trial.Draw]int { return held })
		for _, draw := range plan.Draws {
			held[draw]++
		}
		for _, page := range plan.Pages {
			if page.Kind == trial.Counted {
				sum.Trials++
			}
			if retry := page.Kind == trial.Plain && page.Number > 1; !retry {
				sum.Minutes += e.pageSeconds(page, seconds) / 60
			}
		}
	}
	return Estimate{Trials: (sum.Trials + subjects/2) / subjects, Minutes: sum.Minutes / subjects}
}

func (e *Experiment) pageSeconds(page trial.Page, seconds lengths) float64 {
	v := e.View(page)
	total := secondsPerPage + v.WaitSeconds + secondsPerAnswer*float64(len(v.Questions))
	if page.Kind != trial.Counted {
		total += float64(len(strings.Fields(v.Text+" "+v.Hint))) / wordsPerSecond
	}
	for _, s := range page.Sounds {
		switch {
		case s.Stimulus == trial.Stimulus{}:
			total += checkSoundSeconds
		case v.Playback.Switching == "keep" && page.Kind != trial.Training:
			total += playsWhenSwitching * seconds(s.Stimulus)
		default:
			total += seconds(s.Stimulus)
		}
	}
	return total
}
