package hearthrough

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/firfit"
)

// inverse undoes the magnitude of an electrical path, which leaves roughly a delay.
type inverse struct {
	filter []float64
	delay  int // in samples
	// level is the path's mean magnitude from 200 Hz to 2 kHz, with its polarity.
	level float64
	// floor is the magnitude below which a notch is left alone.
	floor float64
}

// invert fits an all-pole model to the path by linear prediction. Its inverse is an FIR of
// order+1 taps, and is minimum phase. floorDB is relative to the path's level.
func (e ear) invert(order int, floorDB float64) (inverse, error) {
	if len(e.path) == 1 {
		return inverse{filter: []float64{1 / e.path[0]}, level: e.path[0]}, nil
	}
	spectrum := dsp.NewSpectrum(e.path, e.rateHz, analysisSize(len(e.path)+order))
	first, end := spectrum.Band(200, 2000)
	level := floats.Sum(spectrum.Magnitudes()[first:end]) / float64(end-first)
	floor := level * dsp.Gain(floorDB)
	regularise(spectrum.Bins, floor)

	smooth := spectrum.MinimumPhase().Samples()
	filter, err := firfit.Whitener(smooth, order, 0)
	if err != nil {
		return inverse{}, err
	}
	rest := dsp.Convolve(filter, e.path)
	delay := floats.MaxIdx(rest)
	if trough := floats.MinIdx(rest); -rest[trough] > rest[delay] {
		delay = trough
	}
	polarity := math.Copysign(1, rest[delay])
	floats.Scale(polarity/floats.Norm(dsp.Convolve(filter, smooth), 2), filter)
	return inverse{filter, delay, polarity * level, floor}, nil
}

// regularise fills notches and keeps the phase, by the thesis's equations (17) and (18):
//
//	|H| ← |H| + floor  where |H| < floor
func regularise(bins []complex128, floor float64) {
	for k, h := range bins {
		if magnitude, phase := cmplx.Polar(h); magnitude < floor {
			bins[k] = cmplx.Rect(magnitude+floor, phase)
		}
	}
}
