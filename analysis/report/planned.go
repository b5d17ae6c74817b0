package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"auricle/analysis"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
	"auricle/analysis/table"
	"auricle/analysis/textfile"
)

// followPlan gives each of the plan's requests a section. A lone report request needs none.
func (p part) followPlan(plan analysis.Plan) {
	for _, a := range plan.Analyses {
		p.ids[a.ID] = true
	}
	for _, a := range plan.Analyses {
		s := p
		if len(plan.Analyses) > 1 || a.Request.Type != compute.Report {
			s = p.named(a.ID).section(a.ID)
		}
		warnings, err := compute.Check(p.table, a.Request)
		s.notes(warnings)
		for _, warning := range warnings {
			p.report.Warnings = append(p.report.Warnings, textfile.Problem{File: plan.File, Line: a.Line, Cause: warning}.Error())
		}
		switch {
		case err != nil:
			p.report.outcomes = append(p.report.outcomes, outcome{Analysis: a})
		case a.Request.Type == compute.Report:
			err = s.plannedReport(a.Request)
		default:
			err = s.plannedRequest(a)
		}
		if err != nil {
			m := asMismatch(err)
			p.report.Problems = append(p.report.Problems, textfile.Problem{File: plan.File, Line: a.Line, Cause: a.ID + ": " + m.Cause, Fix: m.Fix})
			s.note("Not computed: %s.", m.Cause)
		}
	}
}

func (p part) plannedReport(q compute.Request) error {
	rows := q.Select(p.rows).Scored()
	if rows.Len() == 0 {
		return compute.ErrNoAnswers
	}
	if err := cmp.Or(checkMethod(q.Method), compute.CheckFactors(rows, compute.Request{Within: append([]string{"subject"}, q.Within...), Between: q.Between})); err != nil {
		return err
	}
	p.byDesign(q)
	return nil
}

// plannedRequest adds to the request what the table and the options decide, so that it says all that was done.
func (p part) plannedRequest(a analysis.Analysis) (err error) {
	q := a.Request
	if p.excluded != nil {
		q.ExcludeSubjects = p.without(q.ExcludeSubjects).excluded
	}
	p.planned, p.where, p.rows = true, q.Where, q.Select(p.rows)
	named := slices.ContainsFunc(slices.Concat(q.Where.Columns(), q.By, q.Within, q.Between, q.Factors), func(column string) bool { return table.Fold(column) == "version" })
	if versions := p.rows.Levels("version"); len(versions) > 1 && !named && p.options.PoolVersions {
		q.Where = p.poolVersions(versions).where
	} else if len(versions) > 1 && !named {
		err = compute.Mismatch{Cause: "the request would pool versions " + prose.List(versions) + " of the experiment",
			Fix: "list the versions to use, as in where: {version: [" + versions[len(versions)-1] + "]}, or give --pool-versions"}
	}
	p.say("%s", describeRequest(q))
	var result any
	if err == nil {
		result, err = compute.Run(p.rows, q)
	}
	if a.Request = q; err == nil {
		p.show(q, result)
	}
	p.report.outcomes = append(p.report.outcomes, outcome{a, result})
	return err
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
		p.showANOVA(q, r, corrected(r))
	case compute.ChosenANOVA:
		p.showANOVA(q, r.Full, r.Effects)
	case compute.Listing[compute.SimpleEffectRow]:
		p.showSimpleEffects(q, r.Rows)
	case compute.MixedModel:
		p.showMixed(q, r)
	case compute.Listing[compute.ContrastRow]:
		p.showContrasts(r.Rows)
		p.showSignTests(r.Rows)
	case compute.Listing[compute.PairedTOSTRow]:
		p.showEquivalence(q, equivalences(r.Rows, func(r compute.PairedTOSTRow) equivalence { return equivalence{r.A + " − " + r.B, r.N, r.TOST} }))
	case compute.Listing[compute.OneSampleTOSTRow]:
		p.showEquivalence(q, equivalences(r.Rows, func(r compute.OneSampleTOSTRow) equivalence { return equivalence{r.Label(), r.N, r.TOST} }))
	case compute.Listing[compute.PermutationRow]:
		p.showPermutation(q, r.Rows)
	case compute.Listing[compute.IntervalRow]:
		p.showIntervals(q, r.Rows)
	case compute.Outliers:
		p.showOutliers(q, r)
	case compute.Listing[compute.ShapeRow]:
		p.showShapes(q, r.Rows)
	case compute.Residuals:
		p.showResiduals(r)
	case compute.Reliability:
		p.showReliability(q, r)
	case compute.Listing[compute.CorrelationRow]:
		p.showCorrelations(q, r.Rows)
	case stats.OneWayResult:
		p.showOneWay(q, r)
	case compute.Listing[compute.PairedTRow]:
		p.showPairedT(r.Rows, "Holm", func(i int) float64 { return r.Rows[i].PHolm })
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
