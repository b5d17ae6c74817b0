package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
)

// The limits of ITU-R BS.1534-3.
const (
	notableSkewness, severeSkewness = 0.5, 1.0
	uniformMultimodality            = 5.0 / 9
)

// checkResiduals reports whether an ANOVA's residuals are severely skewed.
func (p part) checkResiduals(anova compute.Request) bool {
	s := p.check("Residuals")
	r, ok := run[compute.Residuals](s, "residuals", compute.Request{Type: "residuals", Within: anova.Within, Between: anova.Between})
	if ok {
		s.showResiduals(r)
	}
	if !(math.Abs(r.Skewness) > severeSkewness) {
		return false
	}
	p.find("The ANOVA's residuals are strongly skewed (%s), so give rank tests more weight than the ANOVA and t-tests.", fixed(r.Skewness, 2))
	p.used("Where the residuals' skewness exceeded 1 in size, rank tests were added.")
	return true
}

func (p part) showResiduals(r compute.Residuals) {
	if math.IsNaN(r.Skewness) {
		p.note("The residuals have no shape to describe: they are too few, or do not vary.")
		return
	}
	p.quote(fmt.Sprintf("Residuals (n = %d): skewness %s, excess kurtosis %s%s.", r.N, fixed(r.Skewness, 2), fixed(r.Kurtosis, 2),
		either(math.IsNaN(r.W), "", ", Shapiro–Wilk W = "+bounded(r.W, 3)+", "+pEquals(r.P))))
	switch size := math.Abs(r.Skewness); {
	case size > severeSkewness:
		p.say("Skewness beyond ±1 is severe: ITU-R BS.1534-3 then advises rank or resampling tests.")
	case size > notableSkewness:
		p.say("Skewness beyond ±0.5 calls for caution: see whether the rank tests agree with the ANOVA.")
	default:
		p.say("Skewness within ±0.5 is no cause for concern.")
	}
}

// checkRatings adds the rest of what BS.1534-3 asks for.
func (p part) checkRatings(d design, paired bool) {
	const mostResampled = 1000 // listeners; with more, the bootstrap is slow and adds nothing
	p.check("Shape of the ratings").present("multimodality", compute.Request{Type: "multimodality", By: byCondition, Unit: "rating"})
	p.check("Outlying ratings").present("outliers", compute.Request{Type: "outliers", By: []string{"condition", d.material}})
	if len(p.rows.Levels("subject")) <= mostResampled {
		s := p.check("Resampling")
		s.present("bootstrap", compute.Request{Type: "bootstrap", By: byCondition, Unit: "subject", Level: 0.95, Draws: 2000, Seed: 1})
		if paired {
			s.present("median-permutation", compute.Request{Type: "median_permutation", Factors: byCondition, Unit: "subject", Draws: 10_000, Seed: 1})
		}
	}
	if !paired {
		return
	}
	s, targets := p.systems().check("Listener reliability"), []string{"condition", d.material}
	if s.rows.Len() < p.rows.Len() {
		s.say("The reference and anchors are left out, since agreement on them is easy.")
	}
	if complete, dropped := compute.Complete(s.rows.Scored(), targets); len(complete) <= max(1, len(dropped)) {
		targets = byCondition
	}
	s.present("icc", compute.Request{Type: "icc", Factors: targets})
}

func unitName(q compute.Request) string {
	return either(q.Unit == "subject", "listeners' means", "single answers")
}

func (p part) showShapes(q compute.Request, rows []compute.ShapeRow) {
	t := p.newTable("The shape of the "+unitName(q)+". * Multimodality above 5/9: they may form separate camps, or pile up at one end of the scale, and a mean describes them poorly.",
		groupHead(q.By), "n", "Skewness", "Excess kurtosis", "Multimodality")
	for _, r := range rows {
		t.Add(r.Multimodality > uniformMultimodality, r.Label(), itoa(r.N), fixed(r.Skewness, 2), fixed(r.Kurtosis, 2), fixed(r.Multimodality, 2))
	}
}

func (p part) showOutliers(q compute.Request, r compute.Outliers) {
	const mostListed = 10
	p.say("%d of %s %s more than 1.5 interquartile ranges outside Tukey's hinges%s. ITU-R BS.1534-3 allows removing one only for a demonstrated error.",
		len(r.Rows), prose.Count(r.N, "rating"), prose.Pick(len(r.Rows), "lies", "lie"), either(len(q.By) == 0, "", " for the same "+prose.List(q.By)))
	if len(r.Rows) == 0 {
		return
	}
	distance := func(r compute.OutlierRow) float64 { return max(r.LowerHinge-r.Score, r.Score-r.UpperHinge) }
	rows := slices.SortedStableFunc(slices.Values(r.Rows), func(a, b compute.OutlierRow) int { return cmp.Compare(distance(b), distance(a)) })
	t := p.newTable(either(len(rows) > mostListed, "The farthest outliers. The JSON output lists them all.", "The outliers, farthest first."), groupHead(q.By), "Listener", "Score", "Lower hinge", "Upper hinge")
	t.Labels = 2
	for _, r := range rows[:min(len(rows), mostListed)] {
		t.Add(false, r.Label(), r.Subject, short(r.Score), short(r.LowerHinge), short(r.UpperHinge))
	}
}

func (p part) showIntervals(q compute.Request, rows []compute.IntervalRow) {
	level, decimals := levelText(q.ConfidenceLevel())+" CI", p.decimals()
	t := p.newTable(fmt.Sprintf("Percentile intervals from %d resamplings of the %s (seed %d). With few values they tend to be too narrow.", q.BootstrapDraws(), unitName(q), q.Seed),
		groupHead(q.By), "n", "Mean", level, "Median", level)
	for _, r := range rows {
		t.Add(false, r.Label(), itoa(r.N), fixed(r.Mean, decimals), interval(r.MeanLow, r.MeanHigh, decimals), fixed(r.Median, decimals), interval(r.MedianLow, r.MedianHigh, decimals))
	}
}

func (p part) showPermutation(q compute.Request, rows []compute.PermutationRow) {
	p.used("Medians were compared by permutation tests with %d draws, and Hochberg's correction.", q.PermutationDraws())
	t := p.newTable(fmt.Sprintf("Two-sided permutation tests on the medians of the %s, with %d draws (seed %d). As in ITU-R BS.1534-3 they ignore who gave which score, which usually costs power. * Significant after Hochberg's correction.",
		unitName(q), q.PermutationDraws(), q.Seed), "A", "B", "n of A", "n of B", "A − B", "p", "p (Hochberg)")
	t.Labels = 2
	var v verdicts
	var quotes []string
	decimals := p.decimals()
	for _, r := range rows {
		t.Add(significant(r.PHochberg), r.A, r.B, itoa(r.NA), itoa(r.NB), fixed(r.MedianDiff, decimals), pValue(r.P), pValue(r.PHochberg))
		quotes = append(quotes, fmt.Sprintf("%s − %s: difference of medians %s, permutation test, %s.", r.A, r.B, fixed(r.MedianDiff, decimals), adjustedP(r.PHochberg, "Hochberg", len(rows))))
		v.add(orderedPair(compute.Pair{A: r.A, B: r.B}, r.MedianDiff, r.PHochberg), r.PHochberg)
	}
	p.quote(quotes...)
	p.findPairs(v, "permutation tests", "Hochberg")
}
