package firfit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func noise(random *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

// byQR is the oracle: it stacks the convolution matrices and the ridge, and solves by QR.
func byQR(t *testing.T, taps int, ridge float64, pairs []Pair) []float64 {
	t.Helper()
	var a, b []float64
	energy := 0.0
	for _, p := range pairs {
		energy += floats.Dot(p.Path, p.Path)
		padded := slices.Concat(p.Target, make([]float64, len(p.Path)+taps))
		for n, want := range padded {
			row := make([]float64, taps)
			for k := max(0, n-len(p.Path)+1); k < min(taps, n+1); k++ {
				row[k] = p.Path[n-k]
			}
			a, b = append(a, row...), append(b, want)
		}
	}
	for k := range taps {
		row := make([]float64, taps)
		row[k] = math.Sqrt(ridge * energy)
		a, b = append(a, row...), append(b, 0)
	}
	var w mat.VecDense
	if err := w.SolveVec(mat.NewDense(len(b), taps, a), mat.NewVecDense(len(b), b)); err != nil {
		t.Fatal(err)
	}
	return w.RawVector().Data
}

func TestFitMatchesQR(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		taps, ridge := 1+random.IntN(40), float64(random.IntN(2))*random.Float64()
		pairs := make([]Pair, 1+random.IntN(3))
		for i := range pairs {
			pairs[i] = Pair{noise(random, 1+random.IntN(30)), noise(random, 1+random.IntN(90))}
		}
		got, err := Fit(taps, ridge, pairs...)
		if err != nil {
			t.Fatal(err)
		}
		if want := byQR(t, taps, ridge, pairs); !floats.EqualApprox(got, want, 1e-7) {
			t.Fatalf("%d taps, ridge %g: got %v, want %v", taps, ridge, got, want)
		}
	}
}

func TestWhitenerInvertsOnePole(t *testing.T) {
	// Oracle: 1/(1 − 0.8z⁻¹) has the response 0.8ⁿ.
	h := make([]float64, 300)
	for n := range h {
		h[n] = math.Pow(0.8, float64(n))
	}
	got, err := Whitener(h, 3, 0)
	if want := []float64{1, -0.8, 0, 0}; err != nil || !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestFitRefusesUnusableResponses(t *testing.T) {
	for _, p := range []Pair{{nil, []float64{1}}, {[]float64{0}, []float64{1}}, {[]float64{1}, []float64{math.NaN()}}} {
		if w, err := Fit(4, 0, p); err == nil {
			t.Errorf("%v gave %v, want an error", p, w)
		}
	}
}
