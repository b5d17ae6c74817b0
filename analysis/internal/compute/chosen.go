package compute

import (
	"math"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// The tests that an effect can get.
const (
	Uncorrected       = "uncorrected"
	HuynhFeldt        = "huynh_feldt"
	Multivariate      = "multivariate"
	GreenhouseGeisser = "greenhouse_geisser"
	ByTrace           = "greenhouse_geisser_by_trace"
)

// Verdict is the one test of an effect that a report stands by. Its degrees of freedom are corrected.
type Verdict struct {
	Effect            string  `json:"effect"`
	Test              string  `json:"test"`
	F                 float64 `json:"f"`
	DF                float64 `json:"df"`
	DFError           float64 `json:"df_error"`
	P                 float64 `json:"p"`
	PartialEtaSquared float64 `json:"pes"` // the univariate one, whatever the test
	Epsilon           float64 `json:"epsilon"`
	Pillai            float64 `json:"pillai"`
}

func (e Effect) verdict(test string, epsilon, p float64) Verdict {
	scale := epsilon
	if math.IsNaN(scale) {
		scale = 1
	}
	return Verdict{e.Name, test, e.F, scale * float64(e.DF), scale * float64(e.DFError), p, e.PartialEtaSquared, epsilon, math.NaN()}
}

// Corrected applies the Greenhouse-Geisser correction wherever one is needed.
func (e Effect) Corrected() Verdict {
	switch {
	case e.NoErrorVariance || e.SphericityState == stats.SphericityNotNeeded:
		return e.verdict(Uncorrected, math.NaN(), e.P)
	case e.SphericityState == stats.SphericitySingular:
		return e.verdict(ByTrace, e.GGEpsilonByTrace, e.PGGByTrace)
	}
	return e.verdict(GreenhouseGeisser, e.GGEpsilon, e.PGG)
}

// ChosenANOVA is the result of an anova_bs1534 request.
type ChosenANOVA struct {
	Status   string    `json:"status"`
	Subjects int       `json:"n_subjects"`
	Dropped  []string  `json:"dropped_subjects"`
	Effects  []Verdict `json:"effects"`
	Full     ANOVA     `json:"-"`
}

// Choose follows ITU-R BS.1534-3, attachment 4: Huynh-Feldt if its epsilon exceeds 0.85 and there
// are fewer than K + 30 subjects, with K the most levels of a factor; otherwise the multivariate test.
// Where the data allow neither, the Greenhouse-Geisser correction remains.
func (a ANOVA) Choose() ChosenANOVA {
	c := ChosenANOVA{Status: a.Status, Subjects: a.Subjects, Dropped: a.Dropped, Full: a}
	for _, e := range a.Effects {
		v := e.Corrected()
		switch m := e.Multivariate; {
		case v.Test != GreenhouseGeisser:
		case e.HFEpsilon > 0.85 && a.Subjects < a.MostLevels+30:
			v = e.verdict(HuynhFeldt, min(e.HFEpsilon, 1), e.PHF)
		case !math.IsNaN(m.P):
			v = Verdict{e.Name, Multivariate, m.F, float64(m.DF), float64(m.DFError), m.P, e.PartialEtaSquared, math.NaN(), m.Pillai}
		}
		c.Effects = append(c.Effects, v)
	}
	return c
}

func chosenANOVA(rows table.Rows, q Request) (any, error) {
	result, err := repeatedANOVA(rows, q)
	if err != nil {
		return nil, err
	}
	return result.(ANOVA).Choose(), nil
}

// SimpleEffectRow is a row of a simple_effects result.
type SimpleEffectRow struct {
	Grouped
	Subjects int `json:"n_subjects"`
	Verdict
	PHochberg float64 `json:"p_hochberg"`
}

// simpleEffects tests one within-subject factor in each group, with that group's own error term.
func simpleEffects(rows table.Rows, q Request) (any, error) {
	if len(q.Factors) != 1 {
		return nil, Mismatch{"simple effects are of one factor", "list one under factors, and the others under by"}
	}
	if err := CheckFactors(rows, Request{Within: append([]string{q.Factors[0]}, q.By...)}); err != nil {
		return nil, err
	}
	nan := math.NaN()
	out := perGroup(rows, q.By, func(g Grouped, rows table.Rows) SimpleEffectRow {
		result, _ := chosenANOVA(rows, Request{Within: q.Factors})
		c := result.(ChosenANOVA)
		if len(c.Effects) == 0 {
			c.Effects = []Verdict{{q.Factors[0], "none", nan, nan, nan, nan, nan, nan, nan}}
		}
		return SimpleEffectRow{Grouped: g, Subjects: c.Subjects, Verdict: c.Effects[0]}
	})
	return adjusted(stats.Hochberg, out.Rows, func(r *SimpleEffectRow) (float64, *float64) { return r.P, &r.PHochberg }), nil
}
