package report

import (
	"fmt"
	"math"
	"slices"

	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/document"
	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
)

// sharesListeners reports whether several pairs of values can come from one listener.
func sharesListeners(match []string) bool { return len(match) > 1 && slices.Contains(match, "subject") }

func (p part) correlationTable(match []string) *document.Table {
	caption := fmt.Sprintf("Pearson correlation, with one pair of values per %s. * Significant.", prose.List(match))
	if sharesListeners(match) {
		caption += " The p-value and interval treat pairs from one listener as independent, so they overstate the certainty."
	}
	return p.newTable(caption, "Between", "n", "r", "95 % CI", "t", "df", "p")
}

func (p part) addCorrelation(t *document.Table, match []string, x, y string, r compute.Pearson) {
	t.Add(significant(r.P), x+" and "+y, itoa(r.N), bounded(r.R, 2), boundedInterval(r.CILow, r.CIHigh), fixed(r.T, 2), itoa(r.DF), pValue(r.P))
	if p.notes(r.Messages); !math.IsNaN(r.P) {
		p.quote(fmt.Sprintf("%s and %s: r(%d) = %s%s.", capital(x), y, r.DF, bounded(r.R, 2), either(sharesListeners(match), "", ", "+pEquals(r.P))))
		p.find("The correlation of %s with %s is r = %s (%s).", x, y, bounded(r.R, 2),
			either(sharesListeners(match), prose.Count(r.N, "pair")+", several from each listener", prose.Count(r.N, "pair")+", "+pEquals(r.P)))
	}
}

func (p part) showCorrelations(q compute.Request, rows []compute.CorrelationRow) {
	if rows = slices.DeleteFunc(slices.Clone(rows), func(r compute.CorrelationRow) bool { return r.N < 3 }); len(rows) == 0 {
		p.note("No two levels of %s were rated on the same three sounds, so there is nothing to correlate.", prose.List(q.Factors))
		return
	}
	p.used("Correlations were computed within each listener, and their mean was tested against zero across listeners.")
	t := p.newTable("Pearson correlations over "+prose.List(q.Match)+". The pooled r takes all listeners' values together; the test is of the mean of their own r. * Significant after Hochberg's correction.",
		"A", "B", "Pooled r", "Listeners", "Mean r", "95 % CI", "p", "p (Hochberg)")
	t.Labels = 2
	var quotes []string
	var v verdicts
	for _, r := range rows {
		t.Add(significant(r.PHochberg), r.A, r.B, bounded(r.R, 2), itoa(r.Subjects), bounded(r.MeanR, 2), boundedInterval(r.CILow, r.CIHigh), pValue(r.P), pValue(r.PHochberg))
		quotes = appendQuote(quotes, r.P, "%s and %s: mean r = %s, t(%d) = %s, %s.", r.A, r.B, bounded(r.MeanR, 2), r.Subjects-1, fixed(r.T, 2), adjustedP(r.PHochberg, "Hochberg", len(rows)))
		v.add(fmt.Sprintf("%s with %s (%s)", r.A, r.B, bounded(r.MeanR, 2)), r.PHochberg)
	}
	if p.quote(quotes...); v.significant != nil {
		p.find("Within a listener, these ratings correlate significantly (mean r): %s.", prose.List(v.significant))
	} else if v.other != nil {
		p.find("Within a listener, no two were shown to correlate.")
	}
}

func (p part) showReliability(q compute.Request, r compute.Reliability) {
	if math.IsNaN(r.Agreement.ICC) {
		p.note("Reliability is not defined: it needs two listeners who rated every level of %s, and scores that vary.", prose.List(q.Factors))
		return
	}
	t := p.newTable(fmt.Sprintf("Intraclass correlations of %s over %d levels of %s. Agreement counts a listener's overall offset as error; consistency does not.",
		prose.Count(r.Subjects, "listener"), r.Targets, effectName(q.Factors...)), "Reliability of", "Agreement", "95 % CI", "Consistency", "95 % CI")
	add := func(name string, a, c stats.ICCEstimate) {
		t.Add(false, name, bounded(a.ICC, 2), boundedInterval(a.CILow, a.CIHigh), bounded(c.ICC, 2), boundedInterval(c.CILow, c.CIHigh))
	}
	add("One listener", r.Agreement, r.Consistency)
	add("The panel's mean", r.MeanAgreement, r.MeanConsistency)
	p.quote(fmt.Sprintf("Agreement: ICC(2,1) = %s, 95 %% CI %s; ICC(2,%d) = %s.", bounded(r.Agreement.ICC, 2), boundedInterval(r.Agreement.CILow, r.Agreement.CIHigh), r.Subjects, bounded(r.MeanAgreement.ICC, 2)))
	p.find("The listeners' agreement is %s for one listener, and %s for the panel's mean (intraclass correlations).", bounded(r.Agreement.ICC, 2), bounded(r.MeanAgreement.ICC, 2))
}
