package synth

import (
	"math"
	"math/cmplx"
)

// tract is a vocal tract: a uniform tube whose first five resonances have been moved.
type tract struct {
	scale        float64 // of frequencies, relative to a man's tract of 17.5 cm
	hz, widthsHz [5]float64
}

func newTract(f formants, scale, muffle float64) tract {
	t := tract{scale: scale, hz: [5]float64{f[0], f[1], f[2], 3450, 4400}, widthsHz: [5]float64{75, 90, 140, 220, 300}}
	for i := 1; i < len(t.widthsHz); i++ {
		t.widthsHz[i] += 450 * muffle
	}
	return t
}

// at is the ratio of flow at the lips to flow at the glottis. A uniform tube gives
//
//	cosh(σ) / cosh(σ + jπf/1000),  σ = πB/2000
//
// with poles of bandwidth B at 500, 1500, 2500... Hz. Dividing out the first five and putting
// formants in their place keeps the higher poles' effect, and so the right level in the treble.
func (t tract) at(hz float64) complex128 {
	const tubeWidthHz = 600
	hz /= t.scale
	pole := func(centreHz, widthHz float64) complex128 {
		norm := 1 / (centreHz*centreHz + widthHz*widthHz/4)
		return complex(1-hz*hz*norm, hz*widthHz*norm)
	}
	sin, cos := math.Sincos(math.Pi * hz / 1000)
	const tanhSigma = 0.7363588 // tanh(π·tubeWidthHz/2000)
	above, below := complex(1, 0), complex(cos, tanhSigma*sin)
	for i := range t.hz {
		above *= pole(500+1000*float64(i), tubeWidthHz)
		below *= pole(t.hz[i], t.widthsHz[i])
	}
	return above * cmplx.Conj(below) * complex(1/power(below), 0)
}

// glottis is the spectrum of the slope of the glottal flow, which is what the lips radiate.
// The opening phase is an anticausal resonance near the pitch, and the closing phase a
// low-pass at tiltHz; the slope is -6 dB an octave between them and -12 above.
func glottis(hz, pitchHz, tiltHz float64) complex128 {
	w := hz / (1.25 * pitchHz)
	below := complex(1-w*w, -1.1*w) * complex(1, hz/tiltHz)
	return complex(0, w/power(below)) * cmplx.Conj(below)
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
