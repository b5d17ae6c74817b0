package mlp

import "math"

// The kernels work on tiles, so every matrix is padded with zeros to a whole number of them.
const (
	tileRows    = 4
	tileColumns = 16
)

func padded(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// strided is a matrix whose element (i, j) is data[i·row+j·column]. Swapping the strides transposes it.
type strided struct {
	data        []float32
	row, column int
}

// multiplyPortable sets the m×n matrix c to the product of a (m×k) and b (k×n).
func multiplyPortable(c []float32, a strided, b []float32, m, n, k int) {
	clear(c[:m*n])
	for i := range m {
		out := c[i*n:][:n]
		for p := range k {
			x := a.data[i*a.row+p*a.column]
			if x == 0 {
				continue
			}
			for j, y := range b[p*n:][:n] {
				out[j] += x * y
			}
		}
	}
}

// adamStep holds the constants of one update. The assembly reads them by offset.
type adamStep struct {
	beta1, oneMinusBeta1 float32
	beta2, oneMinusBeta2 float32
	rate, epsilon        float32
	// floor is added to each gradient, so that the moments of an idle weight
	// never decay into subnormal numbers, which are a hundred times slower.
	floor float32
}

// newAdamStep returns update number t, counted from 1, with the bias correction in its rate:
//
//	m ← β1·m + (1−β1)·g,  v ← β2·v + (1−β2)·g²,  w ← w − rate·√(1−β2ᵗ)/(1−β1ᵗ) · m/(√v + ε)
//
// Reference: Kingma and Ba (2015), "Adam: a method for stochastic optimization".
func newAdamStep(rate float64, t int) adamStep {
	const beta1, beta2 = 0.9, 0.999
	rate *= math.Sqrt(1-math.Pow(beta2, float64(t))) / (1 - math.Pow(beta1, float64(t)))
	return adamStep{beta1, 1 - beta1, beta2, 1 - beta2, float32(rate), 1e-7, 1e-15}
}

func adamPortable(w, gradient, m, v []float32, s *adamStep) {
	for i, g := range gradient {
		g += s.floor
		m[i] = s.beta1*m[i] + s.oneMinusBeta1*g
		v[i] = s.beta2*v[i] + s.oneMinusBeta2*g*g
		w[i] -= s.rate * m[i] / (float32(math.Sqrt(float64(v[i]))) + s.epsilon)
	}
}
