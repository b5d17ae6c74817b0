package results

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/report"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/internal/store"
)

// Report analyses one version: the selected one, or else the current. Versions are never pooled.
// Excluded subjects are left out, and listed.
func (s Service) Report(ctx context.Context, sel store.Selection) (*report.Report, error) {
	e, err := s.DB.Experiment(ctx, sel.ExperimentID)
	if err != nil {
		return nil, err
	}
	sel.Version, sel.WithoutExcluded = cmp.Or(sel.Version, e.Version), true
	study, err := s.Study(ctx, e.ID, sel.Version)
	if err != nil {
		return nil, err
	}
	ratings, err := s.Ratings(ctx, sel)
	if err != nil {
		return nil, err
	}
	facts, err := s.decisionFacts(ctx, sel)
	if err != nil {
		return nil, err
	}
	options := report.Options{Title: study.Title, Plan: study.Analysis, Facts: append(facts, stimulusFacts(study))}
	// Ratings are worth reporting even where the audio is not at hand.
	if options.Figures, err = s.errorFigures(ctx, study); err != nil {
		options.Facts = append(options.Facts, report.Fact{Heading: "Spectral differences", Lines: []string{"These could not be computed: " + err.Error()}})
	}
	return report.Build(ratings, options)
}

// stimulusFacts says what was done to the audio. A note that does not hold for all stimuli names those it holds for.
func stimulusFacts(study *publish.Study) report.Fact {
	m := study.Manifest
	lines := []string{fmt.Sprintf("Version %d of %q has %d stimuli at %d Hz, rendered by engine version %d.",
		study.Version, study.ID, len(m.Stimuli), m.SampleRate, m.EngineVersion)}
	lines = append(lines, m.Notes...)
	var notes []string
	holders := map[string][]render.Stimulus{}
	for _, s := range m.Stimuli {
		for _, note := range s.Notes {
			notes, holders[note] = union(notes, note), append(holders[note], s)
		}
	}
	var single []string
	for _, note := range notes {
		if line := note + scope(holders[note], m.Stimuli); len(holders[note]) > 1 {
			lines = append(lines, line)
		} else {
			single = append(single, line)
		}
	}
	const mostSingle = 8
	if len(single) > mostSingle {
		single = []string{fmt.Sprintf("The manifest has %d more notes that each hold for one stimulus, such as: %s", len(single), single[0])}
	}
	return report.Fact{Heading: "Stimuli", Lines: append(lines, single...)}
}

// scope names some of the stimuli as briefly as it can: not at all, by material, by condition, or one by one.
func scope(some, all []render.Stimulus) string {
	if len(some) == len(all) {
		return ""
	}
	var names []string
	for _, name := range []func(render.Stimulus) string{
		func(s render.Stimulus) string { return s.Material },
		func(s render.Stimulus) string { return s.RatedAs() },
		func(s render.Stimulus) string { return s.Material + "/" + s.RatedAs() },
	} {
		names = nil
		for _, s := range some {
			names = union(names, name(s))
		}
		others := slices.DeleteFunc(slices.Clone(all), func(s render.Stimulus) bool { return !slices.Contains(names, name(s)) })
		if len(others) == len(some) {
			break
		}
	}
	const mostNames = 6
	if len(names) > mostNames {
		return fmt.Sprintf(" (%d of the stimuli)", len(some))
	}
	return " (" + strings.Join(names, ", ") + ")"
}
