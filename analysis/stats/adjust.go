package stats

import (
	"cmp"
	"math"
	"slices"
)

// Holm adjusts p-values so that they control the family-wise error rate (Holm 1979).
// A NaN stays NaN and does not count as a test.
func Holm(p []float64) []float64 {
	order, adjusted, highest := ascending(p), slices.Clone(p), 0.0
	for rank, i := range order {
		highest = max(highest, float64(len(order)-rank)*p[i])
		adjusted[i] = min(highest, 1)
	}
	return adjusted
}

// Hochberg is the step-up form of Holm (Hochberg 1988, doi:10.1093/biomet/75.4.800). Its values are
// never larger, and hold for tests that are independent or positively dependent.
func Hochberg(p []float64) []float64 {
	order, adjusted, lowest := ascending(p), slices.Clone(p), 1.0
	for rank, i := range slices.Backward(order) {
		lowest = min(lowest, float64(len(order)-rank)*p[i])
		adjusted[i] = lowest
	}
	return adjusted
}

// ascending returns the positions of the values that are not NaN, from the least to the greatest.
func ascending(p []float64) (order []int) {
	for i, v := range p {
		if !math.IsNaN(v) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	return order
}
