package hearthrough

import (
	"math"
	"math/cmplx"

	"auricle/stimuli/dsp"
)

// Flatness is judged over this band, or as much of it as the rate allows.
const (
	lowHz  = 100
	highHz = 16000
)

// Flatness says how far a response strays from 0 dB between 100 Hz and 16 kHz, unsmoothed.
type Flatness struct {
	RMSDB               float64 // with equal weight for each hertz
	LowestDB, HighestDB float64
	// FirstNotchHz is the lowest local minimum below −3 dB, or 0 if there is none.
	FirstNotchHz float64
}

// MeasureFlatness judges one channel of a Headset's Response, at a rate of 8 kHz or more.
func MeasureFlatness(response []float64, rateHz int) Flatness {
	spectrum := dsp.NewSpectrum(response, rateHz, analysisSize(len(response)))
	first, end := spectrum.Band(lowHz, highHz)
	levels := make([]float64, end-first)
	for i, bin := range spectrum.Bins[first:end] {
		levels[i] = dsp.DB(max(cmplx.Abs(bin), 1e-10))
	}
	f := Flatness{RMSDB: dsp.RMS(levels), LowestDB: math.Inf(1), HighestDB: math.Inf(-1)}
	for i, db := range levels {
		f.LowestDB, f.HighestDB = min(f.LowestDB, db), max(f.HighestDB, db)
		inside := i > 0 && i < len(levels)-1
		if f.FirstNotchHz == 0 && inside && db < min(-3, levels[i-1]-1e-9) && db <= levels[i+1] {
			f.FirstNotchHz = spectrum.FrequencyHz(first + i)
		}
	}
	return f
}

// analysisSize is a DFT length that resolves the narrow dips of a response of n samples.
func analysisSize(n int) int { return max(16384, dsp.NextPowerOfTwo(4*n)) }
