package stats

import (
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Hinges returns Tukey's quartiles: the medians of the lower and upper half of x, where the
// median of an odd number of values belongs to both. R's fivenum and boxplot use them.
func Hinges(x []float64) (lower, upper float64) {
	if len(x) == 0 || !finite(x...) {
		return nan, nan
	}
	sorted, half := slices.Clone(x), (len(x)+1)/2
	slices.Sort(sorted)
	return middle(sorted[:half]), middle(sorted[len(x)-half:])
}

func middle(sorted []float64) float64 { return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2 }

// Shape describes how a sample departs from a normal one, whose skewness and excess kurtosis are 0.
type Shape struct {
	Skewness float64 `json:"skewness"` // G₁, with the correction for sample size
	Kurtosis float64 `json:"kurtosis"` // G₂, the excess, likewise
	// Multimodality is (G₁² + 1) / (G₂ + 3 (n-1)² / ((n-2)(n-3))). A uniform distribution has 5/9;
	// more suggests several modes, or a strong skew.
	Multimodality float64 `json:"multimodality"`
}

// MeasureShape needs four values that are not all equal.
func MeasureShape(x []float64) Shape {
	if len(x) < 4 || !finite(x...) || constant(x) {
		return Shape{nan, nan, nan}
	}
	n, skewness, kurtosis := float64(len(x)), stat.Skew(x, nil), stat.ExKurtosis(x, nil)
	return Shape{skewness, kurtosis, (skewness*skewness + 1) / (kurtosis + 3*(n-1)*(n-1)/((n-2)*(n-3)))}
}
