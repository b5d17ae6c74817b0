// Package results turns stored sessions into the rating table, the table of sessions, and the report.
package results

import (
	"context"
	"slices"

	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Service reads the results of a catalogue's experiments.
type Service struct{ *publish.Catalogue }

// studies opens the selected versions, by number.
func (s Service) studies(ctx context.Context, sel store.Selection) (studies, error) {
	if _, err := s.DB.Experiment(ctx, sel.ExperimentID); err != nil {
		return nil, err
	}
	numbers := []int{sel.Version}
	if sel.Version == 0 {
		tallies, err := s.DB.Tallies(ctx, sel.ExperimentID)
		if err != nil {
			return nil, err
		}
		numbers = nil
		for _, t := range tallies {
			numbers = append(numbers, t.Version)
		}
	}
	var all studies
	for _, number := range numbers {
		study, err := s.Study(ctx, sel.ExperimentID, number)
		if err != nil {
			return nil, err
		}
		all = append(all, study)
	}
	return all, nil
}

type studies []*publish.Study

// each visits the selected sessions. It leaves out those of a version published since the studies were opened.
func (s Service) each(ctx context.Context, sel store.Selection, all studies, visit func(*publish.Study, store.Record) error) error {
	return s.DB.EachRecord(ctx, sel, func(r store.Record) error {
		if i := slices.IndexFunc(all, func(study *publish.Study) bool { return study.Version == r.Version }); i >= 0 {
			return visit(all[i], r)
		}
		return nil
	})
}

// responseNames lists what the steps can tell about a subject: all of it, or only the factors.
func (all studies) responseNames(factorsOnly bool) []string {
	var names []string
	for _, study := range all {
		for _, step := range study.Steps() {
			if responder, ok := step.Step.(trial.Responder); ok {
				for _, r := range responder.Responses(trial.Page{}, trial.Answer{}) {
					if r.Factor || !factorsOnly {
						names = union(names, r.Name)
					}
				}
			}
		}
	}
	return names
}

// responses gathers what a session's answers tell about its subject. A later attempt replaces an earlier one.
func responses(study *publish.Study, r store.Record) map[string]string {
	values := map[string]string{}
	for _, a := range r.Answers {
		if responder, ok := study.Step(r.Plan[a.Page]).Step.(trial.Responder); ok {
			for _, response := range responder.Responses(r.Plan[a.Page], a.Answer) {
				values[response.Name] = response.Value
			}
		}
	}
	return values
}

func union(list []string, more ...string) []string {
	for _, name := range more {
		if !slices.Contains(list, name) {
			list = append(list, name)
		}
	}
	return list
}

// cells looks each column up in the first of the maps that has it.
func cells(columns []string, sources ...map[string]string) []string {
	row := make([]string, len(columns))
	for i, column := range columns {
		for _, source := range sources {
			if value, ok := source[column]; ok {
				row[i] = value
				break
			}
		}
	}
	return row
}
