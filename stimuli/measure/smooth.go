package measure

import (
	"math"

	"auricle/stimuli/dsp"
)

// SmoothOctave replaces each value by the plain mean of those within a band of the given
// width around it: from f·2^(−octaves/2) to f·2^(octaves/2). Third-octave smoothing has
// octaves = 1.0/3, and 0 changes nothing. The values, which may be powers, magnitudes or
// decibels, belong to equally spaced frequencies from 0 Hz.
func SmoothOctave(values []float64, octaves float64) []float64 {
	edge := math.Exp2(octaves / 2)
	return movingMean(values, func(k float64) (float64, float64) { return k / edge, k * edge })
}

// SmoothERB is like SmoothOctave for a band of one equivalent rectangular bandwidth, centred
// on each frequency f. binHz is the spacing of the values, and must be positive.
//
//	ERB = 24.7 · (0.00437·f + 1) Hz
//
// Reference: Glasberg and Moore (1990), doi:10.1016/0378-5955(90)90170-T.
func SmoothERB(values []float64, binHz float64) []float64 {
	return movingMean(values, func(k float64) (float64, float64) {
		half := 24.7 * (0.00437*k*binHz + 1) / 2 / binHz
		return k - half, k + half
	})
}

// movingMean averages over a band around each bin, whose edges rise with the bin. It takes
// linear time and never subtracts, so a value 200 dB below its neighbours keeps its precision:
// each band is split at a pivot, with stored sums to its left and a running sum to its right.
func movingMean(values []float64, band func(bin float64) (low, high float64)) []float64 {
	means, toPivot := make([]float64, len(values)), make([]float64, len(values)+1)
	pivot, end, fromPivot := 0, 0, 0.0
	for k := range values {
		low, high := band(float64(k))
		first, last := k, k
		if low < high {
			first, last = int(max(math.Ceil(low), 0)), int(min(high, float64(len(values)-1)))
		}
		for ; end <= last; end++ {
			fromPivot += values[end]
		}
		if first >= pivot {
			pivot, fromPivot, toPivot[end] = end, 0, 0
			for i := end - 1; i >= first; i-- {
				toPivot[i] = toPivot[i+1] + values[i]
			}
		}
		means[k] = (toPivot[first] + fromPivot) / float64(end-first)
	}
	return means
}

// Curve is a level against frequency, ready to plot. Frequencies ascend, 48 to the octave.
// A level is NaN where it could not be measured.
type Curve struct {
	FrequencyHz, DB []float64
}

const (
	pointsPerOctave = 48
	lowestCurveHz   = 20
	// curveSize is the least DFT length behind a curve: bins are 1.5 Hz apart at 48 kHz.
	curveSize = 1 << 15
)

// newCurve evaluates level at frequencies from lowHz to highHz, on a grid through 1 kHz.
func newCurve(lowHz, highHz float64, level func(hz float64) float64) Curve {
	var c Curve
	for step := math.Ceil(pointsPerOctave * math.Log2(lowHz/1000)); ; step++ {
		hz := 1000 * math.Exp2(step/pointsPerOctave)
		if !(hz <= highHz) {
			return c
		}
		c.FrequencyHz, c.DB = append(c.FrequencyHz, hz), append(c.DB, level(hz))
	}
}

// valueAt interpolates between values that run from 0 Hz to half the rate.
func valueAt(values []float64, rateHz int, hz float64) float64 {
	position := hz / (float64(rateHz) / 2) * float64(len(values)-1)
	k := min(int(position), len(values)-2)
	return values[k] + (position-float64(k))*(values[k+1]-values[k])
}

// curveOf samples decibels that run from 0 Hz to half the rate.
func curveOf(db []float64, rateHz int) Curve {
	return newCurve(lowestCurveHz, float64(rateHz)/2, func(hz float64) float64 { return valueAt(db, rateHz, hz) })
}

// smoothedPowers returns |X|² of the whole of x, smoothed.
func smoothedPowers(x []float64, rateHz int, octaves float64) []float64 {
	return SmoothOctave(powers(dsp.NewSpectrum(x, rateHz, max(curveSize, dsp.NextPowerOfTwo(len(x))))), octaves)
}

// Magnitude returns the gain of an impulse response from 20 Hz to half the rate, with its
// power smoothed as by SmoothOctave. The rate must be positive.
func Magnitude(response []float64, rateHz int, octaves float64) Curve {
	p := smoothedPowers(response, rateHz, octaves)
	return newCurve(lowestCurveHz, float64(rateHz)/2, func(hz float64) float64 { return ratioDB(valueAt(p, rateHz, hz), 1) })
}
