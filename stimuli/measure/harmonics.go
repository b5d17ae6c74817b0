package measure

import (
	"math"

	"auricle/stimuli/dsp"
)

const highestOrder = 5

// Harmonic is one order of harmonic distortion. It includes the noise in its window.
type Harmonic struct {
	Order int
	// Curve is its level relative to the fundamental, against the fundamental's frequency.
	Curve Curve
	// DB is its power over the fundamental's, each summed over the curve's frequencies.
	DB float64
}

// harmonics measures each order k, whose response comes growth·ln k samples before the linear
// one. A tone at f gives a harmonic at k·f, so the distortion at f is |Hk(k·f)| / |H1(f)|.
// Both responses are cut with one window and smoothed over a sixth of an octave.
func (e excitation) harmonics(t timeline, peak int) (harmonics []Harmonic, totalDB float64) {
	rateHz, total := e.inverse.RateHz, 0.0
	for order := 2; order <= highestOrder && e.growth > 0; order++ {
		k := float64(order)
		before, after := int(0.2*e.growth*math.Log((k+1)/k)), int(0.7*e.growth*math.Log(k/(k-1)))
		powersAt := func(centre int) []float64 {
			x := t.cut(centre-before, before+after)
			dsp.Fade(x, before/2, after/4)
			return smoothedPowers(x, rateHz, 1.0/6)
		}
		linear, distorted := powersAt(peak), powersAt(peak-int(math.Round(e.growth*math.Log(k))))
		// The window must hold a few cycles, and the smoothing must stay inside the band.
		lowHz := max(lowestCurveHz, 1.2*e.lowHz, 2*float64(rateHz)/float64(max(before, 1)))
		var sumLinear, sumDistorted float64
		curve := newCurve(lowHz, e.highHz/1.1/k, func(hz float64) float64 {
			fundamental, harmonic := valueAt(linear, rateHz, hz), valueAt(distorted, rateHz, k*hz)
			sumLinear, sumDistorted = sumLinear+fundamental, sumDistorted+harmonic
			return ratioDB(harmonic, fundamental)
		})
		if sumLinear == 0 {
			break
		}
		harmonics = append(harmonics, Harmonic{order, curve, ratioDB(sumDistorted, sumLinear)})
		total += sumDistorted / sumLinear
	}
	return harmonics, ratioDB(total, 1)
}
