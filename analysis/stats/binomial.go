package stats

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// BinomialResult is an exact binomial test. Intervals are Clopper and Pearson's, at 95 %.
type BinomialResult struct {
	N           int     `json:"n"`
	Correct     int     `json:"correct"`
	Proportion  float64 `json:"proportion"`
	PGreater    float64 `json:"p_greater"` // one-sided: the test for "better than guessing"
	PTwoSided   float64 `json:"p_two_sided"`
	CILow       float64 `json:"ci_low"`
	CIHigh      float64 `json:"ci_high"`
	OneSidedLow float64 `json:"one_sided_low"`
	Needed      float64 `json:"needed"` // fewest right answers for PGreater <= 0.05; NaN if n is too small
}

// Binomial tests correct right answers out of n against guessing, which is right with probability chance.
// It needs 0 <= correct <= n, n > 0 and 0 < chance < 1.
func Binomial(correct, n int, chance float64) BinomialResult {
	b := BinomialResult{n, correct, nan, nan, nan, nan, nan, nan, nan}
	if n < 1 || correct < 0 || correct > n || !(chance > 0 && chance < 1) {
		return b
	}
	right, wrong := float64(correct), float64(n-correct)
	b.Proportion = right / float64(n)
	b.PGreater, b.PTwoSided = atLeast(correct, n, chance), binomialTwoSided(correct, n, chance)
	b.CILow, b.CIHigh, b.OneSidedLow = 0, 1, 0
	if right > 0 {
		b.CILow = mathext.InvRegIncBeta(right, wrong+1, 0.025)
		b.OneSidedLow = mathext.InvRegIncBeta(right, wrong+1, 0.05)
	}
	if wrong > 0 {
		b.CIHigh = mathext.InvRegIncBeta(right+1, wrong, 0.975)
	}
	if needed := sort.Search(n+1, func(k int) bool { return atLeast(k, n, chance) <= 0.05 }); needed <= n {
		b.Needed = float64(needed)
	}
	return b
}

// atLeast returns P(X >= k) = I(p; k, n - k + 1) for X binomial.
func atLeast(k, n int, p float64) float64 {
	switch {
	case k <= 0:
		return 1
	case k > n:
		return 0
	}
	return mathext.RegIncBeta(float64(k), float64(n-k+1), p)
}

// binomialTwoSided sums the outcomes that are no likelier than k, with R's allowance for rounding.
func binomialTwoSided(k, n int, p float64) float64 {
	mean := float64(n) * p
	if float64(k) > mean { // mirror, so that k lies in the lower tail
		k, p, mean = n-k, 1-p, float64(n)-mean
	}
	dist := distuv.Binomial{N: float64(n), P: p}
	limit, first := dist.LogProb(float64(k))+1e-7, int(math.Ceil(mean))
	upper := first + sort.Search(n+1-first, func(i int) bool { return dist.LogProb(float64(first+i)) <= limit })
	return min(1, atLeast(n-k, n, 1-p)+atLeast(upper, n, p))
}

// Task is a forced-choice discrimination task with a decision model for an unbiased listener.
type Task int

// The tasks, with the proportion correct at sensitivity d. Φ and φ are the normal distribution and density.
const (
	// ABX, by independent observations: Φ(d/√2) Φ(d/2) + Φ(-d/√2) Φ(-d/2).
	ABX Task = iota
	// DuoTrio, in which one of two sounds matches a known reference: Φ(d/√2) Φ(d/√6) + Φ(-d/√2) Φ(-d/√6).
	DuoTrio
	// Triangle, the odd one of three: 2 ∫ [Φ(-z√3 + d√(2/3)) + Φ(-z√3 - d√(2/3))] φ(z) dz over z > 0.
	Triangle
)

// Chance returns the proportion that guessing gets right.
func (t Task) Chance() float64 {
	switch t {
	case ABX, DuoTrio:
		return 0.5
	case Triangle:
		return 1.0 / 3
	}
	return nan
}

// DPrime returns the sensitivity d′ at which the task gives a proportion correct.
// It is 0 at or below chance, and +Inf for a perfect score.
func (t Task) DPrime(proportion float64) float64 {
	switch {
	case !(proportion >= 0 && proportion <= 1) || math.IsNaN(t.Chance()):
		return nan
	case proportion <= t.Chance():
		return 0
	case proportion == 1:
		return math.Inf(1)
	}
	low, high := 0.0, 24.0
	for high-low > 1e-11 {
		if mid := (low + high) / 2; t.proportionCorrect(mid) < proportion {
			low = mid
		} else {
			high = mid
		}
	}
	return (low + high) / 2
}

func (t Task) proportionCorrect(d float64) float64 {
	agree := func(a, b float64) float64 { return normalCDF(a)*normalCDF(b) + normalCDF(-a)*normalCDF(-b) }
	switch t {
	case ABX:
		return agree(d/math.Sqrt2, d/2)
	case DuoTrio:
		return agree(d/math.Sqrt2, d/math.Sqrt(6))
	}
	shift, root3 := d*math.Sqrt(2.0/3), math.Sqrt(3)
	return 2 * quad.Fixed(func(z float64) float64 {
		return (normalCDF(shift-z*root3) + normalCDF(-shift-z*root3)) * normalDensity(z)
	}, 0, 8, 48, quad.Legendre{}, 0)
}
