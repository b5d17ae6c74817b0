package report

import (
	"slices"
	"strings"

	"auricle/analysis/table"
)

// Design is what a table implies, in the terms of a plan's report request.
type Design struct {
	Steps    []StepDesign `json:"steps"`
	Filters  []Factor     `json:"filters"` // columns that vary and have few enough values to list under where
	Subjects []string     `json:"subjects"`
}

// StepDesign holds the choices that the default report makes for one step.
type StepDesign struct {
	Step       string   `json:"step"` // "" if the table names none
	Method     string   `json:"method"`
	Conditions []string `json:"conditions"`
	Attributes []string `json:"attributes"`
	// Within has the conditions' factors, or else condition, and then the material.
	// Methods that have no ANOVA of ratings have no factors.
	Within    []Factor `json:"within"`
	Between   []Factor `json:"between"`
	Reference []string `json:"reference"`
	MidAnchor []string `json:"mid_anchor"`
	Screening []string `json:"screening"` // the rules that apply
}

// Factor is a column and its values.
type Factor struct {
	Name   string   `json:"name"`
	Levels []string `json:"levels"`
}

// DesignOf works out a table's design without analysing it. Rows need scores to count.
func DesignOf(t *table.Table) Design {
	const mostFilterLevels = 100
	whole := newPart(t, Options{})
	d := Design{Subjects: whole.rows.Levels("subject")}
	for _, f := range factorsOf(whole.rows, t.Columns()...) {
		if len(f.Levels) <= mostFilterLevels && !slices.Contains(strings.Fields("subject comment duration_ms plays excluded session_uuid"), table.Fold(f.Name)) {
			d.Filters = append(d.Filters, f)
		}
	}
	whole.eachStep(func(p part, _ string) { d.Steps = append(d.Steps, p.stepDesign()) })
	return d
}

// factorsOf leaves out the columns that do not vary.
func factorsOf(rows table.Rows, columns ...string) (factors []Factor) {
	for _, column := range columns {
		if levels := rows.Without(column, "").Levels(column); len(levels) > 1 {
			factors = append(factors, Factor{column, levels})
		}
	}
	return factors
}

func (p part) stepDesign() StepDesign {
	rows := p.rows.Scored()
	s := StepDesign{Step: rows.Levels("step")[0], Method: p.method, Conditions: rows.Levels("condition"),
		Attributes: rows.Without("attribute", "").Levels("attribute"), Reference: p.role("reference"), MidAnchor: p.role("mid_anchor")}
	if slices.Contains(strings.Fields("mushra bs1116 acr dcr ccr scales"), p.method) {
		d := p.design()
		if _, found := p.grid(d.within, p.controls()); d.within == nil || !found {
			d.within = byCondition
		}
		s.Within, s.Between = factorsOf(rows, append(slices.Clip(d.within), d.material)...), factorsOf(rows, d.between...)
	}
	switch {
	case p.method == "bs1116":
		s.Screening = []string{"difference_grades"}
	case p.method == "real_or_virtual":
		s.Screening = []string{"identical_pairs"}
	case p.method == "mushra" && len(s.Reference) > 0:
		s.Screening = []string{"reference", "mid_anchor"}[:1+min(len(s.MidAnchor), 1)]
	}
	return s
}
