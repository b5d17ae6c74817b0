package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
)

// verdict is the test of an effect that the report stands by: corrected wherever that applies.
type verdict struct {
	name, correction string
	df               string // both degrees of freedom, after the correction
	p                float64
}

func judge(e compute.Effect) verdict {
	v, epsilon := verdict{name: strings.ReplaceAll(e.Name, ":", " × "), p: e.P}, 1.0
	switch {
	case e.NoErrorVariance:
	case e.State == "tested":
		v.correction, v.p, epsilon = "GG", e.PGG, e.GGEpsilon
	case e.State == "singular":
		v.correction, v.p, epsilon = "GG by trace", e.PGGByTrace, e.GGEpsilonByTrace
	}
	v.df = short(epsilon*float64(e.DF)) + ", " + short(epsilon*float64(e.DFError))
	return v
}

func (p part) showANOVA(q compute.Request, r compute.ANOVA) {
	if r.Status != "ok" {
		p.notes(r.Messages)
		p.find("The ANOVA over %s could not be run on these answers.", strings.Join(slices.Concat(q.Between, q.Within), " × "))
		return
	}
	caption := fmt.Sprintf("%s ANOVA (type III) of %s.", either(len(q.Between) == 0, "Repeated-measures", either(len(q.Within) == 0, "Between-subject", "Mixed")), prose.Count(r.Subjects, "listener"))
	t := p.newTable(caption+" GG: df and p have the Greenhouse–Geisser correction. ηp² and ηG² are partial and generalised eta squared. * Significant.",
		"Effect", "df", "F", "p", "Correction", "ηp²", "ηG²")
	for _, e := range r.Effects {
		j := judge(e)
		t.Add(significant(j.p), j.name, j.df, fixed(e.F, 2), pValue(j.p), either(j.correction != "", j.correction, either(e.NoErrorVariance, "–", "none needed")),
			bounded(e.PartialEtaSquared, 2), bounded(e.GeneralisedEtaSquared, 2))
	}
	p.showSphericity(r.Effects)
	p.notes(r.Messages)
	p.findEffects(r)
}

func (p part) findEffects(r compute.ANOVA) {
	var v verdicts
	corrections := map[string]bool{}
	for _, e := range r.Effects {
		j := judge(e)
		corrections[j.correction] = true
		name, test := either(strings.Contains(e.Name, ":") && significant(j.p), "the interaction "+j.name, j.name), pEquals(j.p)
		if len(r.Effects) == 1 {
			test = fmt.Sprintf("F(%s) = %s, %s", j.df, fixed(e.F, 2), test)
		}
		if significant(j.p) || len(r.Effects) == 1 && !e.NoErrorVariance {
			name += fmt.Sprintf(" (%s, ηp² = %s)", test, bounded(e.PartialEtaSquared, 2))
		}
		v.add(name, j.p)
	}
	var sentences []string
	if v.significant != nil {
		sentences = append(sentences, fmt.Sprintf("Scores depend on %s.", prose.List(v.significant)))
	}
	const mostNamed = 3
	if mains := slices.DeleteFunc(slices.Clone(v.other), func(name string) bool { return strings.Contains(name, " × ") }); len(v.other) > mostNamed && len(mains) < len(v.other) {
		v.other = slices.Concat(mains, []string{"the remaining interactions"})
	}
	if v.other != nil {
		sentences = append(sentences, fmt.Sprintf("No significant effect was found for %s.", prose.AnyOf(v.other)))
	}
	if v.undefined != nil {
		sentences = append(sentences, fmt.Sprintf("The test is not defined for %s.", prose.List(v.undefined)))
	}
	basis := "This is an ANOVA of " + prose.Count(r.Subjects, "listener")
	if corrections["GG"] || corrections["GG by trace"] {
		basis += ", with the Greenhouse–Geisser correction" + either(corrections["GG by trace"], " (by trace where sphericity cannot be tested)", "")
	}
	p.find("%s %s.", strings.Join(sentences, " "), basis)
}

func (p part) showSphericity(effects []compute.Effect) {
	effects = slices.DeleteFunc(slices.Clone(effects), func(e compute.Effect) bool { return judge(e).correction == "" })
	if len(effects) == 0 {
		return
	}
	t := p.newTable("Sphericity: Mauchly's test, and each effect's p without correction and with those of Greenhouse–Geisser and Huynh–Feldt.",
		"Effect", "Plain df", "Plain p", "Mauchly W", "Mauchly p", "GG ε", "GG p", "HF ε", "HF p")
	for _, e := range effects {
		cells := []string{judge(e).name, itoa(e.DF) + ", " + itoa(e.DFError), pValue(e.P)}
		if e.State == "singular" {
			cells = append(cells, "–", "–", fixed(e.GGEpsilonByTrace, 2)+" by trace", pValue(e.PGGByTrace), "–", "–")
		} else {
			cells = append(cells, bounded(e.MauchlyW, 3), pValue(e.MauchlyP), fixed(e.GGEpsilon, 2), pValue(e.PGG), fixed(e.HFEpsilon, 2), pValue(e.PHF))
		}
		t.Add(false, cells...)
	}
}

const oneWayCaveat = "A one-way ANOVA treats all answers as independent, which several answers from one listener are not."

func (p part) showOneWay(q compute.Request, r stats.OneWayResult) {
	name := strings.Join(q.Factors, " × ")
	p.newTable("One-way ANOVA. * Significant.", "Factor", "Answers", "df", "F", "p", "η²").
		Add(significant(r.P), name, itoa(r.N), itoa(r.DF)+", "+itoa(r.DFError), fixed(r.F, 2), pValue(r.P), bounded(r.EtaSquared, 2))
	if len(p.rows.Levels("subject")) < r.N {
		p.note(oneWayCaveat)
	}
	if math.IsNaN(r.P) {
		p.note("F is not defined: it needs two groups, and scores that vary within a group.")
		return
	}
	p.find("Scores %s on %s (F(%d, %d) = %s, %s).", either(significant(r.P), "depend", "were not shown to depend"), name, r.DF, r.DFError, fixed(r.F, 2), pEquals(r.P))
}
