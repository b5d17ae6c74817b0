package dsp

import (
	"fmt"
	"math"

	"auricle/stimuli/audio"
)

// kaiserSinc is a zero-phase low-pass of unit gain, as a function of time in samples:
//
//	h(t) = sin(2π·fc·t)/(π·t) · I0(β·√(1 − (t/T)²)) / I0(β),  |t| < T
//
// Kaiser's formulas for an attenuation of A > 50 dB and a transition Δω in radians per
// sample are β = 0.1102·(A − 8.7) and 2T = (A − 7.95)/(2.285·Δω).
type kaiserSinc struct {
	cutoff, halfWidth, beta, peak float64
}

// newKaiserSinc takes the band edges in cycles per sample.
func newKaiserSinc(pass, stop, attenuationDB float64) kaiserSinc {
	beta := 0.1102 * (attenuationDB - 8.7)
	return kaiserSinc{
		cutoff:    (pass + stop) / 2,
		halfWidth: (attenuationDB - 7.95) / (2.285 * 2 * math.Pi * (stop - pass)) / 2,
		beta:      beta, peak: besselI0(beta),
	}
}

func (k kaiserSinc) at(t float64) float64 {
	x := t / k.halfWidth
	switch {
	case t == 0:
		return 2 * k.cutoff
	case math.Abs(x) >= 1:
		return 0
	}
	return math.Sin(2*math.Pi*k.cutoff*t) / (math.Pi * t) * besselI0(k.beta*math.Sqrt(1-x*x)) / k.peak
}

// The cut-off frequencies of the two anchors in ITU-R BS.1534-3.
const (
	LowAnchorHz = 3500
	MidAnchorHz = 7000
)

// Anchor low-passes s as a MUSHRA anchor. The filter has zero phase, so the result is as long
// as s and sample-aligned with it. It is flat within 0.01 dB up to cutoffHz and at least 70 dB
// down from 8/7 of that, well inside the mask of BS.1534-3 (±0.1 dB to 3.5 kHz, 25 dB down at
// 4 kHz, 50 dB at 4.5 kHz). A rate too low to hold that stop band is an error: the low
// anchor needs 8 kHz and the mid anchor 16 kHz.
func Anchor(s audio.Signal, cutoffHz float64) (audio.Signal, error) {
	const lowestHz, attenuationDB = 20, 80
	if err := s.Check(); err != nil {
		return audio.Signal{}, err
	}
	rate, stopHz := float64(s.RateHz), cutoffHz*8/7
	if !(cutoffHz >= lowestHz) {
		return audio.Signal{}, fmt.Errorf("an anchor cannot be cut off at %g Hz\n  fix: give the frequency in hertz, such as %d", cutoffHz, LowAnchorHz)
	}
	if stopHz > rate/2 {
		return audio.Signal{}, fmt.Errorf("audio at %d Hz has too little above %g Hz to make an anchor by removing it\n  fix: leave this anchor out, or use material recorded at %.0f Hz or more",
			s.RateHz, cutoffHz, math.Ceil(2*stopHz))
	}
	filter := newKaiserSinc(cutoffHz/rate, stopHz/rate, attenuationDB)
	delay := int(filter.halfWidth)
	h := make([]float64, 2*delay+1)
	for i := range h {
		h[i] = filter.at(float64(i - delay))
	}
	return s.Map(func(x []float64) []float64 { return Convolve(x, h)[delay:][:len(x)] }), nil
}
