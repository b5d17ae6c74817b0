package parametric

import (
	"math"
	"math/cmplx"

	"auricle/stimuli/dsp"
)

// Bands is the number of frequency bands: 0.1–1 kHz, 1–5 kHz and 5–16 kHz.
const Bands = 3

var bandEdgesHz = [Bands + 1]float64{100, 1000, 5000, 16000}

const (
	maxLag       = 50
	featureCount = 2*maxLag + 2 // a correlation for each lag, then the level difference
)

// grid is the time-frequency layout: frames of 200 ms that overlap by half. At 44.1 kHz
// they have the paper's 8820 samples, in a DFT of 16384.
type grid struct {
	rateHz, hop, size int
	edges             [Bands + 1]int // band b has the bins from edges[b] up to edges[b+1]
}

func newGrid(rateHz int) grid {
	hop := rateHz / 10
	return grid{rateHz: rateHz, hop: hop}.resized(dsp.NextPowerOfTwo(3 * hop))
}

func (g grid) resized(size int) grid {
	g.size = size
	for b, hz := range bandEdgesHz {
		g.edges[b] = min(int(math.Ceil(hz*float64(size)/float64(g.rateHz))), size/2)
	}
	return g
}

// spectra holds the bins of the left and the right channel.
type spectra [2][]complex128

func (g grid) newSpectra() spectra {
	return spectra{make([]complex128, g.size/2+1), make([]complex128, g.size/2+1)}
}

// power is |L|² + |R|² in bin k.
func (s spectra) power(k int) float64 { return squared(s[0][k]) + squared(s[1][k]) }

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scaled(z complex128, gain float64) complex128 { return complex(real(z)*gain, imag(z)*gain) }

// bandPowers is equation (7): the power of both channels in each band.
func (g grid) bandPowers(s spectra) (powers [Bands]float64) {
	for b := range powers {
		for k := g.edges[b]; k < g.edges[b+1]; k++ {
			powers[b] += s.power(k)
		}
	}
	return powers
}

// framer transforms Hann-windowed frames.
type framer struct {
	grid
	fft            *dsp.RealFFT
	window, buffer []float64
}

func newFramer(rateHz int) *framer {
	g := newGrid(rateHz)
	return &framer{g, dsp.NewRealFFT(g.size), dsp.PeriodicHann(2 * g.hop), make([]float64, 2*g.hop)}
}

// transform takes the frame that begins at sample start. Beyond their end the channels are silent.
func (f *framer) transform(dst spectra, channels [][]float64, start int) {
	for c, channel := range channels {
		n := copy(f.buffer, channel[min(start, len(channel)):])
		for i, w := range f.window[:n] {
			f.buffer[i] *= w
		}
		f.fft.Forward(dst[c], f.buffer[:n])
	}
}

// extractor computes the network's input.
type extractor struct {
	grid
	normalise   bool
	fft         *dsp.RealFFT
	cross       []complex128
	correlation []float64
}

func newExtractor(g grid, normalise bool) *extractor {
	return &extractor{g, normalise, dsp.NewRealFFT(g.size), make([]complex128, g.size/2+1), make([]float64, g.size)}
}

// extract writes one band's features, equations (1) and (2), and reports whether both channels had sound:
//
//	IACC(τ) = Σ l(t)·r(t−τ) / √(Σl²·Σr²),  ILD = 10·log10(Σl² / Σr²)
//
// τ takes 101 values, one sample apart up to 48 kHz and further apart at higher rates, so that
// they span about ±1.1 ms. To normalise is to divide each bin by √(|L|² + |R|²) first, which
// takes the source's spectrum out of both features.
func (e *extractor) extract(features []float32, s spectra, band int) bool {
	first, end := e.edges[band], e.edges[band+1]
	var left, right float64
	for k := first; k < end; k++ {
		l, r, weight := squared(s[0][k]), squared(s[1][k]), 1.0
		if e.normalise {
			weight = 1 / (l + r + 1e-30)
		}
		left, right = left+weight*l, right+weight*r
		e.cross[k] = scaled(s[0][k]*cmplx.Conj(s[1][k]), weight)
	}
	e.fft.Inverse(e.correlation, e.cross)
	clear(e.cross[first:end])
	if product := left * right; !(product > 0) || math.IsInf(product, 0) {
		return false
	}
	gain, step := float64(e.size)/2/math.Sqrt(left*right), (e.rateHz+47999)/48000
	for i := range 2*maxLag + 1 {
		features[i] = float32(gain * e.correlation[(e.size+(i-maxLag)*step)%e.size])
	}
	features[featureCount-1] = float32(dsp.PowerDB(left / right))
	return true
}
