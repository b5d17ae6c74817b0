// Package shaped makes noise whose spectrum changes with time.
package shaped

import (
	"math"
	"math/rand/v2"

	"auricle/stimuli/dsp"
)

// Noise is a sum of frames, each drawn in the frequency domain. Frames under a sine window
// that overlap by half have a constant total power.
type Noise struct {
	Samples []float64

	binHz         float64
	fft           *dsp.RealFFT
	bins          []complex128
	frame, window []float64
}

// NewNoise returns length samples of silence, to be filled with frames of size samples.
func NewNoise(rateHz, size, length int) *Noise {
	n := &Noise{
		Samples: make([]float64, length), binHz: float64(rateHz) / float64(size), fft: dsp.NewRealFFT(size),
		bins: make([]complex128, size/2+1), frame: make([]float64, size), window: dsp.PeriodicHann(size),
	}
	for i, w := range n.window {
		n.window[i] = math.Sqrt(w * float64(size))
	}
	return n
}

// Add mixes in one frame around the sample centre. It calls draw for each frequency between
// 0 Hz and half the rate; draws with a mean square of p everywhere give noise of variance p.
func (n *Noise) Add(centre int, draw func(hz float64) complex128) {
	for k := 1; k < len(n.bins)-1; k++ {
		n.bins[k] = draw(float64(k) * n.binHz)
	}
	n.fft.Inverse(n.frame, n.bins)
	start := centre - len(n.frame)/2
	for i := max(0, -start); i < min(len(n.frame), len(n.Samples)-start); i++ {
		n.Samples[start+i] += n.window[i] * n.frame[i]
	}
}

// Gaussian draws a circular complex normal value with the given mean square.
func Gaussian(rng *rand.Rand, power float64) complex128 {
	sigma := math.Sqrt(power / 2)
	return complex(sigma*rng.NormFloat64(), sigma*rng.NormFloat64())
}
