// Package results turns stored sessions into tables, reports and reproducibility archives, and keeps analysis plans.
package results

import (
	"context"
	"math"
	"slices"
	"strconv"

	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/results/internal/sheet"
	"auricle/internal/store"
)

// Service reads the results of a catalogue's experiments.
type Service struct{ *publish.Catalogue }

// source is a selection of sessions, with the versions that they can be of.
type source struct {
	studies
	db   *store.DB
	sel  store.Selection
	rigs labSessions
	// anonymous leaves out the ids and labels by which subjects were recruited.
	anonymous bool
}

func (s Service) open(ctx context.Context, sel store.Selection) (source, error) {
	if _, err := s.DB.Experiment(ctx, sel.ExperimentID); err != nil {
		return source{}, err
	}
	numbers := []int{sel.Version}
	if sel.Version == 0 {
		tallies, err := s.DB.Tallies(ctx, sel.ExperimentID)
		if err != nil {
			return source{}, err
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
			return source{}, err
		}
		all = append(all, study)
	}
	rigs, err := s.labSessions(ctx, sel)
	return source{studies: all, db: s.DB, sel: sel, rigs: rigs}, err
}

type studies []*publish.Study

// each visits the selected sessions. It leaves out those of a version published since the studies were opened.
func (src source) each(ctx context.Context, visit func(*publish.Study, store.Record) error) error {
	return src.db.EachRecord(ctx, src.sel, func(r store.Record) error {
		if i := slices.IndexFunc(src.studies, func(study *publish.Study) bool { return study.Version == r.Version }); i >= 0 {
			return visit(src.studies[i], r)
		}
		return nil
	})
}

// sheet makes a table to which each session adds its rows, so that only one session is ever in memory.
func (src source) sheet(ctx context.Context, name string, columns []sheet.Column, rows func(study *publish.Study, r store.Record, add func(...string))) sheet.Sheet {
	return sheet.Sheet{Name: name, Columns: columns, Rows: func(emit sheet.Emit) error {
		return src.each(ctx, func(study *publish.Study, r store.Record) (err error) {
			rows(study, r, func(row ...string) {
				if err == nil {
					err = emit(row)
				}
			})
			return err
		})
	}}
}

// methodSteps lists the steps that give ratings.
func (all studies) methodSteps() (steps []experiments.Step) {
	for _, study := range all {
		for _, step := range study.Steps() {
			if _, ok := step.Step.(trial.Method); ok {
				steps = append(steps, step)
			}
		}
	}
	return steps
}

func (all studies) methods() (kinds []string) {
	for _, step := range all.methodSteps() {
		kinds = union(kinds, step.Kind)
	}
	return kinds
}

// subjectFactors lists the between-subject factors.
func (all studies) subjectFactors() (names []string) {
	if slices.ContainsFunc(all, (*publish.Study).HasGroups) {
		names = []string{"group"}
	}
	return union(names, all.responseNames(true)...)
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

// decimal leaves NaN empty.
func decimal(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
