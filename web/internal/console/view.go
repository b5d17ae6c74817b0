// Package console renders the experimenter's pages.
package console

import (
	"fmt"
	"net/url"
	"time"

	"auricle/experiments/trial"
	"auricle/internal/store"
)

// Experiment is an experiment with its link and the counts of its versions' sessions.
type Experiment struct {
	store.Experiment
	SubjectURL string
	Tallies    []store.Tally
}

func (e Experiment) path() string { return "/console/experiments/" + url.PathEscape(e.ID) }

// result links to a version's report or table. Simulated listeners are in it only while no person is.
func (e Experiment) result(name string, t store.Tally) string {
	return fmt.Sprintf("%s/%s?version=%d&simulated=%t", e.path(), name, t.Version, t.Started == 0 && t.Simulated > 0)
}

func (e Experiment) current() store.Tally { return e.Tallies[e.Version-1] }

func (e Experiment) total() (sum store.Tally) {
	for _, t := range e.Tallies {
		sum.Started, sum.Finished, sum.Simulated = sum.Started+t.Started, sum.Finished+t.Finished, sum.Simulated+t.Simulated
	}
	return sum
}

var statusNames = map[trial.Status]string{
	trial.Active: "In progress", trial.Finished: "Finished", trial.Declined: "Declined", trial.ScreenedOut: "Screened out",
}

func when(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 UTC") }
