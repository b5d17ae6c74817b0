package hearthrough

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/optimize"

	"auricle/stimuli/dsp"
)

// refine moves the filter's taps downhill, by L-BFGS, on
//
//	J = Σ weight(f)·(ln |E(f)|²)²
//
// E is computed with the path's notches filled, so the filter does not try to fill them itself.
func (e ear) refine(filter []float64, floor float64) []float64 {
	const iterations = 300
	cost := e.newRipple(len(filter), floor)
	problem := optimize.Problem{Func: cost.value, Grad: cost.gradient}
	// A line search that stalls reports an error, but the result is still the best point so far.
	result, _ := optimize.Minimize(problem, filter, &optimize.Settings{MajorIterations: iterations}, &optimize.LBFGS{})
	if result == nil || !(result.F < cost.value(filter)) {
		return filter
	}
	return result.X
}

// ripple evaluates J and its gradient.
type ripple struct {
	fft              *dsp.RealFFT
	leak, path, bins []complex128
	weights, samples []float64
}

func (e ear) newRipple(taps int, floor float64) *ripple {
	delayed := append(make([]float64, e.latency), e.path...)
	size := min(dsp.NextPowerOfTwo(8*max(len(delayed)+taps, len(e.leak))), 4*maxTaps)
	leak, path := dsp.NewSpectrum(e.leak, e.rateHz, size), dsp.NewSpectrum(delayed, e.rateHz, size)
	regularise(path.Bins, floor)
	r := &ripple{fft: dsp.NewRealFFT(size), leak: leak.Bins, path: path.Bins,
		bins: make([]complex128, len(leak.Bins)), weights: make([]float64, len(leak.Bins)), samples: make([]float64, size)}
	for k := 1; k < size/2; k++ {
		// Hearing resolves the bass finely, so a hertz counts for more there, as the ERB scale has it.
		// Outside the band a small weight keeps the response from running away.
		hz := leak.FrequencyHz(k)
		r.weights[k] = 1 + 2000/(hz+229)
		if hz > highHz || hz < lowHz {
			r.weights[k] /= 10
		}
	}
	return r
}

// value returns J, and leaves ∂J/∂Re W + i·∂J/∂Im W for each bin of the filter W in r.bins.
func (r *ripple) value(filter []float64) float64 {
	const softening = 0.01 // lets a zero of E cross the unit circle
	r.fft.Forward(r.bins, filter)
	sum := 0.0
	for k, w := range r.bins {
		e := r.leak[k] + r.path[k]*w
		power := real(e)*real(e) + imag(e)*imag(e) + softening
		level := math.Log(power / (1 + softening))
		sum += r.weights[k] * level * level
		r.bins[k] = complex(4*r.weights[k]*level/power, 0) * e * cmplx.Conj(r.path[k])
	}
	return sum * 2 / float64(len(r.samples))
}

func (r *ripple) gradient(gradient, filter []float64) {
	r.value(filter)
	r.fft.Inverse(r.samples, r.bins)
	copy(gradient, r.samples)
}
