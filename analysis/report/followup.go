package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
)

// followInteractions gives each significant interaction of two factors its simple effects:
// those of its first within-subject factor, at each level of the other.
func (p part) followInteractions(q compute.Request, tests []compute.Verdict) {
	for _, test := range tests {
		names := strings.Split(test.Effect, ":")
		if len(names) != 2 || !significant(test.P) || !slices.Contains(q.Within, names[1]) {
			continue
		}
		if slices.Contains(q.Between, names[0]) {
			slices.Reverse(names)
		}
		if len(p.rows.Levels(names[1])) <= mostPairedLevels {
			p.section("The effect of "+names[0]+" by "+names[1]).present("simple-effects-"+strings.Join(names, "-"), compute.Request{Type: "simple_effects", Factors: names[:1], By: names[1:]})
		}
	}
}

func (p part) showSimpleEffects(q compute.Request, rows []compute.SimpleEffectRow) {
	factor, by := q.Factors[0], effectName(q.By...)
	p.used("Simple effects were tested with their own error terms, and Hochberg's correction.")
	t := p.newTable(fmt.Sprintf("Simple effects of %s: one ANOVA for each %s. * Significant after Hochberg's correction.", factor, by),
		groupHead(q.By), "Listeners", "df", "F", "p", "p (Hochberg)", "ηp²", "Test")
	var v verdicts
	var quotes []string
	for _, r := range rows {
		t.Add(significant(r.PHochberg), r.Label(), itoa(r.Subjects), degrees(r.DF, r.DFError), fixed(r.F, 2), pValue(r.P), pValue(r.PHochberg), bounded(r.PartialEtaSquared, 2), testNames[r.Test].short)
		quotes = appendQuote(quotes, r.P, "%s at %s: %s, %s.", factor, r.Label(), verdictStatement(r.Verdict), adjustedP(r.PHochberg, "Hochberg", len(rows)))
		v.add(r.Label(), r.PHochberg)
	}
	p.quote(quotes...)
	switch {
	case len(v.significant) == len(rows):
		p.find("The effect of %s is significant for every %s.", factor, by)
	case v.significant != nil:
		p.find("The effect of %s is significant where %s is %s, and was not shown for %s.", factor, by, prose.AnyOf(v.significant), prose.AnyOf(slices.Concat(v.other, v.undefined)))
	case v.other != nil:
		p.find("The effect of %s was not shown for any one %s.", factor, by)
	}
}

// mixedModel uses the single ratings of an incomplete design, where the ANOVA can only average over the items.
func (p part) mixedModel(factors []string, item string, anova []compute.Verdict) {
	const largestUnasked = 200
	if len(factors) == 0 {
		return
	}
	s := p.section("Mixed model")
	if compute.MixedSize(p.rows.Scored(), factors, item) > largestUnasked {
		s.note("With so many listeners and items a mixed model takes long to fit, so it is left to a plan's mixed_model request.")
		return
	}
	q := compute.Request{Type: "mixed_model", Factors: factors, Item: item}
	r, ok := run[compute.MixedModel](s, "mixed-model", q)
	if !ok {
		return
	}
	agrees := r.Status == "ok" && !slices.ContainsFunc(r.Effects, func(e stats.MixedEffect) bool {
		return !slices.ContainsFunc(anova, func(v compute.Verdict) bool { return v.Effect == e.Name && significant(v.P) == significant(e.P) })
	})
	if agrees {
		s.find("A mixed model of the single ratings, which allows for who rated which item, agrees with the ANOVA.")
		s = s.quietly()
	}
	s.showMixed(q, r)
}

func (p part) showMixed(q compute.Request, r compute.MixedModel) {
	if r.Status != "ok" {
		p.notes(r.Messages)
		return
	}
	item, decimals := cmp.Or(q.Item, "trial"), p.decimals()
	p.used("A linear mixed model with crossed random intercepts for listener and item was fitted to the single ratings by restricted maximum likelihood, and tested with Satterthwaite's degrees of freedom.")
	p.say("The model is score ~ %s + (1 | subject) + (1 | %s), for %s from %s on %s. The standard deviations are %s between listeners, %s between items and %s for the residual.",
		strings.Join(q.Factors, " * "), item, prose.Count(r.N, "rating"), prose.Count(r.Subjects, "listener"), prose.Count(r.Items, "item"),
		fixed(r.SDSubject, decimals), fixed(r.SDItem, decimals), fixed(r.SDResidual, decimals))
	t := p.newTable("Type III tests with Satterthwaite's degrees of freedom. * Significant.", "Effect", "df", "F", "p")
	var quotes []string
	var tests []compute.Verdict
	for _, e := range r.Effects {
		t.Add(significant(e.P), spelt(e.Name), degrees(float64(e.DF), e.DFError), fixed(e.F, 2), pValue(e.P))
		quotes = appendQuote(quotes, e.P, "%s: %s (linear mixed model, Satterthwaite's df).", spelt(e.Name), fStatement(float64(e.DF), e.DFError, e.F, e.P))
		tests = append(tests, compute.Verdict{Effect: e.Name, F: e.F, DF: float64(e.DF), DFError: e.DFError, P: e.P, PartialEtaSquared: math.NaN()})
	}
	p.quote(quotes...)
	p.note("The model takes each effect to be the same for all listeners and items. If listeners differ in what they prefer, its p is too small: where it finds an effect and the ANOVA does not, trust the ANOVA.")
	p.notes(r.Messages)
	t = p.newTable("Estimated means, for an average listener and item.", groupHead(q.Factors), "Mean", "SE", "df", "95 % CI")
	for _, m := range r.Rows {
		t.Add(false, m.Label(), fixed(m.Estimate, decimals), fixed(m.SE, decimals), fixed(m.DF, 1), interval(m.CILow, m.CIHigh, decimals))
	}
	if tests != nil {
		p.findEffects(tests, "a mixed model of the single ratings, which allows for who rated which item but is more lenient than an ANOVA")
	}
}

// equivalence is a named equivalence test.
type equivalence struct {
	name string
	n    int
	compute.TOST
}

func equivalences[Row any](rows []Row, convert func(Row) equivalence) (tests []equivalence) {
	for _, r := range rows {
		tests = append(tests, convert(r))
	}
	return tests
}

func (p part) showEquivalence(q compute.Request, rows []equivalence) {
	const mostCharted = 21
	bound, decimals := fmt.Sprintf("±%g", q.Bound), p.decimals()
	p.used("Equivalence within %s was tested by two one-sided t-tests (TOST), with Holm's correction.", bound)
	if len(rows) > 0 && len(rows) <= mostCharted {
		p.figure(dotPlot(chart.Axis{Label: "Difference"}, rows, func(r equivalence) (string, chart.Estimate) {
			return r.name, estimate(r.MeanDiff, r.CILow, r.CIHigh)
		}, -q.Bound, q.Bound), "Mean differences with unadjusted 90 %% intervals. The dashed lines are the bounds of equivalence.")
	}
	t := p.newTable("Two one-sided t-tests on each listener's mean, against the bounds "+bound+". * Equivalent after Holm's correction.", "Difference", "n", "Mean", "90 % CI", "df", "p", "p (Holm)")
	var v verdicts
	var quotes []string
	for _, r := range rows {
		t.Add(significant(r.PHolm), r.name, itoa(r.n), fixed(r.MeanDiff, decimals), interval(r.CILow, r.CIHigh, decimals), itoa(r.DF), pValue(r.P), pValue(r.PHolm))
		weaker := r.TLower
		if r.MeanDiff > 0 {
			weaker = r.TUpper
		}
		quotes = appendQuote(quotes, r.P, "%s: M = %s, 90 %% CI %s, TOST against %s, t(%d) = %s, %s.", r.name, fixed(r.MeanDiff, decimals),
			interval(r.CILow, r.CIHigh, decimals), bound, r.DF, fixed(weaker, 2), adjustedP(r.PHolm, "Holm", len(rows)))
		v.add(r.name, r.PHolm)
	}
	p.quote(quotes...)
	p.note("The bound must be chosen before seeing the data. A mean within it does not show that no listener hears a difference.")
	if v.significant != nil {
		p.find("The mean difference lies significantly within %s for %s (equivalence tests).", bound, prose.List(v.significant))
	} else if v.other != nil {
		p.find("No mean difference was shown to lie within %s (equivalence tests).", bound)
	}
}
