package mlp

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func gaussian(random *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(random.NormFloat64())
	}
	return x
}

func assertClose(t *testing.T, name string, got, want []float32, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(float64(got[i]-want[i])) <= tolerance) {
			t.Fatalf("%s[%d] = %g, want %g", name, i, got[i], want[i])
		}
	}
}

func TestMultiplyMatchesBLAS(t *testing.T) {
	random := seeded(1)
	for range 30 {
		m, n, k := tileRows*(1+random.IntN(5)), tileColumns*(1+random.IntN(3)), 1+random.IntN(40)
		a, b := gaussian(random, m*k), gaussian(random, k*n)
		for transpose, view := range map[blas.Transpose]strided{blas.NoTrans: {a, k, 1}, blas.Trans: {a, 1, m}} {
			want, got, stride := make([]float32, m*n), gaussian(random, m*n), k
			if transpose == blas.Trans {
				stride = m
			}
			blas32.Implementation().Sgemm(transpose, blas.NoTrans, m, n, k, 1, a, stride, b, n, 0, want, n)
			multiply(got, view, b, m, n, k)
			assertClose(t, "multiply", got, want, 1e-4)
			multiplyPortable(got, view, b, m, n, k)
			assertClose(t, "multiplyPortable", got, want, 1e-4)
		}
	}
}

func TestAdamMovesByItsRateUnderASteadyGradient(t *testing.T) {
	// Oracle: with a constant g the corrected moments are g and g², so each step is −rate·sign(g).
	for _, update := range []func(w, g, m, v []float32, s *adamStep){adam, adamPortable} {
		g := gaussian(seeded(2), 32)
		w, m, v, want := make([]float32, 32), make([]float32, 32), make([]float32, 32), make([]float32, 32)
		for i := range want {
			want[i] = float32(math.Copysign(0.05, float64(-g[i])))
		}
		for n := 1; n <= 5; n++ {
			step := newAdamStep(0.01, n)
			update(w, g, m, v, &step)
		}
		assertClose(t, "w", w, want, 1e-4)
	}
}

// quadrants are classed by the signs of their first two inputs, which no single layer can do.
func quadrants(random *rand.Rand, n int) []Example {
	examples := make([]Example, n)
	for i := range examples {
		x := gaussian(random, 3)
		examples[i].Input = x
		if x[0]*x[1] > 0 {
			examples[i].Class = 1
		}
	}
	return examples
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	const dropout, h = 0.25, 1e-3
	l := newLearner([]int{3, 7, 9, 2}, 8, seeded(3))
	batch := quadrants(seeded(4), 5)
	loss := func() float64 {
		l.random = seeded(5) // the same units drop out each time
		sum, _ := l.forward(batch, dropout)
		return sum / float64(len(batch))
	}
	loss()
	l.backward(dropout)
	for _, d := range l.layers {
		want := make([]float32, len(d.w))
		for i, w := range d.w {
			if i%d.out >= d.outputs {
				continue
			}
			d.w[i] = w + h
			above := loss()
			d.w[i] = w - h
			want[i] = float32((above - loss()) / (2 * h))
			d.w[i] = w
		}
		assertClose(t, "gradient", d.gradient, want, 5e-4)
	}
}

func TestTrainLearnsAndStopsEarly(t *testing.T) {
	var history []float64
	recipe := Recipe{Widths: []int{3, 24, 24, 2}, Rate: 0.01, Dropout: 0.25, Batch: 25, MaxEpochs: 200, Patience: 6,
		Progress: func(_ int, accuracy float64) { history = append(history, accuracy) }}
	validation := quadrants(seeded(7), 200)
	network, err := Train(t.Context(), recipe, quadrants(seeded(6), 1010), validation, seeded(8))
	if err = errors.Join(err, network.Check(3, 2)); err != nil {
		t.Fatal(err)
	}
	best := slices.Max(history)
	if want := slices.Index(history, best) + 1 + recipe.Patience; len(history) != want {
		t.Errorf("trained for %d epochs, want %d", len(history), want)
	}
	right, classifier := 0.0, NewClassifier(network)
	for _, example := range validation {
		if classifier.Classify(example.Input) == example.Class {
			right++
		}
	}
	if got := right / 200; got != best || got < 0.95 {
		t.Errorf("the returned network scores %g and the best epoch %g, want the same and at least 0.95", got, best)
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Train(cancelled, recipe, validation, validation, seeded(8)); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func BenchmarkMultiply(b *testing.B) {
	const m, n, k = 28, 128, 128
	x, w, y := gaussian(seeded(1), m*k), gaussian(seeded(2), k*n), make([]float32, m*n)
	b.Run("auricle", func(b *testing.B) {
		for b.Loop() {
			multiply(y, strided{x, k, 1}, w, m, n, k)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			blas32.Implementation().Sgemm(blas.NoTrans, blas.NoTrans, m, n, k, 1, x, k, w, n, 0, y, n)
		}
	})
}
