package results

import (
	"context"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"auricle/analysis"
	"auricle/analysis/report"
	"auricle/analysis/table"
	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Choices is what a form offers for a report. The default report takes all that is listed.
// The form's fields are within, between, screening, bound, and keep.COLUMN for each filter.
type Choices struct {
	Within, Between, Screening []string
	Filters                    []report.Factor
	// Rated says that some step has ratings, for which equivalence can be tested.
	Rated bool

	table *table.Table
}

// choicesOf returns the choices for a table.
func choicesOf(t *table.Table) Choices {
	c, design := Choices{table: t}, report.DesignOf(t)
	for _, step := range design.Steps {
		c.Rated, c.Screening = c.Rated || step.Within != nil, union(c.Screening, step.Screening...)
		for _, f := range step.Within {
			if f.Name != "condition" { // it is a factor unless others describe it
				c.Within = union(c.Within, f.Name)
			}
		}
		for _, f := range step.Between {
			c.Between = union(c.Between, f.Name)
		}
	}
	// As in the default report, the conditions' factors come before the material.
	c.Within = union(slices.DeleteFunc(t.Columns(), func(name string) bool {
		return !slices.Contains(c.Within, name) || slices.Contains([]string{"trial", "material", "item", "sample"}, table.Fold(name))
	}), c.Within...)
	useful := slices.Concat(strings.Fields("step attribute set material condition group finished"), c.Within, c.Between)
	if t.All().Without("material", "").Len() == 0 {
		useful = append(useful, "trial")
	}
	c.Filters = slices.DeleteFunc(design.Filters, func(f report.Factor) bool {
		return !slices.Contains(useful, table.Fold(f.Name)) && !slices.Contains(useful, f.Name)
	})
	return c
}

// Choices returns those of a version. They follow from its design, so a plan can be fixed before any answer.
func (s Service) Choices(ctx context.Context, sel store.Selection) (Choices, error) {
	study, err := s.version(ctx, sel)
	if err != nil {
		return Choices{}, err
	}
	c := choicesOf(outline(study))
	if c.Rated {
		c.Between = studies{study}.subjectFactors()
	}
	return c, nil
}

// outline is a rating table in which enough subjects to meet every group, item and option all score 1.
// Only its design is of use.
func outline(study *publish.Study) *table.Table {
	const fewestSubjects, mostSubjects = 12, 200
	columns := studies{study}.ratingColumns()
	t, coverage := table.New(columns...), map[trial.Draw]int{}
	for i, known := 0, -1; i < fewestSubjects || len(coverage) > known && i < mostSubjects; i++ {
		known = len(coverage)
		plan := study.Plan(uint64(i), func() map[trial.Draw]int { return maps.Clone(coverage) })
		for _, draw := range plan.Draws {
			coverage[draw]++
		}
		r := store.Record{Session: store.Session{Subject: strconv.Itoa(i), Group: plan.Group}, Plan: plan.Pages}
		if i > 0 {
			r.Status = trial.Finished
		}
		for n, page := range plan.Pages {
			r.Answers = append(r.Answers, store.Answer{Page: n, Answer: nthOptions(study, page, i)})
		}
		for rating := range ratings(study, r) {
			t.Append(r.Subject, rating.page.Trial(), rating.Condition, 1, cells(columns, rating.facts...)...)
		}
	}
	return t
}

// nthOptions answers a questionnaire's choices.
func nthOptions(study *publish.Study, page trial.Page, n int) trial.Answer {
	a := trial.Answer{Values: map[string]string{}}
	if study.Step(page).Kind == "questionnaire" {
		for _, q := range study.View(page).Questions {
			if len(q.Options) > 0 {
				a.Values[q.ID] = q.Options[n%len(q.Options)].Value
			}
		}
	}
	return a
}

// Plan reads a form. What is as in the default report is left unsaid, so an untouched form gives the empty plan.
func (c Choices) Plan(form url.Values) (analysis.Plan, error) {
	var problem error
	// ticked returns nil if all are.
	ticked := func(field string, offered []string) []string {
		for _, value := range form[field] {
			if !slices.Contains(offered, value) {
				problem = fault.New(fault.Invalid, "%q is not one of the choices for %s", value, field)
			}
		}
		chosen := slices.DeleteFunc(slices.Clone(offered), func(v string) bool { return !slices.Contains(form[field], v) })
		if len(chosen) == len(offered) {
			return nil
		}
		return chosen
	}
	q := analysis.Request{Within: ifEmpty(ticked("within", c.Within), "condition"), Between: ticked("between", c.Between), Screening: ifEmpty(ticked("screening", c.Screening), "none")}
	where := map[string][]string{}
	for _, f := range c.Filters {
		switch kept := ticked("keep."+f.Name, f.Levels); {
		case kept == nil:
		case len(kept) == 0:
			problem = fault.New(fault.Invalid, "nothing is ticked under %s, which would leave no answers", f.Name)
		case c.table.Holds(f.Name, ""): // such as the hidden reference, which has no level of a factor
			where[f.Name], q.Where = append(kept, ""), where
		default:
			where[f.Name], q.Where = kept, where
		}
	}
	if text := strings.TrimSpace(form.Get("bound")); text != "" {
		if q.Bound, _ = strconv.ParseFloat(text, 64); !(q.Bound > 0) {
			problem = fault.New(fault.Invalid, "the bound of equivalence must be a number above zero")
		}
	}
	if problem != nil || q.Within == nil && q.Between == nil && q.Screening == nil && q.Where == nil && q.Bound == 0 {
		return analysis.Plan{}, problem
	}
	plan, err := analysis.ReportPlan(c.table, q, nil)
	return plan, invalid(err)
}

// ifEmpty puts a word in a list that is empty, but not nil.
func ifEmpty(list []string, word string) []string {
	if list != nil && len(list) == 0 {
		return []string{word}
	}
	return list
}

// Form returns the fields that stand for a plan. Whole is false if the plan says more than they can.
func (c Choices) Form(plan analysis.Plan) (form url.Values, whole bool) {
	var q analysis.Request
	if len(plan.Analyses) == 1 && plan.Analyses[0].Request.Type == "report" {
		q = plan.Analyses[0].Request
	}
	form = url.Values{}
	tick := func(field string, offered, chosen []string) {
		form[field] = slices.DeleteFunc(slices.Clone(offered), func(v string) bool { return chosen != nil && !slices.Contains(chosen, v) })
	}
	tick("within", c.Within, q.Within)
	tick("between", c.Between, q.Between)
	tick("screening", c.Screening, q.Screening)
	for _, f := range c.Filters {
		tick("keep."+f.Name, f.Levels, q.Where[f.Name])
	}
	if q.Bound > 0 {
		form.Set("bound", decimal(q.Bound))
	}
	again, err := c.Plan(form)
	return form, err == nil && samePlan(again, plan)
}

// invalid marks an error in what a user sent.
func invalid(err error) error {
	if err == nil {
		return nil
	}
	return fault.New(fault.Invalid, "%w", err)
}
