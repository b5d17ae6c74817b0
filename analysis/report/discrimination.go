package report

import (
	"fmt"
	"math"
	"slices"

	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
)

var decisionModels = map[string]string{
	"abx":             "the independent-observation model of ABX",
	"triangle":        "the Thurstonian model of the triangle test",
	"which_reference": "the Thurstonian model of the duo-trio test",
}

func (p part) discrimination() {
	p.each("attribute", func(p part) {
		by := byCondition
		if p.rows.Without("versus", "").Len() > 0 {
			by = []string{"condition", "versus"}
		}
		request := func(by ...string) compute.Request {
			return compute.Request{Type: "discrimination", Task: p.method, By: by}
		}
		p.section("All listeners together").present("pooled", request(by...))
		if len(p.rows.Levels("material")) > 1 {
			p.section("By material").quietly().present("by-material", request(append(slices.Clip(by), "material")...))
		}
		s := p.section("Each listener")
		for _, pair := range p.rows.Scored().GroupBy(by...) {
			one := s
			for i, column := range by {
				one = one.only(column, pair.Key[i])
			}
			q := request("subject")
			if result, ok := run[compute.Listing[compute.DiscriminationRow]](one, "by-subject-"+pair.Label(), q); ok {
				name := comparisonName(by, compute.Grouped{Key: pair.Key})
				one.findListeners(name+": ", one.discriminationTable(name+". ", q, result.Rows))
			}
		}
		s.note("Among listeners who only guess, up to 1 in 20 passes an uncorrected test.")
		s.explainBinomial(p.method)
	})
}

func comparisonName(by []string, g compute.Grouped) string {
	if len(by) >= 2 && by[0] == "condition" && by[1] == "versus" {
		g.Key = append([]string{g.Key[0] + " vs " + g.Key[1]}, g.Key[2:]...)
	}
	return g.Label()
}

var binomialHead = []string{"Right", "Needed", "Share", "95 % CI", "p (one-sided)"}

func binomialCells(by []string, r compute.BinomialRow) []string {
	return []string{comparisonName(by, r.Grouped), outOf(r.Correct, r.N), either(math.IsNaN(r.Needed), "too few trials", short(r.Needed)),
		percent(r.Proportion), interval(100*r.CILow, 100*r.CIHigh, 1), pValue(r.PGreater)}
}

func binomialStatement(by []string, r compute.BinomialRow) string {
	return fmt.Sprintf("%s: %d of %d correct (%s, 95 %% CI %s), one-sided exact %s", comparisonName(by, r.Grouped), r.Correct, r.N,
		percent(r.Proportion), interval(100*r.CILow, 100*r.CIHigh, 1), pEquals(r.PGreater))
}

func binomialCaption(chance float64) string {
	return fmt.Sprintf("Exact binomial tests against guessing (%s). “Needed” is the fewest right answers that are significant. * Significant on its own, before any correction.", percent(chance))
}

func (p part) discriminationTable(lead string, q compute.Request, rows []compute.DiscriminationRow) (plain []compute.BinomialRow) {
	t := p.newTable(lead+binomialCaption(compute.Tasks[q.Task].Chance()), slices.Concat([]string{groupHead(q.By)}, binomialHead, []string{"p (Holm)", "d′", "d′ 95 % CI"})...)
	for _, r := range rows {
		t.Add(significant(r.PGreater), append(binomialCells(q.By, r.BinomialRow), pValue(r.PHolm), fixed(r.DPrime, 2), interval(r.DPrimeLow, r.DPrimeHigh, 2))...)
		plain = append(plain, r.BinomialRow)
	}
	return plain
}

func (p part) showDiscrimination(q compute.Request, rows []compute.DiscriminationRow) {
	plain := p.discriminationTable("", q, rows)
	var fragile, quotes []string
	for _, r := range rows {
		quotes = append(quotes, fmt.Sprintf("%s, d′ = %s%s.", binomialStatement(q.By, r.BinomialRow), fixed(r.DPrime, 2), either(len(rows) > 1, ", Holm-adjusted "+pEquals(r.PHolm), "")))
		if significant(r.PGreater) && !significant(r.PHolm) {
			fragile = append(fragile, comparisonName(q.By, r.Grouped))
		}
	}
	p.quote(quotes...)
	p.interpretBinomial(q, compute.Tasks[q.Task].Chance(), plain)
	if fragile != nil {
		p.find("After Holm's correction for %d tests, the result for %s is no longer significant.", len(rows), prose.List(fragile))
	}
	if p.planned {
		p.explainBinomial(q.Task)
	}
}

func (p part) showBinomial(q compute.Request, rows []compute.BinomialRow) {
	t := p.newTable(binomialCaption(q.Chance), append([]string{groupHead(q.By)}, binomialHead...)...)
	var quotes []string
	for _, r := range rows {
		t.Add(significant(r.PGreater), binomialCells(q.By, r)...)
		quotes = append(quotes, binomialStatement(q.By, r)+".")
	}
	p.quote(quotes...)
	p.interpretBinomial(q, q.Chance, rows)
	p.explainBinomial("")
}

func (p part) explainBinomial(task string) {
	p.note("A result that is not significant does not prove that a difference is inaudible. The upper end of the interval shows how well it might still be heard.")
	if task != "" {
		p.note("d′ follows %s, for an unbiased listener. It is 0 at or below chance, and infinite for a perfect score.", decisionModels[task])
	}
}

func (p part) interpretBinomial(q compute.Request, chance float64, rows []compute.BinomialRow) {
	p.used("Correct answers were tested against guessing with one-sided exact binomial tests, and are given with Clopper–Pearson intervals.")
	p.figure(dotPlot(chart.Axis{Label: "Right answers (%)", Max: 100}, rows, func(r compute.BinomialRow) (string, chart.Estimate) {
		return comparisonName(q.By, r.Grouped), estimate(100*r.Proportion, 100*r.CILow, 100*r.CIHigh)
	}, 100*chance), "Right answers with 95 %% Clopper–Pearson intervals. The dashed line is guessing.")
	if slices.Contains(q.By, "subject") {
		p.findListeners("", rows)
		return
	}
	if len(p.rows.Levels("subject")) > 1 {
		p.note("Pooling tests whether everybody was guessing. Its intervals treat all listeners as equally sensitive.")
	}
	for _, r := range rows {
		name := comparisonName(q.By, r.Grouped)
		result := fmt.Sprintf("%d of %d right (%s), one-sided %s", r.Correct, r.N, percent(r.Proportion), pEquals(r.PGreater))
		switch {
		case significant(r.PGreater):
			p.find("%s: the answers were better than guessing, with %s.", name, result)
		case math.IsNaN(r.Needed):
			p.find("%s: %s. With so few trials, not even a perfect score would be significant.", name, result)
		default:
			p.find("%s: the answers were not shown to be better than guessing, with %s. This does not prove inaudibility: the true share could be as high as %s.", name, result, percent(r.CIHigh))
		}
	}
}

// findListeners sums up tests of single listeners.
func (p part) findListeners(lead string, rows []compute.BinomialRow) {
	var hopeless []string
	var plain []float64
	for _, r := range rows {
		plain = append(plain, r.PGreater)
		if math.IsNaN(r.Needed) {
			hopeless = append(hopeless, r.Label())
		}
	}
	count := func(p []float64) int {
		return len(slices.DeleteFunc(p, func(p float64) bool { return !significant(p) }))
	}
	corrected, passed := count(stats.Holm(plain)), count(plain)
	if len(rows) == 1 && !p.planned && hopeless == nil {
		return // the pooled test has said it
	}
	text := fmt.Sprintf("%s%d of %s %s significant%s.", lead, passed, prose.Count(len(rows), "single-listener test"), prose.Pick(passed, "is", "are"),
		either(passed > 0 && len(rows) > 1, fmt.Sprintf(", and %d after Holm's correction", corrected), ""))
	if hopeless != nil {
		p.note("Too few trials to succeed, even with every answer right: %s.", prose.List(hopeless))
		text += fmt.Sprintf(" %d had too few trials to succeed.", len(hopeless))
	}
	p.find("%s", text)
}
