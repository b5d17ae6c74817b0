package dsp

import "math"

// Hann returns the symmetric window 0.5 − 0.5·cos(2πi/(n−1)), which is zero at both ends.
func Hann(n int) []float64 { return Tukey(n, 1) }

// PeriodicHann returns 0.5 − 0.5·cos(2πi/n). For even n, copies that overlap by half sum to one.
func PeriodicHann(n int) []float64 { return Hann(n + 1)[:n] }

// Tukey returns a symmetric window that is flat but for raised-cosine ends, which together
// take the fraction taper of its length: 0 gives a rectangle and 1 a Hann window.
func Tukey(n int, taper float64) []float64 {
	return symmetricWindow(n, func(x float64) float64 {
		if fromEnd := 1 - math.Abs(x); fromEnd < taper {
			return raisedCosine(fromEnd / taper)
		}
		return 1
	})
}

// symmetricWindow samples shape at n points from −1 to 1.
func symmetricWindow(n int, shape func(x float64) float64) []float64 {
	w := make([]float64, n)
	for i := range w {
		w[i] = shape(float64(2*i-(n-1)) / float64(max(n-1, 1)))
	}
	return w
}

// besselI0 sums the series Σ ((x/2)ᵏ / k!)².
func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-17*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

// raisedCosine rises from 0 to 1 as x does.
func raisedCosine(x float64) float64 { return 0.5 - 0.5*math.Cos(math.Pi*x) }

// Fade multiplies the first in and the last out samples of x by raised-cosine ramps that
// reach zero at its ends. Neither may be longer than x.
func Fade(x []float64, in, out int) {
	for i := range in {
		x[i] *= raisedCosine(float64(i) / float64(in))
	}
	for i := range out {
		x[len(x)-1-i] *= raisedCosine(float64(i) / float64(out))
	}
}
