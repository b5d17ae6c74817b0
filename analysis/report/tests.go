package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/document"
	"auricle/analysis/internal/prose"
)

const notProof = "That is not proof of no difference."

// verdicts sorts a family of tests by their outcome.
type verdicts struct{ significant, other, undefined []string }

func (v *verdicts) add(name string, p float64) {
	switch {
	case math.IsNaN(p):
		v.undefined = append(v.undefined, name)
	case significant(p):
		v.significant = append(v.significant, name)
	default:
		v.other = append(v.other, name)
	}
}

func pairName(p compute.Pair) string { return p.A + " vs " + p.B }

func (p part) findPairs(v verdicts, tests string) {
	const mostNamed = 5
	tested := len(v.significant) + len(v.other)
	if tested == 0 {
		return
	}
	text := fmt.Sprintf("%d of %s %s significantly (%s with Holm's correction)", len(v.significant), prose.Count(tested, "pair"),
		prose.Pick(len(v.significant), "differs", "differ"), tests)
	switch {
	case tested == 1 && v.other == nil:
		p.find("The difference is significant for %s (%s).", v.significant[0], strings.TrimSuffix(tests, "s"))
	case tested == 1:
		p.find("No difference was shown for %s (%s). %s", v.other[0], strings.TrimSuffix(tests, "s"), notProof)
	case len(v.other) == 0:
		p.find("%s.", text)
	case len(v.significant) == 0:
		p.find("%s. %s", text, notProof)
	case len(v.other) <= min(mostNamed, len(v.significant)):
		p.find("%s. No difference was shown for %s. %s", text, strings.Join(v.other, "; "), notProof)
	case len(v.significant) <= mostNamed:
		p.find("%s: %s.", text, strings.Join(v.significant, "; "))
	default:
		p.find("%s.", text)
	}
}

var tTestHead = []string{"95 % CI", "t", "df", "p", "p (Holm)", "dz"}

func tTestCells(t compute.TTest, decimals int) []string {
	return []string{fixed(t.MeanDiff, decimals), interval(t.CILow, t.CIHigh, decimals), fixed(t.T, 2), itoa(t.DF), pValue(t.P), pValue(t.PHolm), fixed(t.DZ, 2)}
}

func (p part) showPairedT(rows []compute.PairedTRow) {
	const mostCharted = 15
	if len(rows) == 0 {
		p.note("There is only one level, so there are no pairs to compare.")
		return
	}
	if len(p.options.Plan.Analyses) > 0 && len(rows) <= mostCharted {
		p.figure(dotPlot(chart.Axis{Label: "Difference"}, rows, func(r compute.PairedTRow) (string, chart.Estimate) {
			return r.A + " − " + r.B, estimate(r.MeanDiff, r.CILow, r.CIHigh)
		}, 0), "Mean differences, with unadjusted 95 %% confidence intervals.")
	}
	t := p.newTable("Paired t-tests on each listener's mean; n counts the listeners who rated both. Intervals are unadjusted. * Significant after Holm's correction.",
		append([]string{"A", "B", "n", "A − B"}, tTestHead...)...)
	t.Labels = 2
	var v verdicts
	decimals := p.decimals()
	for _, r := range rows {
		t.Add(significant(r.PHolm), append([]string{r.A, r.B, itoa(r.N)}, tTestCells(r.TTest, decimals)...)...)
		v.add(pairName(r.Pair), r.PHolm)
	}
	if v.undefined != nil {
		p.note("The test is not defined for %s: the differences do not vary, or fewer than two listeners rated both.", prose.List(v.undefined))
	}
	p.findPairs(v, "paired t-tests")
}

func (p part) showOneSampleT(q compute.Request, rows []compute.OneSampleTRow) {
	t := p.newTable("Each listener's mean against zero, by t-tests. Intervals are unadjusted. * Significant after Holm's correction.",
		append([]string{groupHead(q.By), "n", "Mean"}, tTestHead...)...)
	var v verdicts
	for _, r := range rows {
		t.Add(significant(r.PHolm), append([]string{r.Label(), itoa(r.N)}, tTestCells(r.TTest, 2)...)...)
		v.add(r.Label()+either(significant(r.PHolm), either(r.MeanDiff < 0, " (below)", " (above)"), ""), r.PHolm)
	}
	if v.significant != nil {
		p.find("The mean differs significantly from zero for %s, with Holm's correction.", prose.List(v.significant))
	}
	if v.other != nil {
		p.find("No difference from zero was shown for %s. %s", prose.List(v.other), notProof)
	}
	if v.undefined != nil {
		p.note("The test is not defined for %s: the listeners' means do not vary.", prose.List(v.undefined))
	}
}

func (p part) showWilcoxon(rows []compute.WilcoxonRow) {
	methods := map[string]string{"exact": "exact", "normal": "normal approximation", "none": "none: all zeros"}
	t := p.newTable("Wilcoxon signed-rank tests on each listener's mean; n counts the listeners who rated both. * Significant after Holm's correction.",
		"A", "B", "n", "Zeros", "Ties", "Method", "V", "p", "p (Holm)")
	t.Labels = 2
	var v verdicts
	for _, r := range rows {
		t.Add(significant(r.PHolm), r.A, r.B, itoa(r.N), itoa(r.Zeros), either(r.Ties, "yes", "no"), methods[r.Method], short(r.V), pValue(r.P), pValue(r.PHolm))
		v.add(pairName(r.Pair), r.PHolm)
	}
	if slices.ContainsFunc(rows, func(r compute.WilcoxonRow) bool { return r.Method != "exact" }) {
		p.note("The exact test needs fewer than 50 listeners, no ties and no zero differences. Otherwise zeros are dropped, and the normal approximation is used with tie and continuity corrections.")
	}
	p.findPairs(v, "Wilcoxon tests")
}

func (p part) showFriedman(q compute.Request, r compute.Friedman) {
	name := strings.Join(q.Factors, " × ")
	p.newTable("Friedman test on each listener's means. Kendall's W runs from 0, no agreement, to 1. * Significant.", "Factor", "Listeners", "χ²", "df", "p", "Kendall's W").
		Add(significant(r.P), name, itoa(r.Subjects), fixed(r.ChiSquared, 2), itoa(r.DF), pValue(r.P), bounded(r.KendallW, 2))
	if r.Dropped != nil {
		p.note("Dropped from this test for lacking a level of %s: %s.", name, prose.List(r.Dropped))
	}
	if math.IsNaN(r.P) {
		p.note("The test is not defined: it needs two listeners who rated every level, and some difference between levels.")
		return
	}
	p.find("Ranks %s with %s (Friedman χ²(%d) = %s, %s, Kendall's W = %s).", either(significant(r.P), "differ significantly", "were not shown to differ"),
		name, r.DF, fixed(r.ChiSquared, 2), pEquals(r.P), bounded(r.KendallW, 2))
}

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
	t.Add(significant(r.P), x+" and "+y, itoa(r.N), bounded(r.R, 2), interval(r.CILow, r.CIHigh, 2), fixed(r.T, 2), itoa(r.DF), pValue(r.P))
	if p.notes(r.Messages); !math.IsNaN(r.P) {
		p.find("The correlation of %s with %s is r = %s (%s).", x, y, bounded(r.R, 2),
			either(sharesListeners(match), prose.Count(r.N, "pair")+", several from each listener", prose.Count(r.N, "pair")+", "+pEquals(r.P)))
	}
}
