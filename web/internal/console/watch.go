package console

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"auricle/experiments/trial"
	"auricle/internal/store"
	"auricle/internal/watch"
)

// Watching is what the Watch tab shows.
type Watching struct {
	store.Granted
	watch.Summary
	Subjects  []watch.Subject
	Decisions []store.Decision
	Outages   []store.Outage
}

func (v Watching) sessions() int { return v.Census.Started + v.Census.Simulated }

// fullest is the count that fills a bar of coverage.
func (v Watching) fullest() int {
	most := 1
	for _, c := range v.Coverage {
		most = max(most, c.Answered+c.Pending)
	}
	return most
}

func (v Watching) aboutCoverage() string {
	text := fmt.Sprintf("How often each item of version %d has been rated, without excluded subjects.", v.Version)
	if v.Simulated {
		text += " These are simulated listeners."
	}
	return text
}

func subjectPath(experimentID, subject string) string {
	return Path(experimentID) + "/subjects/" + url.PathEscape(subject)
}

var statusTones = map[trial.Status]string{trial.Finished: "good", trial.ScreenedOut: "warn"}

func itemName(c store.Coverage) string {
	return strings.Join(slices.DeleteFunc([]string{c.Group, c.Step, trial.Page{Section: c.Section, Item: c.Item}.Trial()}, func(s string) bool { return s == "" }), " · ")
}

// span gives a length of time in the one unit that suits it.
func span(seconds float64) string {
	switch {
	case seconds < 10:
		return fmt.Sprintf("%.1f s", seconds)
	case seconds < 100:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 100*60:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 48*3600:
		return fmt.Sprintf("%.0f h", seconds/3600)
	}
	return fmt.Sprintf("%.0f days", seconds/86400)
}

func spanIfAny(seconds *float64) string {
	if seconds == nil {
		return "–"
	}
	return span(*seconds)
}

func longest(visits []watch.Visit) float64 {
	most := 1.0
	for _, v := range visits {
		most = max(most, v.Seconds)
	}
	return most
}
