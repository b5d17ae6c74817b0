package stats

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// TTestPower returns the chance that a two-sided paired t-test of n subjects is significant at
// level alpha, if the true mean difference is dz standard deviations of the differences.
func TTestPower(n int, dz, alpha float64) float64 {
	return fPower(1, float64(n-1), float64(n)*dz*dz, alpha)
}

// ANOVAPower returns the chance that a within-subject factor with some levels is significant at level
// alpha in n subjects. With the population's partial eta squared η² and sphericity ε (1 if perfect),
// F has ε (levels-1) and ε (levels-1)(n-1) degrees of freedom, and noncentrality ε (levels-1) n η²/(1-η²).
//
// Reference: Muller and Barton (1989), doi:10.1080/01621459.1989.10478802.
func ANOVAPower(n, levels int, partialEtaSquared, epsilon, alpha float64) float64 {
	if levels < 2 || !(epsilon > 0 && epsilon <= 1) {
		return nan
	}
	df := epsilon * float64(levels-1)
	return fPower(df, df*float64(n-1), df*float64(n)*partialEtaSquared/(1-partialEtaSquared), alpha)
}

// fPower sums the noncentral F distribution as a Poisson mixture of beta distributions.
func fPower(df1, df2, noncentrality, alpha float64) float64 {
	if !(df1 > 0 && df2 > 0 && noncentrality >= 0 && alpha > 0 && alpha < 1) {
		return nan
	}
	if noncentrality == 0 {
		return alpha
	}
	x, mean := mathext.InvRegIncBeta(df2/2, df1/2, alpha), min(noncentrality/2, 1e6)
	poisson, reach, power := distuv.Poisson{Lambda: mean}, 10*math.Sqrt(mean)+20, 0.0
	for j := math.Floor(max(0, mean-reach)); j < mean+reach; j++ {
		power += poisson.Prob(j) * mathext.RegIncBeta(df2/2, df1/2+j, x)
	}
	return min(power, 1)
}

// BinomialPower returns the chance that a one-sided exact test of n trials against chance is
// significant at level alpha, if answers are right with a probability of proportion.
// It does not rise steadily with n, because the pass mark is a whole number.
func BinomialPower(n int, proportion, chance, alpha float64) float64 {
	if n < 1 || !(proportion >= 0 && proportion <= 1 && chance > 0 && chance < 1 && alpha > 0 && alpha < 1) {
		return nan
	}
	needed := sort.Search(n+1, func(k int) bool { return atLeast(k, n, chance) <= alpha })
	return atLeast(needed, n, proportion)
}
