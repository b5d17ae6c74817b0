package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/document"
	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
)

// realOrVirtual follows Ranjan and Gan (2015), section V.
func (p part) realOrVirtual() {
	s := p.section("Post-screening")
	q := compute.Request{Type: "screening_anchor", Minimum: new(8.0)}
	column, identical := "role", "anchor"
	if p.rows.Where(column, identical).Len() == 0 {
		column, identical = "virtual", "none"
	}
	if !p.applies("identical_pairs") {
		s.declineScreening()
	} else if anchors := s.only(column, identical).only("attribute", "similarity"); anchors.rows.Scored().Len() == 0 {
		s.say("Nobody was screened, because no identical pair has been rated.")
	} else if result, ok := run[compute.AnchorScreening](anchors, "screening", q); ok {
		s.showAnchorScreening(q, result)
		p = p.screened(result.Excluded)
	}
	p = p.except(column, identical)
	bySet := byCondition
	if p.rows.Without("set", "").Len() > 0 {
		bySet = []string{"set"}
	}
	for _, attribute := range [][2]string{{"choice", "Source confusion"}, {"similarity", "Sound similarity"}, {"position", "Position similarity"}} {
		s := p.only("attribute", attribute[0])
		if s.rows.Scored().Len() == 0 {
			continue
		}
		s = s.named(attribute[1]).section(attribute[1])
		if s.measure.name = attribute[1]; attribute[0] == "choice" {
			s.present("confusion", compute.Request{Type: "source_confusion", By: bySet})
			if bySet[0] == "set" {
				s.quietly().present("confusion-by-pair", compute.Request{Type: "source_confusion", By: []string{"set", "condition"}})
			}
		} else {
			s.summarise(bySet, 0.99)
			s.showRatingIntervals(bySet)
		}
		s.comparePairs()
	}
	p.correlateAttributes()
}

func (p part) showRatingIntervals(by []string) {
	result, _ := run[descriptives](p, "ci99-ratings", compute.Request{Type: "descriptives", By: by, Unit: "rating", Level: 0.99})
	var parts []string
	for _, r := range inOrder(result.Rows, p.rows, by[0], func(r compute.DescriptivesRow) string { return r.Key[0] }) {
		parts = append(parts, r.Label()+" "+interval(r.CILow, r.CIHigh, 2))
	}
	p.note("Counting every answer as independent, the 99 %% intervals are: %s.", prose.List(parts))
}

// comparePairs tests whether the pairs within each set differ, and whether the sets do.
func (p part) comparePairs() {
	if len(p.rows.Scored().Levels("subject")) < 2 {
		return
	}
	t := &document.Table{Labels: 1, Head: []string{"Differences between", "One-way df", "F", "p", "Listeners", "Repeated df", "F", "p", "Test"},
		Caption: "One-way ANOVAs, as Ranjan and Gan (2015) ran them, beside the repeated-measures ones that the design calls for. " + oneWayCaveat +
			" * Significant with repeated measures."}
	var v verdicts
	var messages, quotes, constant, undefined []string
	byTrace := false
	compare := func(s part, name, factor string) {
		if len(s.rows.Scored().Levels(factor)) < 2 {
			return
		}
		one, _ := run[stats.OneWayResult](s, "oneway", compute.Request{Type: "oneway_anova", Factors: []string{factor}})
		repeated, _ := s.chooseANOVA("anova", compute.Request{Within: []string{factor}})
		cells := []string{name, itoa(one.DF) + ", " + itoa(one.DFError), fixed(one.F, 2), pValue(one.P), itoa(repeated.Subjects)}
		if len(repeated.Effects) == 0 {
			messages = append(messages, capital(name)+": "+strings.Join(repeated.Full.Messages, " "))
			t.Add(false, append(cells, "–", notDefined, notDefined, "–")...)
			return
		}
		e := repeated.Effects[0]
		if dropped := repeated.Dropped; dropped != nil {
			messages = append(messages, fmt.Sprintf("%s: the repeated-measures ANOVA leaves out %s, for missing answers.", capital(name), prose.List(dropped)))
		}
		if byTrace = byTrace || e.Test == compute.ByTrace; math.IsNaN(e.P) {
			undefined = append(undefined, name)
		} else if factor == "condition" {
			constant = append(constant, compute.Constant(s.rows.Scored())...)
		}
		t.Add(significant(e.P), append(cells, degrees(e.DF, e.DFError), fixed(e.F, 2), pValue(e.P), testNames[e.Test].short)...)
		v.add(fmt.Sprintf("%s (%s)", name, fStatement(e.DF, e.DFError, e.F, e.P)), e.P)
		quotes = appendQuote(quotes, e.P, "%s: %s.", capital(name), verdictStatement(e))
	}
	for _, set := range levels(p.rows, "set") {
		compare(p.only("set", set).named(cmp.Or(set, "pairs")), "the pairs"+either(set == "", "", " of "+set), "condition")
	}
	compare(p.named("sets"), "the sets", "set")
	if len(t.Rows) > 0 {
		p.add(document.Block{Table: t})
	}
	p.quote(quotes...)
	p.notes(messages)
	if undefined != nil {
		p.note("F is not defined for %s, where all listeners answered alike.", prose.List(undefined))
	}
	if constant != nil {
		p.note("The answers to %s do not vary, which breaks the ANOVA's assumptions.", prose.List(constant))
	}
	if byTrace {
		p.note("GG by trace: sphericity cannot be tested, for too few listeners or differences that do not vary. The Greenhouse–Geisser ε then comes from its trace formula, which tends to be conservative.")
	}
	if v.significant != nil {
		p.find("There are significant differences between %s, by repeated-measures ANOVAs.", prose.List(v.significant))
	} else if v.other != nil {
		p.find("The repeated-measures ANOVAs found no significant differences between pairs or sets.")
	}
}

func (p part) correlateAttributes() {
	attributes := p.rows.Scored().Levels("attribute")
	if len(attributes) < 2 {
		return
	}
	p = p.named("Correlations").section("Correlations")
	match := []string{"subject", "trial"}
	t := p.correlationTable(match)
	name := func(attribute string) string { return either(attribute == "choice", "source confusion", attribute) }
	for i, x := range attributes {
		for _, y := range attributes[i+1:] {
			q := compute.Request{Type: "pearson", X: compute.Selection{"attribute": {x}}, Y: compute.Selection{"attribute": {y}}, Match: match}
			if result, ok := run[compute.Pearson](p, "pearson-"+x+"-"+y, q); ok {
				p.addCorrelation(t, match, name(x), name(y), result)
			}
		}
	}
}

func (p part) showConfusion(q compute.Request, rows []compute.ConfusionRow) {
	if len(rows) == 0 {
		p.note("No answer is about a pair with a virtual sound.")
		return
	}
	if len(q.By) > 0 {
		rows = inOrder(rows, p.rows, q.By[0], func(r compute.ConfusionRow) string { return r.Key[0] })
	}
	c := chart.Bars{X: chart.Axis{Label: "Source confusion (%)", Max: 100}, Parts: []string{"Both taken as real", "Virtual taken as real"}}
	var parts []string
	for _, r := range rows {
		total := percent(r.ConfusionPercent / 100)
		c.Rows = append(c.Rows, chart.Bar{Label: r.Label(), Values: []float64{r.BothPercent, r.VirtualPercent}, Note: total})
		parts = append(parts, total+" for "+r.Label())
	}
	p.figure(c, "Source confusion: the share of answers that took the virtual sound as real, alone or together with the real one.")
	t := p.newTable("Which sound was taken as real. Identical pairs are not counted.", groupHead(q.By), "Answers", "Real", "Virtual", "Both", "Confusion")
	for _, r := range rows {
		t.Add(false, r.Label(), itoa(r.N), itoa(r.ChoseReal), itoa(r.ChoseVirtual), itoa(r.ChoseBoth), percent(r.ConfusionPercent/100))
	}
	p.find("Source confusion is %s.", prose.List(parts))
}
