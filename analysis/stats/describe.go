package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Summary describes one sample. The interval is Student's, for the mean.
type Summary struct {
	N      int     `json:"n"`
	Mean   float64 `json:"mean"`
	SD     float64 `json:"sd"`
	CILow  float64 `json:"ci_low"`
	CIHigh float64 `json:"ci_high"`
	Min    float64 `json:"min"`
	Q1     float64 `json:"q1"`
	Median float64 `json:"median"`
	Q3     float64 `json:"q3"`
	Max    float64 `json:"max"`
}

// Describe summarises x, with a confidence interval at a level such as 0.95.
func Describe(x []float64, level float64) Summary {
	mean, sd := meanSD(x)
	n := float64(len(x))
	half := tCritical(level, n-1) * sd / math.Sqrt(n)
	q := Quantiles(x, 0, 0.25, 0.5, 0.75, 1)
	return Summary{len(x), mean, sd, mean - half, mean + half, q[0], q[1], q[2], q[3], q[4]}
}

func meanSD(x []float64) (mean, sd float64) {
	if !finite(x...) {
		return nan, nan
	}
	if len(x) < 2 {
		return stat.Mean(x, nil), nan
	}
	mean, variance := stat.MeanVariance(x, nil)
	return mean, math.Sqrt(max(variance, 0))
}

// Quantiles returns the quantile of x for each probability, interpolating linearly between the
// sorted values at position (n - 1) p. This is R's default, type 7.
func Quantiles(x []float64, probabilities ...float64) []float64 {
	sorted, defined := slices.Clone(x), len(x) > 0 && finite(x...)
	slices.Sort(sorted)
	q := make([]float64, len(probabilities))
	for i, p := range probabilities {
		q[i] = nan
		if defined && p >= 0 && p <= 1 {
			at := float64(len(x)-1) * p
			below, above := sorted[int(at)], sorted[int(math.Ceil(at))]
			q[i] = below + (at-math.Floor(at))*(above-below)
		}
	}
	return q
}
