package report

import (
	"fmt"
	"strings"

	"auricle/analysis"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
	"auricle/analysis/textfile"
)

// followPlan gives each of the plan's requests a section.
func (p part) followPlan(plan analysis.Plan) {
	for _, a := range plan.Analyses {
		s := p.named(a.ID).section(a.ID)
		s.say("%s", describeRequest(a.Request))
		warnings, err := compute.Check(p.table, a.Request)
		var result any
		if err == nil {
			result, err = compute.Run(p.rows, a.Request)
		}
		s.notes(warnings)
		for _, warning := range warnings {
			p.report.Warnings = append(p.report.Warnings, textfile.Problem{File: plan.File, Line: a.Line, Cause: warning}.Error())
		}
		if err != nil {
			m := asMismatch(err)
			p.report.Problems = append(p.report.Problems, textfile.Problem{File: plan.File, Line: a.Line, Cause: a.ID + ": " + m.Cause, Fix: m.Fix})
			s.note("Not computed: %s.", m.Cause)
		} else {
			s.rows = a.Request.Select(p.rows)
			s.show(a.Request, result)
		}
		p.report.outcomes = append(p.report.outcomes, outcome{a, result})
	}
}

func describeSelection(s compute.Selection) string {
	var parts []string
	for _, column := range s.Columns() {
		parts = append(parts, column+" is "+strings.Join(s[column], " or "))
	}
	return prose.List(parts)
}

func describeRequest(q compute.Request) string {
	text := fmt.Sprintf("Request %s, on all answers", q.Type)
	if len(q.Where) > 0 {
		text += " where " + describeSelection(q.Where)
	}
	if len(q.ExcludeSubjects) > 0 {
		text += ", without " + prose.List(q.ExcludeSubjects)
	}
	return text + "."
}

// show presents any request's result, with its charts, explanations and findings.
func (p part) show(q compute.Request, result any) {
	switch r := result.(type) {
	case descriptives:
		p.showDescriptives(q, r.Rows)
	case compute.Listing[compute.ShapiroRow]:
		p.showShapiro(q, r.Rows)
	case compute.Pearson:
		p.showPearson(q, r)
	case compute.ANOVA:
		p.showANOVA(q, r)
	case stats.OneWayResult:
		p.showOneWay(q, r)
	case compute.Listing[compute.PairedTRow]:
		p.showPairedT(r.Rows)
	case compute.Listing[compute.OneSampleTRow]:
		p.showOneSampleT(q, r.Rows)
	case compute.Listing[compute.WilcoxonRow]:
		p.showWilcoxon(r.Rows)
	case compute.Friedman:
		p.showFriedman(q, r)
	case compute.Listing[compute.BinomialRow]:
		p.showBinomial(q, r.Rows)
	case compute.Listing[compute.DiscriminationRow]:
		p.showDiscrimination(q, r.Rows)
	case compute.WinMatrix:
		p.showWins(r)
	case compute.PairwiseScale:
		p.showScale(r)
	case compute.Listing[compute.TriadsRow]:
		p.showTriads(r.Rows)
	case compute.BS1534:
		p.showBS1534(q, r)
	case compute.BS1116:
		p.showBS1116(r)
	case compute.AnchorScreening:
		p.showAnchorScreening(q, r)
	case compute.Listing[compute.ConfusionRow]:
		p.showConfusion(q, r.Rows)
	case compute.Tagging:
		p.showTagging(r, nil)
	case compute.Listing[compute.BootstrapRow]:
		p.showBootstrap(q, r.Rows)
	}
}
