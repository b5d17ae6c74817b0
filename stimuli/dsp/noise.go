package dsp

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// WhiteNoise returns n samples of Gaussian noise with mean 0 and variance 1.
// One seed always gives the same samples, and different seeds give independent ones.
func WhiteNoise(n int, seed uint64) []float64 {
	var key [32]byte
	for i := range 8 {
		key[i] = byte(seed >> (8 * i))
	}
	random := rand.New(rand.NewChaCha8(key))
	x := make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

// PinkNoise returns n samples of seeded Gaussian noise with an RMS of 1, whose power density
// is proportional to 1/f from 20 Hz up to half the rate. It has nothing below, where it would
// spend headroom on what cannot be heard. The rate must be positive.
func PinkNoise(n, rateHz int, seed uint64) []float64 {
	const lowestHz = 20
	size := NextPowerOfTwo(max(n, rateHz))
	s := NewSpectrum(WhiteNoise(size, seed), rateHz, size)
	first, _ := s.Band(lowestHz, math.Inf(1))
	clear(s.Bins[:first])
	for k := first; k < len(s.Bins); k++ {
		s.Bins[k] *= complex(1/math.Sqrt(float64(k)), 0)
	}
	x := s.Samples()[:n:n]
	if rms := RMS(x); rms > 0 {
		floats.Scale(1/rms, x)
	}
	return x
}
