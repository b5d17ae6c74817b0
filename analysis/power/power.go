// Package power works out how many subjects, or trials, a test needs.
package power

import (
	"errors"
	"fmt"
	"math"
	"sort"

	"auricle/analysis/stats"
)

// Goal is how sure a study should be to find its effect.
type Goal struct {
	Power, Alpha float64
	// Comparisons is how many tests share Alpha. Each gets an equal part, as the first does under Holm or Hochberg.
	Comparisons int
}

// Estimate is the size that a test needs.
type Estimate struct {
	Test  string   `json:"test"` // in words
	Unit  string   `json:"unit"` // "listeners" or "trials"
	N     int      `json:"n"`
	Power float64  `json:"power"` // at N
	Alpha float64  `json:"alpha"` // of one test
	Curve []Point  `json:"curve"`
	Notes []string `json:"notes"`
}

// Point is the power at one size.
type Point struct {
	N     int     `json:"n"`
	Power float64 `json:"power"`
}

const largest = 100_000

func (g Goal) check() error {
	if !(g.Alpha > 0 && g.Alpha < g.Power && g.Power < 1) || g.Comparisons < 1 {
		return errors.New("the goal needs 0 < alpha < power < 1, and at least one comparison\n  fix: use, for example, a power of 0.8 and an alpha of 0.05")
	}
	return nil
}

// solve finds the least n at which power reaches the goal and does not dip below it again within the next wobble(n) sizes.
func (g Goal) solve(test, unit string, power func(n int, alpha float64) float64, wobble func(n int) int) (Estimate, error) {
	if err := g.check(); err != nil {
		return Estimate{}, err
	}
	e := Estimate{Test: test, Unit: unit, Alpha: g.Alpha / float64(g.Comparisons), Notes: []string{}}
	if e.N = 2 + sort.Search(largest, func(i int) bool { return power(i+2, e.Alpha) >= g.Power }); e.N > largest {
		return e, fmt.Errorf("so small an effect needs more than %d %s\n  fix: plan for a larger one", largest, unit)
	}
	for n := e.N + 1; n <= e.N+wobble(e.N); n++ {
		if power(n, e.Alpha) < g.Power {
			e.N = n + 1
		}
	}
	e.Power = power(e.N, e.Alpha)
	for _, share := range []float64{0.5, 0.75, 1, 1.25, 1.5, 2} {
		if n := max(2, int(math.Round(share*float64(e.N)))); len(e.Curve) == 0 || n > e.Curve[len(e.Curve)-1].N {
			e.Curve = append(e.Curve, Point{n, power(n, e.Alpha)})
		}
	}
	if unit == "listeners" {
		e.Notes = append(e.Notes, "This counts the listeners who remain after post-screening, so recruit a few more.")
	}
	return e, nil
}

func steady(int) int { return 0 }

// Paired is for a two-sided paired t-test of a difference that is dz times its standard deviation over subjects.
func (g Goal) Paired(dz float64) (Estimate, error) {
	if !(dz > 0) || math.IsInf(dz, 0) {
		return Estimate{}, errors.New("the effect must be a number above 0\n  fix: give, for example, a dz of 0.5, or a difference of 5 with an SD of 10")
	}
	return g.solve(fmt.Sprintf("a two-sided paired t-test of dz = %.3g", dz), "listeners", func(n int, alpha float64) float64 { return stats.TTestPower(n, dz, alpha) }, steady)
}

// ANOVA is for a within-subject factor with a partial eta squared and a sphericity epsilon.
func (g Goal) ANOVA(levels int, etaSquared, epsilon float64) (Estimate, error) {
	if levels < 2 || !(etaSquared > 0 && etaSquared < 1) || !(epsilon <= 1 && epsilon >= 1/float64(levels-1)) {
		return Estimate{}, errors.New("an ANOVA needs two or more levels, an eta squared between 0 and 1, and an epsilon from 1/(levels - 1) to 1\n  fix: give, for example, 4 levels and an eta squared of 0.1")
	}
	return g.solve(fmt.Sprintf("a repeated-measures ANOVA of %d levels with ηp² = %g and ε = %g", levels, etaSquared, epsilon), "listeners",
		func(n int, alpha float64) float64 { return stats.ANOVAPower(n, levels, etaSquared, epsilon, alpha) }, steady)
}

// Binomial is for a forced choice that is right in some proportion of trials, where guessing is right by chance.
func (g Goal) Binomial(proportion, chance float64) (Estimate, error) {
	if !(chance > 0 && chance < proportion && proportion <= 1) {
		return Estimate{}, errors.New("the proportion of right answers must lie above chance, and both between 0 and 1\n  fix: give, for example, 0.75 against a chance of 0.5")
	}
	e, err := g.solve(fmt.Sprintf("a one-sided exact binomial test of %g right against %.3g", proportion, chance), "trials",
		func(n int, alpha float64) float64 { return stats.BinomialPower(n, proportion, chance, alpha) }, func(n int) int { return 20 + 10*int(math.Sqrt(float64(n))) })
	e.Notes = append(e.Notes, "The power of an exact test rises in a sawtooth; from this number on it stays above the goal. The trials are one listener's, or those of listeners who are equally sensitive.")
	return e, err
}
