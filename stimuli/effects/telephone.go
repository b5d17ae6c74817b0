package effects

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"auricle/stimuli/dsp"
)

// Telephone is a carbon microphone and a telephone line. At 44.1 kHz:
//
//	u[n] = 0.9·x[n] - 0.75·x[n-11],  y = line((1 - Mix)·u + Mix·u² + Noise·uniform(-1, 1))
//
// The line is 3 dB down at 317 and 3228 Hz. At other rates the delay keeps its duration and
// the noise its density.
type Telephone struct {
	Mix, Noise float64
	Seed       uint64 // of the noise; it is read once, by New
}

func (e Telephone) tune(rateHz float64) (tuning, error) {
	return tuning{knobs: knobs{e.Mix, e.Noise * math.Sqrt(rateHz/thesisRateHz)}},
		check(limit{"mix", e.Mix, 0, 1}, limit{"noise", e.Noise, 0, 1})
}

func (e Telephone) start(rateHz float64) kernel {
	const wet, noise = 0, 1
	past, delay := newLine(1, rateHz), max(2, 11*rateHz/thesisRateHz)
	band := dsp.NewCascade(chebyshev2BandPass(234, min(4300, 0.495*rateHz), rateHz))
	rng, sample := rand.New(rand.NewPCG(e.Seed, 0)), make([]float64, 1)
	return func(x float64, g *glide) float64 {
		u := 0.9*x - 0.75*past.at(delay)
		past.push(x)
		sample[0] = mix(u, u*u, g.now[wet]) + g.now[noise]*(2*rng.Float64()-1)
		band.Process(sample, sample)
		return sample[0]
	}
}

// chebyshev2BandPass has twelve poles, and is 40 dB down at and beyond both edges. Its
// low-pass prototype has, for θ = π(2k+1)/12 and μ = asinh(√(10⁴ - 1))/6,
//
//	zeros j/cos θ,  poles 1/(-sinh μ·sin θ + j·cosh μ·cos θ)
func chebyshev2BandPass(lowHz, highHz, rateHz float64) dsp.SOS {
	const order = 6
	a, b := math.Tan(math.Pi*lowHz/rateHz), math.Tan(math.Pi*highHz/rateHz)
	// A prototype root p becomes the roots of s² - p(b-a)s + ab, and each of those (1+s)/(1-s).
	digital := func(p complex128) [2]complex128 {
		half := p * complex((b-a)/2, 0)
		s := half + cmplx.Sqrt(half*half-complex(a*b, 0))
		other := complex(a*b, 0) / s
		if cmplx.Abs(other) > cmplx.Abs(s) {
			s, other = other, s
		}
		return [2]complex128{(1 + s) / (1 - s), (1 + other) / (1 - other)}
	}
	mu, centreHz := math.Asinh(math.Sqrt(1e4-1))/order, math.Atan(math.Sqrt(a*b))*rateHz/math.Pi
	var sections dsp.SOS
	for k := range order / 2 {
		sin, cos := math.Sincos(math.Pi * float64(2*k+1) / (2 * order))
		zeros := digital(complex(0, 1/cos))
		for i, p := range digital(1 / complex(-math.Sinh(mu)*sin, math.Cosh(mu)*cos)) {
			q := dsp.Biquad{B0: 1, B1: -2 * real(zeros[i]), B2: 1, A1: -2 * real(p), A2: real(p * cmplx.Conj(p))}
			gain := 1 / cmplx.Abs(dsp.SOS{q}.Response(centreHz, int(rateHz)))
			q.B0, q.B1, q.B2 = gain, gain*q.B1, gain
			sections = append(sections, q)
		}
	}
	return sections
}
