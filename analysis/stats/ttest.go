package stats

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// TTestResult is a t-test of a mean difference against zero, with its 95 % interval.
type TTestResult struct {
	MeanDiff float64 `json:"mean_diff"`
	T        float64 `json:"t"`
	DF       int     `json:"df"`
	CILow    float64 `json:"ci_low"`
	CIHigh   float64 `json:"ci_high"`
	DZ       float64 `json:"dz"` // Cohen's: the mean difference over its standard deviation
	P        float64 `json:"p"`
	SD       float64 `json:"-"` // of the differences
}

// TTest tests whether differences have a mean of zero. If they do not vary, there is no test.
func TTest(differences []float64) TTestResult {
	mean, se := meanAndError(differences)
	n := float64(len(differences))
	sd := se * math.Sqrt(n)
	half := tCritical(0.95, n-1) * se
	return TTestResult{mean, mean / se, max(len(differences)-1, 0), mean - half, mean + half, mean / sd, tTwoSided(mean/se, n-1), sd}
}

// TOSTResult is two one-sided t-tests (TOST) of a mean difference against the bounds ±bound.
// P is the larger of the two, and is below 0.05 just if the 90 % interval lies within the bounds.
type TOSTResult struct {
	MeanDiff float64 `json:"mean_diff"`
	DF       int     `json:"df"`
	CILow    float64 `json:"ci90_low"`
	CIHigh   float64 `json:"ci90_high"`
	TLower   float64 `json:"t_lower"` // against -bound
	TUpper   float64 `json:"t_upper"` // against +bound
	P        float64 `json:"p"`
}

// TOST tests whether the mean of differences lies within ±bound. If they do not vary, there is no test.
//
// Reference: Schuirmann (1987), doi:10.1007/BF01068419.
func TOST(differences []float64, bound float64) TOSTResult {
	mean, se := meanAndError(differences)
	if !(bound > 0) {
		bound = nan
	}
	df := float64(len(differences) - 1)
	half, lower, upper := tCritical(0.9, df)*se, (mean+bound)/se, (mean-bound)/se
	return TOSTResult{mean, max(int(df), 0), mean - half, mean + half, lower, upper, tAbove(min(lower, -upper), df)}
}

// meanAndError returns the mean and its standard error, which is NaN if x does not vary.
func meanAndError(x []float64) (mean, se float64) {
	mean, sd := meanSD(x)
	if constant(x) {
		return mean, nan
	}
	return mean, sd / math.Sqrt(float64(len(x)))
}

// tAbove returns P(T > t).
func tAbove(t, df float64) float64 {
	if t < 0 {
		return 1 - tTwoSided(t, df)/2
	}
	return tTwoSided(t, df) / 2
}

// PearsonResult is Pearson's r with its t-test and its 95 % interval by Fisher's z.
type PearsonResult struct {
	N      int     `json:"n"`
	R      float64 `json:"r"`
	T      float64 `json:"t"`
	DF     int     `json:"df"`
	P      float64 `json:"p"`
	CILow  float64 `json:"ci_low"`
	CIHigh float64 `json:"ci_high"`
}

// Pearson correlates x and y, which must be equally long. It needs three pairs, and four for the interval.
func Pearson(x, y []float64) (PearsonResult, error) {
	c := PearsonResult{len(x), nan, nan, max(len(x)-2, 0), nan, nan, nan}
	if len(x) != len(y) {
		return c, fmt.Errorf("x has %d values, but y has %d", len(x), len(y))
	}
	if len(x) < 3 || !finite(x...) || !finite(y...) || constant(x) || constant(y) {
		return c, nil
	}
	df := float64(c.DF)
	c.R = max(-1, min(1, stat.Correlation(x, y, nil)))
	c.T = c.R * math.Sqrt(df/(1-c.R*c.R))
	c.P = tTwoSided(c.T, df)
	if len(x) > 3 {
		half := distuv.UnitNormal.Quantile(0.975) / math.Sqrt(df-1)
		c.CILow, c.CIHigh = math.Tanh(math.Atanh(c.R)-half), math.Tanh(math.Atanh(c.R)+half)
	}
	return c, nil
}
