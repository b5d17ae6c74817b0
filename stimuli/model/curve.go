package model

import "auricle/stimuli/dsp"

// curve gives a power gain |H|² at a frequency. The models are curves of analogue filters,
// so their shape does not depend on the sample rate.
type curve func(hz float64) float64

func square(x float64) float64 { return x * x }

// shelf is |(1 + gs)/(1 + s)|² with s = j·hz/poleHz: 1 at DC and g² far above the pole.
func shelf(hz, poleHz, g float64) float64 {
	w2 := square(hz / poleHz)
	return (1 + g*g*w2) / (1 + w2)
}

// peak is |(s² + s√g/Q + 1)/(s² + s/(√g·Q) + 1)|² with s = j·hz/centreHz: g² at the centre
// and 1 far from it.
func peak(hz, centreHz, q, g float64) float64 {
	w := hz / centreHz
	detuning, damping := square(1-w*w), square(w/q)
	return (detuning + damping*g) / (detuning + damping/g)
}

// lowPass is a second-order Butterworth slope that levels out at floorDB.
func lowPass(hz, cornerHz, floorDB float64) float64 {
	w4 := square(square(hz / cornerHz))
	return (1 + w4*square(dsp.Gain(floorDB))) / (1 + w4)
}

func product(curves ...curve) curve {
	return func(hz float64) float64 {
		power := 1.0
		for _, c := range curves {
			power *= c(hz)
		}
		return power
	}
}
