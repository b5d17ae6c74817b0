package hearthrough

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// maxHankelSamples bounds the Hankel design, whose time grows with the cube of the latency.
const maxHankelSamples = 1024

// hankelEigen returns the eigenvalue μ of largest magnitude, with its sign, and its unit
// eigenvector a, for the matrix H[i][j] = head[i+j−N] that is zero above its antidiagonal.
// N is len(head)−1. This is equation (11) of the thesis.
func hankelEigen(head []float64) (mu float64, a []float64, err error) {
	n := len(head)
	if n > maxHankelSamples || floats.Norm(head, 2) == 0 {
		return 0, nil, fmt.Errorf("the Hankel design needs a latency of 1 to %d samples with some leak in it, and this one has %d\n  fix: use the schur method",
			maxHankelSamples, n)
	}
	matrix := mat.NewSymDense(n, nil)
	for i := range n {
		for j := max(i, n-1-i); j < n; j++ {
			matrix.SetSym(i, j, head[i+j-(n-1)])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, true) {
		return 0, nil, fmt.Errorf("the Hankel matrix of %d samples could not be factorised\n  fix: use the schur method", n)
	}
	values, largest := eigen.Values(nil), n-1 // ascending
	if -values[0] > values[n-1] {
		largest = 0
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	a = mat.Col(nil, largest, &vectors)
	floats.Scale(math.Copysign(1, a[n-1]), a)
	return values[largest], a, nil
}

// hankelResponse returns n samples of the all-pass of gain |μ| in the thesis's equation (12):
//
//	A(z) = μ·(a₀ + a₁z⁻¹ + … + a_N·z⁻ᴺ) / (a_N + … + a₀z⁻ᴺ)
func hankelResponse(mu float64, a []float64, n int) []float64 {
	order := len(a) - 1
	y := make([]float64, order+n) // after order samples of rest
	for i := range n {
		sum := -floats.Dot(a[:order], y[i:i+order])
		if i <= order {
			sum += mu * a[i]
		}
		y[order+i] = sum / a[order]
	}
	return y[order:]
}

// schurReflections returns the reflection coefficients of the unit-gain all-passes that start
// with head. Each step of Schur's recursion, from p = 1 and q = head, is
//
//	k = q[0]/p[0],  p ← p − k·q,  q ← z·(q − k·p)
//
// Such an all-pass exists only if every |k| < 1, which is when |μ| < 1.
func schurReflections(head []float64) (reflections []float64, exists bool) {
	p, q := impulse(len(head)), slices.Clone(head)
	for range head {
		k := q[0] / p[0]
		if !(math.Abs(k) < 1) {
			return nil, false
		}
		reflections = append(reflections, k)
		for i := range q {
			p[i], q[i] = p[i]-k*q[i], q[i]-k*p[i]
		}
		p, q = p[:len(p)-1], q[1:]
	}
	return reflections, true
}

// latticeResponse returns n samples of the all-pass A₀, where
//
//	Aᵢ(z) = (kᵢ + z⁻¹Aᵢ₊₁(z)) / (1 + kᵢ·z⁻¹Aᵢ₊₁(z))
//
// and the innermost A is end, +1 or −1. Both signs give the same first len(k) samples.
// A lattice stays stable with poles next to the unit circle, where a polynomial need not.
func latticeResponse(k []float64, end float64, n int) []float64 {
	y := make([]float64, n)
	g := make([]float64, len(k)+1) // each stage's last output
	for t, f := range impulse(n) {
		for i, ki := range k {
			f -= ki * g[i+1]
			g[i] = ki*f + g[i+1]
		}
		g[len(k)] = end * f
		y[t] = g[0]
	}
	return y
}

// nearestReflections is schurReflections for head, turned down as far as it must be.
func nearestReflections(head []float64) (reflections []float64, exact bool) {
	reflections, exact = schurReflections(head)
	head = slices.Clone(head)
	for exists, stepDB := exact, 0.01; !exists; stepDB *= 2 {
		floats.Scale(math.Pow(10, -stepDB/20), head)
		reflections, exists = schurReflections(head)
	}
	return reflections, exact
}
