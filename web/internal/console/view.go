// Package console renders the experimenter's pages.
package console

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"time"

	"auricle/internal/store"
)

// Viewer is who a page is for.
type Viewer struct {
	store.User
	TakeFlash func() Flash
}

// Flash is a message that is shown once. Its secret, if any, is offered for copying.
type Flash struct{ Text, Secret string }

type viewerKey struct{}

// WithViewer prepares a context for rendering Frame.
func WithViewer(ctx context.Context, v Viewer) context.Context {
	return context.WithValue(ctx, viewerKey{}, v)
}

func viewer(ctx context.Context) Viewer { return ctx.Value(viewerKey{}).(Viewer) }

// Path is the address of an experiment's overview. Its other pages are below it.
func Path(experimentID string) string { return "/console/experiments/" + url.PathEscape(experimentID) }

// Tab is a link in a row of tabs.
type Tab struct{ Label, URL string }

func sections(u store.User) []Tab {
	tabs := []Tab{{"Experiments", "/console"}}
	if u.Role.Includes(store.Experimenter) {
		tabs = append(tabs, Tab{"Library", "/console/library"}, Tab{"Lab", LabPath})
	}
	tabs = append(tabs, Tab{"Analyse", "/console/analyse"})
	if u.Role == store.Owner {
		tabs = append(tabs, Tab{"People", "/console/people"})
	}
	return append(tabs, Tab{"Account", "/console/account"})
}

func experimentTabs(e store.Granted) []Tab {
	path := Path(e.ID)
	tabs := []Tab{{"Overview", path}}
	if e.Role.Includes(store.Experimenter) {
		tabs = append(tabs, Tab{"Design", path + "/design"}, Tab{"Recruit", path + "/recruit"})
	}
	return append(tabs, Tab{"Watch", path + "/watch"}, Tab{"Results", path + "/results"})
}

// Field is a labelled control of a form.
type Field struct {
	Name, Label, Value, Hint string
	// Type is that of an input element. Default: text.
	Type     string
	Required bool
}

// Option is a choice in a Select.
type Option struct{ Value, Label string }

// Experiment is an experiment with its link and the counts of its versions' sessions.
type Experiment struct {
	store.Granted
	SubjectURL string
	Tallies    []store.Tally
	Outages    []store.Outage
}

func (e Experiment) editable() bool { return e.Role.Includes(store.Experimenter) }

// result links to a version's report or table. Simulated listeners are in it only while no person is.
func (e Experiment) result(name string, t store.Tally) string {
	return fmt.Sprintf("%s/%s?version=%d&simulated=%t", Path(e.ID), name, t.Version, t.Started == 0 && t.Simulated > 0)
}

func (e Experiment) current() store.Tally { return e.Tallies[e.Version-1] }

func (e Experiment) total() (sum store.Tally) {
	for _, t := range e.Tallies {
		sum.Started, sum.Finished, sum.Simulated = sum.Started+t.Started, sum.Finished+t.Finished, sum.Simulated+t.Simulated
	}
	return sum
}

func when(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 UTC") }

// named turns a constant such as screened_out into "Screened out".
func named[T ~string](constant T) string {
	return strings.ToUpper(string(constant[:1])) + strings.ReplaceAll(string(constant[1:]), "_", " ")
}
