package results

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"auricle/analysis"
	"auricle/analysis/report"
	"auricle/analysis/table"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Plans holds the analysis plans of one version.
type Plans struct {
	Version int `json:"version"`
	// Published is the plan in the experiment file. Without analyses, a plan asks for the default report.
	Published analysis.Plan     `json:"published"`
	Saved     []store.SavedPlan `json:"saved"` // oldest first

	withSimulated bool
}

// version opens the selected version, or else the current one.
func (s Service) version(ctx context.Context, sel store.Selection) (*publish.Study, error) {
	e, err := s.DB.Experiment(ctx, sel.ExperimentID)
	if err != nil {
		return nil, err
	}
	if e.Version == 0 {
		return nil, fault.New(fault.NotFound, "%s has not been published, so it has no results", e.ID)
	}
	return s.Study(ctx, e.ID, cmp.Or(sel.Version, e.Version))
}

// Plans returns those of the selected version, or else of the current one.
func (s Service) Plans(ctx context.Context, sel store.Selection) (Plans, error) {
	study, err := s.version(ctx, sel)
	if err != nil {
		return Plans{}, err
	}
	saved, err := s.DB.Plans(ctx, sel.ExperimentID, study.Version)
	return Plans{study.Version, study.Analysis, saved, sel.IncludeSimulated}, err
}

// SavePlan makes a plan the one that the version's reports follow. Earlier plans are kept.
func (s Service) SavePlan(ctx context.Context, sel store.Selection, plan analysis.Plan, by string) error {
	study, err := s.version(ctx, sel)
	if err != nil {
		return err
	}
	if text, _ := json.Marshal(plan); bytes.Contains(text, []byte(`\u0000`)) {
		return fault.New(fault.Invalid, "the plan holds a NUL character, which cannot be stored\n  fix: remove it")
	}
	t := table.New(studies{study}.ratingColumns()...)
	for _, a := range plan.Analyses {
		q := a.Request
		for _, column := range slices.Concat(q.By, q.Within, q.Between, q.Factors, q.Match, slices.Sorted(maps.Keys(q.Where)), q.X.Columns(), q.Y.Columns()) {
			if !t.Has(column) {
				return fault.New(fault.Invalid, "%s: the ratings have no column %q\n  fix: use one of %s", a.ID, column, strings.Join(t.Columns(), ", "))
			}
		}
	}
	return s.DB.SavePlan(ctx, sel.ExperimentID, study.Version, plan, by)
}

// InUse is the plan that reports follow.
func (p Plans) InUse() analysis.Plan {
	if n := len(p.Saved); n > 0 {
		return p.Saved[n-1].Plan
	}
	return p.Published
}

// Uses reports whether a plan is the same as the one in use.
func (p Plans) Uses(plan analysis.Plan) bool { return samePlan(plan, p.InUse()) }

// FixedBeforehand reports whether a plan is the one that was in use when the first answer came.
// Simulated listeners count only if they are selected, so that a plan can be tried out on them.
func (p Plans) FixedBeforehand(plan analysis.Plan) bool {
	then := p.Published
	for _, saved := range p.Saved {
		if p.Answered(saved) == 0 {
			then = saved.Plan
		}
	}
	return samePlan(plan, then)
}

// Answered counts the listeners who had answered when a plan was saved.
func (p Plans) Answered(saved store.SavedPlan) int {
	if p.withSimulated {
		return saved.People + saved.Simulated
	}
	return saved.People
}

func samePlan(a, b analysis.Plan) bool {
	first, _ := json.Marshal(a) // plans hold only text and finite numbers
	second, _ := json.Marshal(b)
	return len(a.Analyses)+len(b.Analyses) == 0 || bytes.Equal(first, second)
}

// fact gives the history of the plan that a report follows.
func (p Plans) fact(followed analysis.Plan) report.Fact {
	lines := []string{fmt.Sprintf("Version %d was published with %s.", p.Version, Summary(p.Published))}
	for _, saved := range p.Saved {
		when := "before any answer"
		if n := p.Answered(saved); n > 0 {
			when = "when " + count(n, "listener") + " had answered"
		}
		lines = append(lines, fmt.Sprintf("On %s, %s, the plan became %s.", saved.At.UTC().Format("2 January 2006 at 15:04 UTC"), when, Summary(saved.Plan)))
	}
	if !p.Uses(followed) {
		lines = append(lines, "This report does not follow that plan. It tries out "+Summary(followed)+".")
	}
	return report.Fact{Heading: "Analysis plan", Lines: lines}
}

// Summary describes a plan in a phrase.
func Summary(plan analysis.Plan) string {
	if len(plan.Analyses) == 0 {
		return "the default analysis"
	}
	q := plan.Analyses[0].Request
	if len(plan.Analyses) > 1 || q.Type != "report" {
		return "a list of " + count(len(plan.Analyses), "request")
	}
	var parts []string
	add := func(what string, values []string) {
		if values != nil {
			parts = append(parts, what+": "+cmp.Or(strings.Join(slices.DeleteFunc(slices.Clone(values), func(v string) bool { return v == "" }), ", "), "none"))
		}
	}
	add("within subjects", q.Within)
	add("between subjects", q.Between)
	add("screening", q.Screening)
	for _, column := range q.Where.Columns() {
		add("only "+column, q.Where[column])
	}
	add("without", q.ExcludeSubjects)
	if q.Bound > 0 {
		add("equivalence within", []string{"±" + decimal(q.Bound)})
	}
	return strings.TrimSuffix("the standard analysis ("+strings.Join(parts, "; ")+")", " ()")
}
