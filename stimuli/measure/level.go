package measure

import (
	"math"

	"auricle/stimuli/dsp"
)

// AWeightingDB is the A-weighting at a frequency, 20·log10(R(f)/R(1000 Hz)), where
//
//	R(f) = f⁴ / ((f² + f1²) · √((f² + f2²)(f² + f3²)) · (f² + f4²))
//
// Reference: IEC 61672-1, annex E.
func AWeightingDB(frequencyHz float64) float64 { return dsp.PowerDB(aWeighting(frequencyHz)) }

// aWeighting is the weighting as a power ratio.
func aWeighting(frequencyHz float64) float64 {
	const f1, f2, f3, f4 = 20.598997, 107.65265, 737.86223, 12194.217
	squaredR := func(ff float64) float64 {
		r := ff * ff / ((ff + f1*f1) * (ff + f4*f4))
		return r * r / ((ff + f2*f2) * (ff + f3*f3))
	}
	return squaredR(frequencyHz*frequencyHz) / squaredR(1000*1000)
}

// LevelA is the A-weighted mean square of the whole of x, in decibels relative to 1: a
// full-scale sine at 1 kHz reads −3.01 dB, and silence −Inf. The weighting is applied to the
// spectrum, since a bilinear filter at 44.1 kHz would be 8.5 dB too low at 16 kHz.
func LevelA(x []float64, rateHz int) float64 {
	if len(x) == 0 {
		return math.Inf(-1)
	}
	s := dsp.NewSpectrum(x, rateHz, dsp.NextPowerOfTwo(max(len(x), 2)))
	sum := 0.0
	for k, p := range powers(s) {
		if 2*k < s.Size {
			p *= 2 // the bin at the negative frequency
		}
		sum += p * aWeighting(s.FrequencyHz(k))
	}
	return dsp.PowerDB(sum / float64(s.Size) / float64(len(x)))
}
