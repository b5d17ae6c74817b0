package model

import (
	"fmt"
	"math"

	"auricle/stimuli/dsp"
)

// designer turns curves into filters at one sample rate.
type designer struct {
	rateHz float64
	taps   int
}

func newDesigner(rateHz int) (designer, error) {
	const lengthS = 0.0058 // 256 taps at 44.1 kHz
	if rateHz < 8000 || rateHz > 768000 {
		return designer{}, fmt.Errorf("the models do not run at %d Hz\n  fix: use a sample rate from 8000 to 768000 Hz", rateHz)
	}
	return designer{float64(rateHz), int(math.Round(lengthS * float64(rateHz)))}, nil
}

// size is the length of the DFT in which filters are designed.
func (d designer) size() int { return dsp.NextPowerOfTwo(3 * d.taps) }

// sample evaluates a curve at each of that DFT's bins.
func (d designer) sample(c curve) []float64 {
	powers := make([]float64, d.size()/2+1)
	for k := range powers {
		powers[k] = c(float64(k) * d.rateHz / float64(d.size()))
	}
	return powers
}

// filter returns the minimum-phase response whose power is the product of the curves.
func (d designer) filter(curves ...curve) []float64 {
	s := dsp.Spectrum{RateHz: int(d.rateHz), Size: d.size(), Bins: make([]complex128, d.size()/2+1)}
	for k, power := range d.sample(product(curves...)) {
		s.Bins[k] = complex(math.Sqrt(power), 0)
	}
	h := s.MinimumPhase().Samples()[:d.taps]
	dsp.Fade(h, 0, d.taps/8)
	return h
}

// add mixes h into out after a delay that need not be a whole number of samples. The
// interpolator is a Hann-windowed sinc, short enough to fit before the earliest arrival.
func (d designer) add(out, h []float64, delayS float64) {
	const reachS = 0.6e-3
	centre, reach := delayS*d.rateHz, reachS*d.rateHz
	first := int(math.Ceil(centre - reach))
	var kernel []float64
	for x := float64(first) - centre; x < reach; x++ {
		kernel = append(kernel, sinc(math.Pi*x)*square(math.Cos(math.Pi/2*x/reach)))
	}
	for i, x := range dsp.Convolve(h, kernel) {
		out[first+i] += x
	}
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(x) / x
}
