package measure

import (
	"auricle/stimuli/audio"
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

// AWeightedLevelDB is the A-weighted mean square over the whole of s and all its channels, in decibels
// relative to 1: a full-scale sine at 1 kHz reads −3.01 dB, and silence −Inf. The weighting is
// applied to the spectrum, since a bilinear filter at 44.1 kHz would be 8.5 dB too low at 16 kHz.
// s must pass [audio.Signal.Check], or the level may be NaN.
func AWeightedLevelDB(s audio.Signal) float64 {
	size, sum := dsp.NextPowerOfTwo(max(s.Frames(), curveSize)), 0.0
	for _, x := range s.Channels {
		spectrum := dsp.NewSpectrum(x, s.RateHz, size)
		for k, p := range powers(spectrum) {
			if 2*k < size {
				p *= 2 // the bin at the negative frequency
			}
			sum += p * aWeighting(spectrum.FrequencyHz(k))
		}
	}
	return dsp.PowerDB(sum / float64(size) / float64(max(s.Frames()*len(s.Channels), 1)))
}
