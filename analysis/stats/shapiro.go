package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// ShapiroWilk tests whether x is normal. It needs 3 to 5000 values that are not all equal.
//
// Reference: Royston (1995), Remark AS R94, doi:10.2307/2986146.
func ShapiroWilk(x []float64) (w, p float64) {
	if len(x) < 3 || len(x) > 5000 || !finite(x...) || constant(x) {
		return nan, nan
	}
	r := stat.Correlation(slices.Sorted(slices.Values(x)), shapiroWeights(len(x)), nil)
	w = min(r*r, 1)
	n, y := float64(len(x)), math.Log(1-w)
	var mean, logSD float64
	switch {
	case n == 3:
		return w, max(0, 6/math.Pi*(math.Asin(math.Sqrt(w))-math.Pi/3))
	case n <= 11:
		y = -math.Log(polynomial(n, -2.273, 0.459) - y)
		mean = polynomial(n, 0.544, -0.39978, 0.025054, -6.714e-4)
		logSD = polynomial(n, 1.3822, -0.77857, 0.062767, -0.0020322)
	default:
		mean = polynomial(math.Log(n), -1.5861, -0.31082, -0.083751, 0.0038915)
		logSD = polynomial(math.Log(n), -0.4803, -0.082676, 0.0030302)
	}
	return w, normalCDF((mean - y) / math.Exp(logSD))
}

// shapiroWeights returns normal scores of unit length, with Royston's corrections to the outermost.
func shapiroWeights(n int) []float64 {
	a := make([]float64, n)
	for i := range a {
		a[i] = distuv.UnitNormal.Quantile((float64(i+1) - 0.375) / (float64(n) + 0.25))
	}
	floats.Scale(1/floats.Norm(a, 2), a)
	if n == 3 {
		return a
	}
	u := 1 / math.Sqrt(float64(n))
	outer := []float64{a[n-1] + polynomial(u, 0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056)}
	if n > 5 {
		outer = append(outer, a[n-2]+polynomial(u, 0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633))
	}
	inner := a[len(outer) : n-len(outer)]
	floats.Scale(math.Sqrt(1-2*floats.Dot(outer, outer))/floats.Norm(inner, 2), inner)
	for i, v := range outer {
		a[i], a[n-1-i] = -v, v
	}
	return a
}

// polynomial returns c[0] + c[1] x + c[2] x² + ...
func polynomial(x float64, c ...float64) (y float64) {
	for _, v := range slices.Backward(c) {
		y = y*x + v
	}
	return y
}
