package experiments

import (
	"fmt"

	"auricle/experiments/trial"
)

// entry is one item of a flow: a step, or a group of entries.
type entry struct {
	Kind string     `variant:"name"`
	Step trial.Step `variant:"value"`

	id, name string
}

// container is an entry that holds others. It has no pages of its own, so it has no views.
type container interface {
	children() [][]entry
}

func planAll(p *trial.Planner, entries []entry) []trial.Page {
	var pages []trial.Page
	for _, e := range entries {
		for _, page := range e.Step.Plan(p) {
			if page.Step == "" {
				page.Step = e.id
			}
			pages = append(pages, page)
		}
	}
	return pages
}

// walk visits the entries and all that they hold, in the file's order.
func walk(entries []entry, visit func(*entry)) {
	for i := range entries {
		if entries[i].Step == nil {
			continue // an unknown kind, already reported
		}
		visit(&entries[i])
		if c, ok := entries[i].Step.(container); ok {
			for _, list := range c.children() {
				walk(list, visit)
			}
		}
	}
}

type group struct {
	Steps []entry `json:"steps" short:"true" required:"true" doc:"The steps."`
	Pick  int     `json:"pick" min:"0" doc:"Give each subject only this many of the steps, keeping their coverage even. 0 gives all."`

	order trial.Order
	id    string
}

func (g *group) children() [][]entry                     { return [][]entry{g.Steps} }
func (g *group) View(trial.Page, trial.Words) trial.View { return trial.View{} }

func (g *group) Check(c *trial.Checker) {
	g.id = c.StepID
	if g.Pick > len(g.Steps) {
		c.Problem(&g.Pick, fmt.Sprintf("pick is %d, but there are only %d steps", g.Pick, len(g.Steps)), "pick fewer, or remove it to give all")
	}
}

func (g *group) Plan(p *trial.Planner) []trial.Page {
	return planAll(p, trial.Arrange(p, g.order, g.id+"/order", trial.Share(p, g.id+"/pick", g.Pick, g.Steps)))
}

// groups is a between-subject design. All of a flow's groups steps share one assignment.
type groups struct {
	Arms []arm `inline:"true"`
}

type arm struct {
	Name  string  `key:"true"`
	Steps []entry `inline:"true"`
}

func (g *groups) View(trial.Page, trial.Words) trial.View { return trial.View{} }

func (g *groups) children() [][]entry {
	var lists [][]entry
	for _, a := range g.Arms {
		lists = append(lists, a.Steps)
	}
	return lists
}

func (g *groups) names() []string { return namesOf(g.Arms, func(a arm) string { return a.Name }) }

func (g *groups) Check(c *trial.Checker) {
	if len(g.Arms) < 2 {
		c.Problem(nil, "groups needs two or more groups", "give each a name and a list of steps, which may be empty")
	}
}

func (g *groups) Plan(p *trial.Planner) []trial.Page {
	return planAll(p, find(g.Arms, func(a arm) bool { return a.Name == p.Group }).Steps)
}
