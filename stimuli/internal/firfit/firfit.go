// Package firfit fits FIR filters by least squares.
package firfit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Pair asks that Path, convolved with the filter, resemble Target.
type Pair struct {
	Path, Target []float64
}

// Fit returns the filter w of the given length that minimises
//
//	Σ ‖Target − Path∗w‖² + ridge·(Σ ‖Path‖²)·‖w‖²
//
// summed over the pairs and over the whole length of each convolution. The ridge is
// relative: it holds the filter back wherever the paths are more than −10·log10(ridge) dB
// below their mean power. It may be zero.
func Fit(taps int, ridge float64, pairs ...Pair) ([]float64, error) {
	if taps < 1 {
		return nil, fmt.Errorf("a filter of %d taps is impossible\n  fix: ask for at least one tap", taps)
	}
	auto, cross := make([]float64, taps), make([]float64, taps)
	for _, p := range pairs {
		floats.Add(auto, correlate(p.Path, p.Path, taps))
		floats.Add(cross, correlate(p.Path, p.Target, taps))
	}
	// The floor keeps the equations solvable for paths with an exact zero in their spectrum.
	auto[0] *= 1 + max(ridge, 1e-12)
	return solveToeplitz(auto, cross)
}

// Whitener returns the linear-prediction error filter [1, −a₁, …, −a_order] of h, whose
// spectrum is the inverse of h's envelope. Lag 0 of the autocorrelation is multiplied by
// 1 + ridge, which limits how far the dips of h are raised.
func Whitener(h []float64, order int, ridge float64) ([]float64, error) {
	auto := correlate(h, h, order+1)
	auto[0] *= 1 + ridge
	unit := make([]float64, order+1)
	unit[0] = 1
	a, err := solveToeplitz(auto, unit)
	if err != nil {
		return nil, err
	}
	floats.Scale(1/a[0], a)
	return a, nil
}

// correlate returns r[k] = Σₙ x[n]·y[n+k] for 0 ≤ k < lags.
func correlate(x, y []float64, lags int) []float64 {
	r := make([]float64, lags)
	for k := range min(lags, len(y)) {
		n := min(len(x), len(y)-k)
		r[k] = floats.Dot(x[:n], y[k:k+n])
	}
	return r
}

var errSingular = errors.New("the response is silent or not finite, so no filter can be fitted\n  fix: check the response")

// solveToeplitz solves T·x = y by Levinson's recursion, where T[i][j] = r[|i−j|] is
// positive definite.
func solveToeplitz(r, y []float64) ([]float64, error) {
	n := len(r)
	reversed := slices.Clone(r)
	slices.Reverse(reversed)
	// forward is the prediction error filter so far; the end of backward mirrors it.
	forward, backward := make([]float64, n), make([]float64, n)
	forward[0], backward[n-1] = 1, 1
	power := r[0]
	x, previous := make([]float64, n), make([]float64, n)
	for m := range n {
		lags := reversed[n-1-m : n-1] // r[m], …, r[1]
		f, b := forward[:m+1], backward[n-1-m:]
		if m > 0 {
			reflection := -floats.Dot(lags, f[:m]) / power
			copy(previous, f)
			floats.AddScaled(f, reflection, b)
			floats.AddScaled(b, reflection, previous[:m+1])
			power *= 1 - reflection*reflection
		}
		gain := (y[m] - floats.Dot(lags, x[:m])) / power
		if !(power > 0) || math.IsNaN(gain) || math.IsInf(gain, 0) {
			return nil, errSingular
		}
		floats.AddScaled(x[:m+1], gain, b)
	}
	return x, nil
}
