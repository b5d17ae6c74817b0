package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// TResult is a t-test of a mean difference against zero, with its 95 % interval.
type TResult struct {
	MeanDiff float64 `json:"mean_diff"`
	T        float64 `json:"t"`
	DF       int     `json:"df"`
	CILow    float64 `json:"ci_low"`
	CIHigh   float64 `json:"ci_high"`
	DZ       float64 `json:"dz"` // Cohen's: the mean difference over its standard deviation
	P        float64 `json:"p"`
}

// TTest tests whether differences have a mean of zero. If they do not vary, there is no test.
func TTest(differences []float64) TResult {
	mean, sd := meanSD(differences)
	if constant(differences) {
		sd = nan
	}
	n := float64(len(differences))
	se := sd / math.Sqrt(n)
	half := tCritical(0.95, n-1) * se
	return TResult{mean, mean / se, max(len(differences)-1, 0), mean - half, mean + half, mean / sd, tTwoSided(mean/se, n-1)}
}

// Holm adjusts p-values so that they control the family-wise error rate (Holm 1979).
// A NaN stays NaN and does not count as a test.
func Holm(p []float64) []float64 {
	var order []int
	for i, v := range p {
		if !math.IsNaN(v) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	adjusted, highest := slices.Clone(p), 0.0
	for rank, i := range order {
		highest = max(highest, float64(len(order)-rank)*p[i])
		adjusted[i] = min(highest, 1)
	}
	return adjusted
}

// Correlation is Pearson's r with its t-test and its 95 % interval by Fisher's z.
type Correlation struct {
	N      int     `json:"n"`
	R      float64 `json:"r"`
	T      float64 `json:"t"`
	DF     int     `json:"df"`
	P      float64 `json:"p"`
	CILow  float64 `json:"ci_low"`
	CIHigh float64 `json:"ci_high"`
}

// Pearson correlates x and y, which must be equally long. It needs three pairs, and four for the interval.
func Pearson(x, y []float64) Correlation {
	c := Correlation{len(x), nan, nan, max(len(x)-2, 0), nan, nan, nan}
	if len(x) < 3 || constant(x) || constant(y) {
		return c
	}
	df := float64(c.DF)
	c.R = max(-1, min(1, stat.Correlation(x, y, nil)))
	c.T = c.R * math.Sqrt(df/(1-c.R*c.R))
	c.P = tTwoSided(c.T, df)
	if len(x) > 3 {
		half := distuv.UnitNormal.Quantile(0.975) / math.Sqrt(df-1)
		c.CILow, c.CIHigh = math.Tanh(math.Atanh(c.R)-half), math.Tanh(math.Atanh(c.R)+half)
	}
	return c
}
