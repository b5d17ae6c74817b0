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
	p.each(p.blockColumn(), func(p part) { p.each("attribute", part.oneAttribute) })
}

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
	if p.method == "ccr" || p.method == "bs1116" {
		p.section("Differences from the reference").present("against-zero", compute.Request{Type: "one_sample_t", By: byCondition})
	}
	if conditions > 1 || len(d.between) > 0 {
		p.section("Analysis of variance").anovas(d)
	}
	switch {
	case conditions > mostPairedLevels:
		p.note("Pairs of conditions are not compared, since there are %d conditions. Ask for the pairs of interest in a plan.", conditions)
	case !rows.Determines("subject", "condition"):
		p.section("Pairs of conditions").present("paired-t", compute.Request{Type: "paired_t", Factors: byCondition})
		s := p.section("Rank tests").quietly()
		s.say("These tests do not assume normal scores. They are a check on the ones above, not a second chance of significance.")
		s.rankTests()
	}
}

// anovas runs the ANOVA that the design calls for, and the ones that complement it.
func (p part) anovas(d design) {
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
	withMaterial := slices.Concat(within, main.materialFactor(within, d.material))
	together, apart := splitBetween(main.rows.Scored(), withMaterial, d.between)
	main.present("anova", compute.Request{Type: "rm_anova", Within: withMaterial, Between: together})
	for _, factor := range together {
		main.crossedMeans("condition", factor)
	}
	if len(within) == 2 {
		main.crossedMeans(within[1], within[0])
	}
	if systems := main.except("condition", controls...); slices.Equal(within, byCondition) &&
		systems.rows.Len() < main.rows.Len() && len(systems.rows.Levels("condition")) > 1 {
		s := systems.section("Without the reference and anchors").quietly()
		s.say("Control conditions are meant to differ, and so inflate the effect of condition. This ANOVA leaves out %s.", prose.List(controls))
		s.present("anova-systems", compute.Request{Type: "rm_anova", Within: withMaterial, Between: together})
	}
	for _, factor := range apart {
		s := main.only(factor, usableLevels(main.rows.Scored(), factor)...).section("By " + factor).quietly()
		s.say("The factor %s has an ANOVA of its own, on the %s whose level is shared by another. The main ANOVA takes between-subject factors only if every listener has a level and every combination has two complete listeners.",
			factor, countListeners(s.rows))
		s.present("anova-"+factor, compute.Request{Type: "rm_anova", Within: withMaterial, Between: []string{factor}})
	}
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
	var dropped []string
	for _, subject := range incomplete {
		dropped = append(dropped, subject.Key[0])
	}
	if rows = rows.Without("subject", dropped...); crossed(rows, factors, "subject", 2) {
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
func (p part) materialFactor(within []string, material string) []string {
	rows := p.rows.Scored()
	if len(rows.Levels(material)) < 2 || material == "trial" && len(within) > 0 && rows.Determines(material, "condition") {
		return nil
	}
	with, _ := compute.Complete(rows, append(slices.Clip(within), material))
	without, _ := compute.Complete(rows, within)
	if len(with) >= 2 && 2*len(with) > len(without) {
		return []string{material}
	}
	if len(within) > 0 {
		names := strings.Join(within, " × ")
		p.note("%s rated every %s in every condition, so a %s × %s ANOVA is %s. The report falls back to %s alone, on each listener's mean over what they rated.",
			either(len(with) == 0, "Nobody", "Only "+prose.Count(len(with), "listener")), material, names, material, either(len(with) < 2, "impossible", "not representative"), names)
	}
	return nil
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
