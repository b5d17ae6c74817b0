package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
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

// orderedPair names a significant pair with the higher one first.
func orderedPair(p compute.Pair, difference, pValue float64) string {
	switch {
	case !significant(pValue):
		return pairName(p)
	case difference < 0:
		return p.B + " above " + p.A
	}
	return p.A + " above " + p.B
}

// appendQuote adds a line for a test that has a p-value.
func appendQuote(quotes []string, p float64, format string, args ...any) []string {
	if math.IsNaN(p) {
		return quotes
	}
	return append(quotes, fmt.Sprintf(format, args...))
}

// adjustedP states a p-value, and names its correction if the family has several tests.
func adjustedP(p float64, correction string, tests int) string {
	return either(tests > 1, correction+"-adjusted ", "") + pEquals(p)
}

func (p part) findPairs(v verdicts, tests, correction string) {
	const mostNamed = 5
	tested := len(v.significant) + len(v.other)
	if tested == 0 {
		return
	}
	text := fmt.Sprintf("%d of %s %s significantly (%s with %s's correction)", len(v.significant), prose.Count(tested, "pair"),
		prose.Pick(len(v.significant), "differs", "differ"), tests, correction)
	switch {
	case tested == 1 && v.other == nil:
		p.find("The difference is significant: %s (%s).", v.significant[0], strings.TrimSuffix(tests, "s"))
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

func tTestHead(correction string) []string {
	return []string{"95 % CI", "t", "df", "p", "p (" + correction + ")", "dz"}
}

func tTestCells(t compute.TTest, adjusted float64, decimals int) []string {
	return []string{fixed(t.MeanDiff, decimals), interval(t.CILow, t.CIHigh, decimals), fixed(t.T, 2), itoa(t.DF), pValue(t.P), pValue(adjusted), fixed(t.DZ, 2)}
}

func tStatement(t compute.TTest, p string, decimals int) string {
	return fmt.Sprintf("M = %s, 95 %% CI %s, t(%d) = %s, %s, dz = %s", fixed(t.MeanDiff, decimals), interval(t.CILow, t.CIHigh, decimals), t.DF, fixed(t.T, 2), p, fixed(t.DZ, 2))
}

// showPairedT takes each row's p-value under the named correction from adjusted.
func (p part) showPairedT(rows []compute.PairedTRow, correction string, adjusted func(row int) float64) {
	const mostCharted = 15
	if len(rows) == 0 {
		p.note("There is only one level, so there are no pairs to compare.")
		return
	}
	p.used("Pairs were compared by two-sided paired t-tests on each listener's mean, with %s's correction within each table.", correction)
	if p.planned && len(rows) <= mostCharted {
		p.figure(dotPlot(chart.Axis{Label: "Difference"}, rows, func(r compute.PairedTRow) (string, chart.Estimate) {
			return r.A + " − " + r.B, estimate(r.MeanDiff, r.CILow, r.CIHigh)
		}, 0), "Mean differences, with unadjusted 95 %% confidence intervals.")
	}
	// Holm's p-values are always shown, since they are what R gives by default.
	head, holmToo := append([]string{"A", "B", "n", "A − B"}, tTestHead(correction)...), correction != "Holm"
	if holmToo {
		head = slices.Insert(head, len(head)-1, "p (Holm)")
	}
	t := p.newTable("Paired t-tests on each listener's mean; n counts the listeners who rated both. Intervals are unadjusted. * Significant after "+correction+"'s correction.", head...)
	t.Labels = 2
	var v verdicts
	var quotes []string
	decimals := p.decimals()
	for i, r := range rows {
		cells := append([]string{r.A, r.B, itoa(r.N)}, tTestCells(r.TTest, adjusted(i), decimals)...)
		if holmToo {
			cells = slices.Insert(cells, len(cells)-1, pValue(r.PHolm))
		}
		t.Add(significant(adjusted(i)), cells...)
		v.add(orderedPair(r.Pair, r.MeanDiff, adjusted(i)), adjusted(i))
		quotes = appendQuote(quotes, r.P, "%s − %s: %s.", r.A, r.B, tStatement(r.TTest, adjustedP(adjusted(i), correction, len(rows)), decimals))
	}
	if p.quote(quotes...); v.undefined != nil {
		p.note("The test is not defined for %s: the differences do not vary, or fewer than two listeners rated both.", prose.List(v.undefined))
	}
	p.findPairs(v, "paired t-tests", correction)
}

// showContrasts shows the t-tests, and returns them as the result of a paired_t request.
func (p part) showContrasts(rows []compute.ContrastRow) (plain compute.Listing[compute.PairedTRow]) {
	for _, r := range rows {
		plain.Rows = append(plain.Rows, r.PairedTRow)
	}
	p.showPairedT(plain.Rows, "Hochberg", func(i int) float64 { return rows[i].PHochberg })
	return plain
}

func (p part) showSignTests(rows []compute.ContrastRow) {
	t := p.newTable("Exact sign tests on each listener's mean, without zero differences. * Significant after Hochberg's correction.", "A", "B", "n", "p", "p (Hochberg)")
	t.Labels = 2
	var quotes []string
	for _, r := range rows {
		t.Add(significant(r.PSignHochberg), r.A, r.B, itoa(r.N), pValue(r.PSign), pValue(r.PSignHochberg))
		quotes = appendQuote(quotes, r.PSign, "%s: sign test, n = %d, %s.", pairName(r.Pair), r.N, adjustedP(r.PSignHochberg, "Hochberg", len(rows)))
	}
	p.quote(quotes...)
}

func (p part) showOneSampleT(q compute.Request, rows []compute.OneSampleTRow) {
	t := p.newTable("Each listener's mean against zero, by t-tests. Intervals are unadjusted. * Significant after Holm's correction.",
		append([]string{groupHead(q.By), "n", "Mean"}, tTestHead("Holm")...)...)
	p.used("The listeners' means were tested against zero by two-sided t-tests, with Holm's correction.")
	var v verdicts
	var quotes []string
	sides := map[bool][]string{} // by whether the mean is above zero
	for _, r := range rows {
		t.Add(significant(r.PHolm), append([]string{r.Label(), itoa(r.N)}, tTestCells(r.TTest, r.PHolm, 2)...)...)
		quotes = appendQuote(quotes, r.P, "%s: %s.", r.Label(), tStatement(r.TTest, adjustedP(r.PHolm, "Holm", len(rows)), 2))
		if v.add(r.Label(), r.PHolm); significant(r.PHolm) {
			sides[r.MeanDiff > 0] = append(sides[r.MeanDiff > 0], r.Label())
		}
	}
	p.quote(quotes...)
	zero := either(p.planned, "zero", "the reference")
	for _, above := range []bool{false, true} {
		if names := sides[above]; names != nil {
			p.find("On average, %s %s significantly %s %s (%s).", prose.List(names), prose.Pick(len(names), "lies", "lie"), either(above, "above", "below"), zero,
				either(len(rows) > 1, "t-tests with Holm's correction", "t-test"))
		}
	}
	if v.other != nil {
		p.find("No difference from %s was shown for %s. %s", zero, prose.List(v.other), notProof)
	}
	if v.undefined != nil {
		p.note("The test is not defined for %s: the listeners' means do not vary.", prose.List(v.undefined))
	}
}

func (p part) showWilcoxon(rows []compute.WilcoxonRow) {
	methods := map[string]string{stats.WilcoxonExact: "exact", stats.WilcoxonNormal: "normal", stats.WilcoxonNone: "none: all zeros"}
	t := p.newTable("Wilcoxon signed-rank tests on each listener's mean; n counts the listeners who rated both. * Significant after Holm's correction.",
		"A", "B", "n", "Zeros", "Ties", "Method", "V", "p", "p (Holm)")
	t.Labels = 2
	p.used("Pairs were compared by Wilcoxon signed-rank tests, with Holm's correction.")
	var v verdicts
	var quotes []string
	for _, r := range rows {
		quotes = appendQuote(quotes, r.P, "%s: Wilcoxon V = %s, n = %d, %s.", pairName(r.Pair), short(r.V), r.N, adjustedP(r.PHolm, "Holm", len(rows)))
		t.Add(significant(r.PHolm), r.A, r.B, itoa(r.N), itoa(r.Zeros), either(r.Ties, "yes", "no"), methods[r.Method], short(r.V), pValue(r.P), pValue(r.PHolm))
		v.add(pairName(r.Pair), r.PHolm)
	}
	p.quote(quotes...)
	if slices.ContainsFunc(rows, func(r compute.WilcoxonRow) bool { return r.Method != stats.WilcoxonExact }) {
		p.note("The exact test needs fewer than 50 listeners, no ties and no zero differences. Otherwise zeros are dropped, and the normal approximation is used with tie and continuity corrections.")
	}
	p.findPairs(v, "Wilcoxon tests", "Holm")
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
	statement := fmt.Sprintf("Friedman χ²(%d) = %s, %s, Kendall's W = %s", r.DF, fixed(r.ChiSquared, 2), pEquals(r.P), bounded(r.KendallW, 2))
	p.quote(capital(name) + ": " + statement + ".")
	p.used("Ranks were compared by Friedman's test.")
	p.find("Ranks %s with %s (%s).", either(significant(r.P), "differ significantly", "were not shown to differ"), name, statement)
}
