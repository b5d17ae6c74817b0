package dsp

import (
	"math"
	"math/cmplx"
	"slices"
)

// Spectrum is one channel's unscaled DFT, from 0 Hz up to half the rate.
type Spectrum struct {
	RateHz int
	Size   int          // DFT length in samples
	Bins   []complex128 // Size/2+1 values
}

// NewSpectrum transforms x, padded with zeros to size samples. A longer x is wrapped round
// and summed, so that the bins are always samples of its true frequency response. The rate and
// the size must be positive.
func NewSpectrum(x []float64, rateHz, size int) Spectrum {
	if len(x) > size {
		wrapped := make([]float64, size)
		for i, v := range x {
			wrapped[i%size] += v
		}
		x = wrapped
	}
	s := Spectrum{RateHz: rateHz, Size: size, Bins: make([]complex128, size/2+1)}
	NewRealFFT(size).Forward(s.Bins, x)
	return s
}

// FrequencyHz is the frequency of a bin.
func (s Spectrum) FrequencyHz(bin int) float64 {
	return float64(bin) * float64(s.RateHz) / float64(s.Size)
}

// Band returns the bins whose frequencies lie from lowHz to highHz inclusive, as Bins[first:end].
func (s Spectrum) Band(lowHz, highHz float64) (first, end int) {
	bin := func(hz float64) float64 {
		return min(max(hz*float64(s.Size)/float64(s.RateHz), -1), float64(len(s.Bins)))
	}
	first = max(int(math.Ceil(bin(lowHz))), 0)
	return first, max(first, min(int(math.Floor(bin(highHz)))+1, len(s.Bins)))
}

// Magnitudes returns the modulus of each bin.
func (s Spectrum) Magnitudes() []float64 {
	m := make([]float64, len(s.Bins))
	for k, v := range s.Bins {
		m[k] = cmplx.Abs(v)
	}
	return m
}

// Samples returns the Size samples that have this spectrum.
func (s Spectrum) Samples() []float64 {
	x := make([]float64, s.Size)
	NewRealFFT(s.Size).Inverse(x, s.Bins)
	return x
}

// MinimumPhase returns the spectrum with the same magnitudes and the least delay:
//
//	c = IDFT(ln|H|),  arg Hmin = Im DFT(c folded onto n ≥ 0)
//
// Magnitudes more than 200 dB below the largest count as that. The cepstrum c is
// endless, so Size should be several times the length of the response.
//
// Reference: Oppenheim and Schafer, Discrete-Time Signal Processing, on the real cepstrum.
func (s Spectrum) MinimumPhase() Spectrum {
	magnitudes := s.Magnitudes()
	floor := max(slices.Max(magnitudes)*1e-10, math.SmallestNonzeroFloat64)
	bins := make([]complex128, len(s.Bins))
	for k, m := range magnitudes {
		bins[k] = complex(math.Log(max(m, floor)), 0)
	}
	fft, cepstrum := NewRealFFT(s.Size), make([]float64, s.Size)
	fft.Inverse(cepstrum, bins)
	for n := 1; 2*n < s.Size; n++ {
		cepstrum[n] *= 2
	}
	fft.Forward(bins, cepstrum[:s.Size/2+1])
	for k, m := range magnitudes {
		bins[k] = cmplx.Rect(m, imag(bins[k]))
	}
	return Spectrum{RateHz: s.RateHz, Size: s.Size, Bins: bins}
}

// MinimumPhase returns the minimum-phase response with the length and magnitude response of h.
func MinimumPhase(h []float64) []float64 {
	size := NextPowerOfTwo(max(16*len(h), 4096))
	return slices.Clone(NewSpectrum(h, 1, size).MinimumPhase().Samples()[:len(h)])
}
