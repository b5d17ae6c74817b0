package report

import (
	"slices"
	"strings"

	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/table"
)

var byCondition = []string{"condition"}

// mostPairedLevels bounds the table of pairs, which grows with the square of the conditions.
const mostPairedLevels = 40

// ratings reports a step whose scores are ratings of conditions, per block and attribute.
func (p part) ratings() {
	p.eachBlock(func(p part) {
		p.each("attribute", part.oneAttribute)
		p.attributeCorrelations()
	})
}

// systems leaves out the reference and anchors, if two other conditions remain.
func (p part) systems() part {
	if systems := p.except("condition", p.controls()...); len(systems.rows.Levels("condition")) > 1 {
		return systems
	}
	return p
}

func (p part) attributeCorrelations() {
	const mostAttributes = 12
	if n := len(p.rows.Scored().Levels("attribute")); n < 2 || n > mostAttributes {
		return
	}
	s := p.systems().named("Attributes").section("Correlations between attributes")
	if s.rows.Len() < p.rows.Len() {
		s.say("The reference and anchors are left out, since they would make any two attributes correlate.")
	}
	s.present("correlations", compute.Request{Type: "correlations", Factors: []string{"attribute"}, Match: []string{"condition", materialColumn(p.rows)}})
}

// againstZero reports whether a score is a difference from the reference.
func (p part) againstZero() bool { return p.method == "ccr" || p.method == "bs1116" }

func (p part) oneAttribute() {
	rows := p.rows.Scored()
	if rows.Len() == 0 {
		p.say("There are no ratings yet.")
		return
	}
	d, conditions := p.design(), len(rows.Levels("condition"))
	s := p.section("Means and spread")
	s.summarise(byCondition, 0.95)
	s.crossedMeans("condition", d.material)
	if len(rows.Levels("subject")) < 2 {
		p.find("Intervals and tests need at least two listeners.")
		return
	}
	if p.againstZero() {
		p.except("condition", p.role("reference")...).section("Differences from the reference").present("against-zero", compute.Request{Type: "one_sample_t", By: byCondition})
	}
	skewed := false
	if conditions > 1 || len(d.between) > 0 {
		skewed = p.section("Analysis of variance").anovas(d)
	}
	paired := conditions <= mostPairedLevels && !rows.Determines("subject", "condition")
	if conditions > mostPairedLevels {
		p.note("Pairs of conditions are not compared, since there are %d conditions. Ask for the pairs of interest in a plan.", conditions)
	} else if paired {
		p.pairs(skewed)
	}
	switch bound := p.choices.Bound; {
	case bound > 0 && p.againstZero():
		p.except("condition", p.role("reference")...).section("Equivalence to the reference").present("equivalence", compute.Request{Type: "one_sample_tost", By: byCondition, Bound: bound})
	case bound > 0 && paired:
		p.section("Equivalence").present("equivalence", compute.Request{Type: "tost", Factors: byCondition, Bound: bound})
	}
	p.checkRatings(d, paired)
}

// pairs compares the conditions. The rank tests are a check, unless the residuals are too skewed for the others.
func (p part) pairs(skewed bool) {
	s, q := p.section("Pairs of conditions"), compute.Request{Type: "contrasts", Factors: byCondition}
	contrasts, _ := run[compute.Listing[compute.ContrastRow]](s, "contrasts", q)
	q.Type = "paired_t"
	s.record("paired-t", q, s.showContrasts(contrasts.Rows))
	if !skewed {
		p.check("Rank tests").rankTests()
		return
	}
	p.section("Rank tests").rankTests()
	p.check("Sign tests").showSignTests(contrasts.Rows)
}

// anovas runs the ANOVA that the design calls for, and the models that complement it.
// It reports whether the residuals are so skewed that rank tests should be preferred.
func (p part) anovas(d design) (skewed bool) {
	rows, controls := p.rows.Scored(), p.controls()
	main, within := p, byCondition
	switch {
	case rows.Determines("subject", "condition"):
		if within = nil; len(rows.Levels("condition")) > 1 && !slices.ContainsFunc(d.between, func(c string) bool { return rows.Determines("condition", c) }) {
			d.between = append([]string{"condition"}, d.between...)
		}
	case len(d.within) > 0:
		main, within = p.factorial(d.within, controls)
	}
	within = slices.Concat(within, d.further)
	material, incomplete := main.materialFactor(within, d)
	q := compute.Request{Within: slices.Concat(within, material)}
	var apart []string
	q.Between, apart = splitBetween(main.rows.Scored(), q.Within, d.between)
	tests := main.presentANOVA("anova", q)
	for _, factor := range q.Between {
		main.crossedMeans("condition", factor)
	}
	if len(within) == 2 {
		main.crossedMeans(within[1], within[0])
	}
	main.followInteractions(q, tests)
	if incomplete {
		main.mixedModel(slices.Concat(q.Between, within), d.material, tests)
	}
	if systems := main.systems(); slices.Equal(within, byCondition) && systems.rows.Len() < main.rows.Len() {
		s := systems.section("Without the reference and anchors").quietly()
		s.say("Control conditions are meant to differ, and so inflate the effect of condition. This ANOVA leaves out %s.", prose.List(controls))
		s.presentANOVA("anova-systems", q)
	}
	for _, factor := range apart {
		s := main.only(factor, usableLevels(main.rows.Scored(), factor)...).section("By " + factor).quietly()
		s.say("The factor %s has an ANOVA of its own, on the %s whose level is shared by another. The main ANOVA takes between-subject factors only if every listener has a level and every combination has two complete listeners.",
			factor, countListeners(s.rows))
		s.presentANOVA("anova-"+factor, compute.Request{Within: q.Within, Between: []string{factor}})
	}
	return tests != nil && len(q.Within) > 0 && main.checkResiduals(q)
}

// factorial returns the part and the factors for a factorial ANOVA, or falls back to condition.
func (p part) factorial(factors, controls []string) (part, []string) {
	names := strings.Join(factors, " × ")
	grid, found := p.grid(factors, controls)
	if !found {
		p.note("The conditions do not form a complete grid of %s, so the ANOVA uses condition as one factor.", names)
		return p, byCondition
	}
	if outside := p.rows.Without("condition", grid.rows.Levels("condition")...).Levels("condition"); len(outside) > 0 {
		p.note("The ANOVA uses the conditions that form the complete grid of %s, which leaves out %s.", names, prose.List(outside))
	}
	if inside := grid.rows.Where("condition", p.role("reference")...).Levels("condition"); len(inside) > 0 {
		p.note("The reference (%s) is one cell of the grid. Its high and uniform scores can produce main effects and interactions by themselves; a plan can repeat the ANOVA without its level.", prose.List(inside))
	}
	return grid, factors
}

// splitBetween puts the between-subject factors in the main ANOVA if all their combinations have
// two complete subjects. Otherwise only the assigned group goes there, and the others are tested apart.
func splitBetween(rows table.Rows, within, factors []string) (together, apart []string) {
	if len(factors) == 0 {
		return nil, nil
	}
	_, incomplete := compute.Complete(rows, within)
	if rows = rows.Without("subject", compute.Subjects(incomplete)...); crossed(rows, factors, "subject", 2) {
		return factors, nil
	}
	for _, factor := range factors {
		if (factor == "group" || factor == "condition") && together == nil && crossed(rows, []string{factor}, "subject", 2) {
			together = []string{factor}
		} else {
			apart = append(apart, factor)
		}
	}
	return together, apart
}

// materialFactor returns the material as a further factor, unless that would lose half the listeners or more.
// The design is then incomplete.
func (p part) materialFactor(within []string, d design) (factor []string, incomplete bool) {
	rows, material := p.rows.Scored(), d.material
	if d.averaged || len(rows.Levels(material)) < 2 || material == "trial" && len(within) > 0 && rows.Determines(material, "condition") {
		return nil, false
	}
	with, _ := compute.Complete(rows, append(slices.Clip(within), material))
	without, _ := compute.Complete(rows, within)
	if len(with) >= 2 && 2*len(with) > len(without) {
		return []string{material}, false
	}
	if len(within) > 0 {
		names := strings.Join(within, " × ")
		p.note("%s rated every %s in every condition, so a %s × %s ANOVA is %s. The report falls back to %s alone, on each listener's mean over what they rated.",
			either(len(with) == 0, "Nobody", "Only "+prose.Count(len(with), "listener")), material, names, material, either(len(with) < 2, "impossible", "not representative"), names)
	}
	return nil, true
}

func (p part) ranking() {
	p.each("attribute", func(p part) {
		p.section("Ranks").summarise(byCondition, 0.95)
		if rows := p.rows.Scored(); len(rows.Levels("subject")) < 2 || len(rows.Levels("condition")) < 2 {
			p.find("Tests need at least two listeners and two conditions.")
			return
		}
		p.section("Rank tests").rankTests()
	})
}

func (p part) rankTests() {
	p.present("friedman", compute.Request{Type: "friedman", Factors: byCondition})
	p.present("wilcoxon", compute.Request{Type: "wilcoxon", Factors: byCondition})
}
