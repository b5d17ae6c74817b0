package experiments

import (
	"slices"

	"auricle/experiments/trial"
)

// placeInterludes moves the pages of steps that are set during a method in among its counted
// trials. Where a subject does not get that method, they stay where they are.
func (e *Experiment) placeInterludes(p *trial.Planner, pages []trial.Page) []trial.Page {
	hostOf := map[string]string{} // by the interlude's ID
	var hosts []string
	for _, step := range e.steps {
		if interlude, ok := step.Step.(trial.Interlude); ok && interlude.Host() != "" {
			hostOf[step.ID] = interlude.Host()
			if !slices.Contains(hosts, interlude.Host()) {
				hosts = append(hosts, interlude.Host())
			}
		}
	}
	for _, host := range hosts {
		var guests, others []trial.Page
		var gaps []int // the places in others that follow one of the host's trials
		for _, page := range pages {
			if hostOf[page.Step] == host {
				guests = append(guests, page)
			} else if others = append(others, page); page.Kind == trial.Counted && e.Step(page).Name == host {
				gaps = append(gaps, len(others))
			}
		}
		if len(gaps) > 0 {
			pages = spread(p, others, guests, gaps[:max(len(gaps)-1, 1)])
		}
	}
	return pages
}

// spread gives each guest an equal stretch of the gaps, and puts it into a random one of those.
func spread(p *trial.Planner, pages, guests []trial.Page, gaps []int) []trial.Page {
	for i, guest := range slices.Backward(guests) {
		first, end := i*len(gaps)/len(guests), (i+1)*len(gaps)/len(guests)
		pages = slices.Insert(pages, gaps[first+p.IntN(max(end-first, 1))], guest)
	}
	return pages
}
