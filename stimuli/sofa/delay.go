package sofa

import (
	"math"
	"slices"
)

const (
	maxAllPassOrder = 32
	// allPassTail is the room, in samples, in which a fractional delay rings out.
	allPassTail = 128
)

func isFractional(samples float64) bool { return math.Abs(samples-math.Round(samples)) > 1e-6 }

// delay moves x later, in place. A whole number of samples is exact. Otherwise up to 32
// samples of the delay come from an all-pass filter. Unlike a windowed sinc it needs no room
// before the response, and it leaves the magnitude alone at every frequency.
func delay(x []float64, samples float64) {
	whole := int(math.Round(samples))
	if isFractional(samples) {
		order := min(max(whole, 1), maxAllPassOrder)
		whole = max(whole-order, 0)
		allPass(x, thiran(order, samples-float64(whole)))
	}
	copy(x[whole:], x)
	clear(x[:whole])
}

// thiran returns the denominator of the all-pass of order N whose group delay is maximally
// flat at D samples:
//
//	a[k] = (−1)^k · C(N, k) · Π (D − N + n) / (D − N + k + n),  n = 0 … N
//
// Each coefficient is computed from the one before. The filter is stable for D > N − 1.
//
// Reference: Thiran (1971), doi:10.1109/TCT.1971.1083363.
func thiran(order int, D float64) []float64 {
	a, N := make([]float64, order+1), float64(order)
	a[0] = 1
	for i := range order {
		k := float64(i)
		a[i+1] = a[i] * (N - k) * (N - k - D) / ((k + 1) * (k + 1 + D))
	}
	return a
}

// allPass filters x in place. The numerator is the denominator a, reversed.
func allPass(x, a []float64) {
	in, order := slices.Clone(x), len(a)-1
	for n := range x {
		y := a[order] * in[n]
		for k := 1; k <= min(order, n); k++ {
			y += a[order-k]*in[n-k] - a[k]*x[n-k]
		}
		x[n] = y
	}
}
