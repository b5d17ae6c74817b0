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

// testNames has each test's name for a table and for a sentence.
var testNames = map[string]struct{ short, long string }{
	"none":                    {short: "–"},
	compute.Uncorrected:       {short: "uncorrected"},
	compute.HuynhFeldt:        {"Huynh–Feldt", "the Huynh–Feldt correction"},
	compute.Multivariate:      {"multivariate", "the multivariate test"},
	compute.GreenhouseGeisser: {"Greenhouse–Geisser", "the Greenhouse–Geisser correction"},
	compute.ByTrace:           {"GG by trace", "the Greenhouse–Geisser correction by its trace formula"},
}

func effectName(factors ...string) string { return strings.Join(factors, " × ") }

func spelt(effect string) string { return effectName(strings.Split(effect, ":")...) }

func degrees(df, dfError float64) string {
	return either(math.IsNaN(df+dfError), "–", short(df)+", "+short(dfError))
}

func fStatement(df, dfError, f, p float64) string {
	return fmt.Sprintf("F(%s) = %s, %s", degrees(df, dfError), fixed(f, 2), pEquals(p))
}

// verdictStatement gives a test with its effect size and correction.
func verdictStatement(v compute.Verdict) string {
	text := fStatement(v.DF, v.DFError, v.F, v.P) + ", ηp² = " + bounded(v.PartialEtaSquared, 2)
	switch v.Test {
	case compute.Multivariate:
		return text + " (multivariate test, Pillai's V = " + bounded(v.Pillai, 2) + ")"
	case compute.HuynhFeldt:
		return text + " (Huynh–Feldt ε = " + bounded(v.Epsilon, 2) + ")"
	case compute.GreenhouseGeisser, compute.ByTrace:
		return text + " (Greenhouse–Geisser ε = " + bounded(v.Epsilon, 2) + ")"
	}
	return text
}

func corrected(r compute.ANOVA) (tests []compute.Verdict) {
	for _, e := range r.Effects {
		tests = append(tests, e.Corrected())
	}
	return tests
}

// chooseANOVA records an ANOVA both in full and with the tests that BS.1534-3 chooses.
func (p part) chooseANOVA(id string, q compute.Request) (compute.ChosenANOVA, bool) {
	q.Type = "rm_anova"
	full, ok := run[compute.ANOVA](p, id, q)
	if q.Type = "anova_bs1534"; ok {
		p.record(id+"-chosen", q, full.Choose())
		p.usedANOVA(q)
	}
	return full.Choose(), ok
}

func (p part) usedANOVA(q compute.Request) {
	p.used("Analyses of variance used type III sums of squares on each listener's cell means. %s", either(q.Type == "rm_anova",
		"Within-subject effects with more than two levels were given the Greenhouse–Geisser correction.",
		"Following ITU-R BS.1534-3, within-subject effects with more than two levels were given the Huynh–Feldt correction if its ε exceeded 0.85 and the listeners numbered fewer than the most levels of a factor plus 30, "+
			"and otherwise the multivariate test (Pillai's trace); where the data allowed neither, the Greenhouse–Geisser correction was used. Effect sizes are univariate."))
}

func (p part) presentANOVA(id string, q compute.Request) []compute.Verdict {
	r, ok := p.chooseANOVA(id, q)
	if q.Type = "anova_bs1534"; ok {
		p.showANOVA(q, r.Full, r.Effects)
	}
	return r.Effects
}

// showANOVA shows r with one test for each of its effects.
func (p part) showANOVA(q compute.Request, r compute.ANOVA, tests []compute.Verdict) {
	name := effectName(slices.Concat(q.Between, q.Within)...)
	if r.Status != "ok" {
		p.notes(r.Messages)
		p.find("The ANOVA over %s could not be run on these answers.", name)
		return
	}
	p.usedANOVA(q)
	t := p.newTable(fmt.Sprintf("%s ANOVA (type III) of %s. %s ηp² and ηG² are partial and generalised eta squared. * Significant.",
		either(len(q.Between) == 0, "Repeated-measures", either(len(q.Within) == 0, "Between-subject", "Mixed")), prose.Count(r.Subjects, "listener"),
		either(q.Type == "rm_anova", "Where a correction is named, df and p include it.", "Each effect has the test that ITU-R BS.1534-3 chooses for it; effect sizes are univariate throughout.")),
		"Effect", "df", "F", "p", "ηp²", "ηG²", "Test")
	var quotes, fragile []string
	for i, v := range tests {
		e := r.Effects[i]
		t.Add(significant(v.P), spelt(v.Effect), degrees(v.DF, v.DFError), fixed(v.F, 2), pValue(v.P), bounded(v.PartialEtaSquared, 2), bounded(e.GeneralisedEtaSquared, 2), testNames[v.Test].short)
		quotes = appendQuote(quotes, v.P, "%s: %s.", spelt(v.Effect), verdictStatement(v))
		if other := e.Corrected().P; significant(other) != significant(v.P) {
			fragile = append(fragile, fmt.Sprintf("%s (%s in place of %s)", spelt(v.Effect), pEquals(other), pValue(v.P)))
		}
	}
	p.quote(quotes...)
	p.notes(r.Messages)
	p.findEffects(tests, "an ANOVA of "+prose.Count(r.Subjects, "listener"))
	if fragile != nil {
		text := "The choice of test matters here: the Greenhouse–Geisser correction would give the opposite verdict on " + prose.List(fragile) + "."
		p.note("%s", text)
		p.find("%s", text)
	}
	p.showSphericity(name, r)
}

func (p part) findEffects(tests []compute.Verdict, basis string) {
	var v verdicts
	var used []string
	for _, e := range tests {
		if long := testNames[e.Test].long; long != "" {
			addOnce(&used, "%s", long)
		}
		name, test := either(strings.Contains(e.Effect, ":") && significant(e.P), "the interaction ", "")+spelt(e.Effect), pEquals(e.P)
		if len(tests) == 1 {
			test = fStatement(e.DF, e.DFError, e.F, e.P)
		}
		if significant(e.P) || len(tests) == 1 && !math.IsNaN(e.P) {
			name += " (" + test + either(math.IsNaN(e.PartialEtaSquared), "", ", ηp² = "+bounded(e.PartialEtaSquared, 2)) + ")"
		}
		v.add(name, e.P)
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
	p.find("%s This is %s%s.", strings.Join(sentences, " "), basis, either(used == nil, "", ", with "+prose.AnyOf(used))+either(len(used) > 1, " as each effect requires", ""))
}

func (p part) showSphericity(name string, r compute.ANOVA) {
	effects := slices.DeleteFunc(slices.Clone(r.Effects), func(e compute.Effect) bool { return e.Corrected().Test == compute.Uncorrected })
	if len(effects) == 0 {
		return
	}
	p = p.check("Sphericity of " + name + either(p.quiet, " (further ANOVA)", ""))
	t := p.newTable("Mauchly's test, and each effect's p: plain, with the corrections of Greenhouse–Geisser (GG) and Huynh–Feldt (HF), and multivariate.",
		"Effect", "Plain df", "Plain F", "Plain p", "Mauchly W", "Mauchly p", "GG ε", "GG p", "HF ε", "HF p", "Multi. p")
	for _, e := range effects {
		cells := []string{spelt(e.Name), itoa(e.DF) + ", " + itoa(e.DFError), fixed(e.F, 2), pValue(e.P)}
		if e.SphericityState == stats.SphericitySingular {
			cells = append(cells, "–", "–", fixed(e.GGEpsilonByTrace, 2), pValue(e.PGGByTrace), "–", "–", "–")
		} else {
			cells = append(cells, bounded(e.MauchlyW, 3), pValue(e.MauchlyP), fixed(e.GGEpsilon, 2), pValue(e.PGG), fixed(e.HFEpsilon, 2), pValue(e.PHF), pValue(e.Multivariate.P))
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
	statement := fStatement(float64(r.DF), float64(r.DFError), r.F, r.P)
	p.quote(fmt.Sprintf("%s: %s, η² = %s.", capital(name), statement, bounded(r.EtaSquared, 2)))
	p.find("Scores %s on %s (%s).", either(significant(r.P), "depend", "were not shown to depend"), name, statement)
}
