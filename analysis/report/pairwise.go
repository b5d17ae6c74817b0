package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/table"
)

func (p part) pairwise() {
	if !p.table.Has("versus") {
		p.note("Not computed: paired comparisons need a versus column.")
		return
	}
	p.each("attribute", func(p part) {
		p.section("Wins").present("wins", compute.Request{Type: "win_matrix"})
		p.section("Preference scales").present("scale", compute.Request{Type: "pairwise_scale"})
		q := compute.Request{Type: "circular_triads"}
		// Where a trial names one pair, and not a material, triads must span trials.
		if material := materialColumn(p.rows); material != "trial" || slices.ContainsFunc(p.rows.GroupBy("trial"), holdsSeveralPairs) {
			q.Match = []string{material}
		}
		p.section("Consistency").present("triads", q)
	})
}

func (p part) showWins(m compute.WinMatrix) {
	t := p.newTable("How often the row was preferred to the column. A dash marks a pair that was not compared.", append([]string{"Preferred"}, m.Conditions...)...)
	for i, name := range m.Conditions {
		cells := []string{name}
		for j, wins := range m.Wins[i] {
			cells = append(cells, either(wins+m.Wins[j][i] == 0, "–", short(wins)))
		}
		t.Add(false, cells...)
	}
	if m.Ties > 0 {
		p.note("%s counted as half a win for each side.", prose.Count(m.Ties, "tie"))
	}
}

func (p part) showScale(r compute.PairwiseScale) {
	if p.planned {
		p.showWins(r.Matrix)
	}
	switch {
	case r.Status == "ok":
		p.showScaleValues(r.Totals, r.BradleyTerry.Rows, r.Thurstone.Rows, "")
		p.say("Deviance: %s (Bradley–Terry) and %s (Thurstone), on %d degrees of freedom.", fixed(r.BradleyTerry.Deviance, 2), fixed(r.Thurstone.Deviance, 2), r.Thurstone.DFResidual)
	case r.Status == "disconnected":
		p.scaleGroups(r.Matrix)
	case r.BradleyTerryBiasReduced != nil:
		text := "No finite scale value exists, because " + explainTiers(r.Matrix) + ". The bias-reduced (Firth) values are shown instead."
		p.note("%s", text)
		p.find("%s", text)
		p.showScaleValues(r.Totals, r.BradleyTerryBiasReduced.Rows, r.ThurstoneBiasReduced.Rows, "bias-reduced ")
	default:
		p.note("No scale could be fitted to these answers.")
	}
}

// explainTiers names the sets of stimuli that never lost, or never won, against the rest.
func explainTiers(m compute.WinMatrix) string {
	var reasons []string
	tiers := m.Wins.Tiers()
	for _, tier := range tiers {
		won, lost := 0.0, 0.0
		for _, i := range tier {
			for j := range m.Conditions {
				if !slices.Contains(tier, j) {
					won, lost = won+m.Wins[i][j], lost+m.Wins[j][i]
				}
			}
		}
		if (won == 0 || lost == 0) && (len(tiers) > 2 || 2*len(tier) <= len(m.Conditions)) {
			reasons = append(reasons, prose.List(m.Names(tier))+either(lost == 0, " won", " lost")+" every comparison with the rest")
		}
	}
	return strings.Join(reasons, ", and ")
}

// scaleGroups scales each connected group alone. In a given plan, that adds no requests.
func (p part) scaleGroups(m compute.WinMatrix) {
	var names []string
	for _, group := range m.Wins.Groups() {
		names = append(names, "{"+strings.Join(m.Names(group), ", ")+"}")
	}
	text := fmt.Sprintf("The groups %s were never compared with each other, so they have no common scale. Each is scaled alone.", prose.List(names))
	p.note("%s", text)
	p.find("%s", text)
	for i, group := range m.Wins.Groups() {
		s, q := p.only("condition", m.Names(group)...).section("Group "+names[i]), compute.Request{Type: "pairwise_scale"}
		if !p.planned {
			s.present("scale-group", q)
		} else if result, err := compute.Run(s.rows, q); err == nil {
			s.show(q, result)
		}
	}
}

func (p part) showScaleValues(totals []compute.Total, logit, probit []compute.ScaleRow, kind string) {
	p.used("Preferences were scaled with the Bradley–Terry and Thurstone (case V) models, by %s.", either(kind == "", "maximum likelihood", "Firth's bias-reduced likelihood"))
	order := make([]int, len(totals))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(logit[b].Centred, logit[a].Centred) })
	z := distuv.UnitNormal.Quantile(0.975)
	c := chart.Intervals{X: chart.Axis{Label: capital(kind + "scale value")}, Guides: []float64{0}, Series: []chart.Estimates{{Name: "Bradley–Terry"}, {Name: "Thurstone"}}}
	t := p.newTable(capital(kind+"scale values")+", centred on their mean. A difference gives the chance of being preferred through the logistic function (Bradley–Terry) or the normal distribution (Thurstone, with no factor of √2). Intervals treat all answers as independent.",
		"Condition", "Wins", "Losses", "Bradley–Terry", "95 % CI", "Thurstone", "95 % CI")
	for _, i := range order {
		cells := []string{totals[i].Condition, short(totals[i].Wins), short(totals[i].Losses)}
		for n, r := range []compute.ScaleRow{logit[i], probit[i]} {
			e := estimate(r.Centred, r.Centred-z*r.CentredSE, r.Centred+z*r.CentredSE)
			c.Series[n].Values, cells = append(c.Series[n].Values, e), append(cells, fixed(e.Value, 2), interval(e.Low, e.High, 2))
		}
		c.Labels = append(c.Labels, totals[i].Condition)
		t.Add(false, cells...)
	}
	p.figure(c, "%s with 95 %% confidence intervals. Higher is preferred; the two models have different units.", c.X.Label+"s")
	var ranked []string
	for _, i := range order {
		ranked = append(ranked, fmt.Sprintf("%s (%s)", totals[i].Condition, fixed(logit[i].Centred, 2)))
	}
	p.find("From most to least preferred, with %sBradley–Terry values: %s.", kind, prose.List(ranked))
}

func (p part) showTriads(rows []compute.TriadsRow) {
	triads, circular := 0, 0
	for _, r := range rows {
		triads, circular = triads+r.Triads, circular+r.Circular
	}
	if triads == 0 {
		p.say("No listener decided all three pairs among any three sounds, so consistency cannot be judged.")
		return
	}
	t := p.newTable("Circular triads: A over B and B over C, but C over A. Repeats are settled by majority, and triads with a tie are not counted. * No fewer than the 25 % that random answers give.",
		"Listener", "Triads", "Circular", "Share")
	for _, r := range rows {
		t.Add(r.Share >= 0.25, r.Subject, itoa(r.Triads), itoa(r.Circular), percent(r.Share))
	}
	const suspiciouslyMany = 100
	if circular == 0 && triads >= suspiciouslyMany {
		p.note("Not one is circular. If the pairs were chosen by a sorting procedure, that is so by construction, and says nothing about the listeners.")
	}
	p.find("%d of %s (%s) %s circular; random answers would give 25 %%.", circular, prose.Count(triads, "triad"), percent(float64(circular)/float64(triads)), prose.Pick(circular, "is", "are"))
}

func holdsSeveralPairs(trial table.Group) bool {
	for _, subject := range trial.GroupBy("subject") {
		if len(subject.GroupBy("condition", "versus")) > 2 {
			return true
		}
	}
	return false
}
