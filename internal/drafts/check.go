package drafts

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/internal/edit"
	"auricle/internal/fault"
	"auricle/internal/render"
	"auricle/internal/store"
)

// The severities. Only a problem keeps a draft from being published.
const (
	problem   = "problem"
	warning   = "warning"
	departure = "departure"
)

// Finding is something to tell the experimenter, with its place.
type Finding struct {
	Severity string            `json:"severity" enum:"problem,warning,departure"`
	Line     int               `json:"line"`
	Path     []string          `json:"path" doc:"The setting that it is about, or null for the whole file."`
	Cause    string            `json:"cause"`
	Fix      string            `json:"fix,omitempty" doc:"For a departure, the recommendation that it departs from."`
	Repair   render.Difference `json:"repair,omitempty" doc:"The repair that mends it."`
}

func findings(values *edit.Value, severity string, problems textfile.Problems) []Finding {
	list := []Finding{}
	for _, p := range problems {
		f := Finding{Severity: severity, Line: p.Line, Cause: p.Cause, Fix: p.Fix}
		if values != nil {
			f.Path = values.Locate(p)
		}
		list = append(list, f)
	}
	return list
}

// parse also holds a draft to its own experiment: under another ID it would be published over that one.
func parse(id, source string) (*experiments.Experiment, textfile.Problems) {
	e, problems := experiments.Parse(fileName(id), []byte(source))
	if e == nil {
		return nil, problems
	}
	return e, experiments.InOrder(slices.Concat(problems, foreignID(id, e), e.CheckRunnable()))
}

func foreignID(id string, e *experiments.Experiment) textfile.Problems {
	if e.ID == id {
		return nil
	}
	return textfile.Problems{{File: fileName(id), Line: e.IDLine(), Cause: fmt.Sprintf("id is %q, but this experiment is %q", e.ID, id),
		Fix: fmt.Sprintf("write \"id: %s\"; for another id, start a new experiment as a copy", id)}}
}

// Verdict is all that can be said of a revision before it is published.
type Verdict struct {
	Revision int                   `json:"revision"`
	Findings []Finding             `json:"findings"`
	Estimate *experiments.Estimate `json:"estimate" doc:"Null while there are problems."`
}

// Check renders the draft, and lists every problem of its text and its audio at once.
func (s Service) Check(ctx context.Context, id string) (Verdict, error) {
	r, err := s.current(ctx, id)
	if err != nil {
		return Verdict{}, err
	}
	values := valuesOf(r.Source)
	e, m, err := s.prepare(ctx, id, r)
	if problems, ok := errors.AsType[textfile.Problems](err); ok {
		return Verdict{Revision: r.Number, Findings: findings(values, problem, problems)}, nil
	} else if err != nil {
		return Verdict{}, err
	}
	v := Verdict{Revision: r.Number, Findings: findings(values, warning, m.Warnings), Estimate: new(e.Estimate(m.Seconds))}
	for _, mismatch := range m.Mismatches {
		if i := slices.Index(m.Warnings, mismatch.Warning); i >= 0 && repairable(values, mismatch) {
			v.Findings[i].Repair = mismatch.Difference
		}
	}
	var departures textfile.Problems
	for _, d := range e.Departures(m.Seconds) {
		departures = append(departures, textfile.Problem{Line: d.Line, Cause: d.Text, Fix: d.Standard})
	}
	v.Findings = append(v.Findings, findings(values, departure, departures)...)
	return v, nil
}

// prepare renders a revision. If that is at fault, the error holds a textfile.Problems.
func (s Service) prepare(ctx context.Context, id string, r store.Revision) (*experiments.Experiment, *render.Manifest, error) {
	e, m, err := render.Renderer{Store: s.Catalogue.Audio}.Prepare(ctx, s.renderable(ctx, id, r), true)
	found, _ := errors.AsType[textfile.Problems](err)
	if _, problems := parse(id, r.Source); len(problems)+len(found) > 0 {
		return nil, nil, invalid(experiments.InOrder(slices.Concat(problems, found)))
	}
	return e, m, err
}

// repairable is false for the timing of a material itself, which has no condition to hold a correction.
func repairable(values *edit.Value, m render.Mismatch) bool {
	return m.Difference == render.Loudness || values.At("conditions", m.Stimulus.Condition).Key != ""
}

// matchedLUFS is the programme loudness of EBU R 128.
const matchedLUFS = -23

// repairs returns the changes that mend every warning of one kind.
func (s Service) repairs(ctx context.Context, id string, r store.Revision, kind render.Difference) (changes []edit.Change, err error) {
	switch kind {
	case render.Loudness:
		return []edit.Change{edit.Set(matchedLUFS, "loudness")}, nil
	case render.Length, render.Offset:
	default:
		return nil, fault.New(fault.Invalid, "there is no repair called %q\n  fix: use length, loudness or offset", kind)
	}
	e, m, err := s.prepare(ctx, id, r)
	if err != nil {
		return nil, err
	}
	values := valuesOf(r.Source)
	rounded := func(x, places float64) float64 { return math.Round(x*math.Pow(10, places)) / math.Pow(10, places) }
	for _, mismatch := range m.Mismatches {
		if mismatch.Difference != kind || !repairable(values, mismatch) {
			continue
		}
		condition := []string{"conditions", mismatch.Stimulus.Condition}
		if values.At(condition...).Shared {
			changes = append(changes, edit.Change{Op: "unlink", Path: condition})
		}
		set := func(key string, value float64) {
			changes = append(changes, edit.Set(value, slices.Concat(condition, []string{"corrections", mismatch.Stimulus.Material, key})...))
		}
		if kind == render.Offset {
			set("shift_ms", rounded(e.ShiftMS(mismatch.Stimulus)-1000*mismatch.By, 3))
		}
		set("length_s", rounded(m.Seconds(mismatch.Reference), 6)) // a shift alone would change the length
	}
	return changes, nil
}
