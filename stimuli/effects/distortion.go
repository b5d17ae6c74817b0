package effects

import "math"

// Overdrive clips softly and symmetrically. With v = |x|/Alpha and T = Threshold:
//
//	y = Alpha·sign(x)·f,  f = 2v up to T/3, T - (3/T)(v - 2T/3)² up to 2T/3, and then T
//
// So quiet sounds gain 6 dB, and the output never exceeds Alpha·T.
type Overdrive struct {
	Alpha, Threshold float64
}

func (e Overdrive) tune(float64) (tuning, error) {
	return tuning{knobs: knobs{math.Log(e.Alpha * e.Threshold)}},
		check(limit{"alpha", e.Alpha, 0.1, 10}, limit{"threshold", e.Threshold, 0.001, 1})
}

func (Overdrive) start(float64) kernel {
	return func(x float64, g *glide) float64 {
		ceiling := math.Exp(g.now[0]) // so that it glides in decibels
		v := math.Abs(x) / ceiling
		if v <= 1.0/3 {
			return 2 * x
		}
		short := max(0, 2.0/3-v)
		return math.Copysign(ceiling*(1-3*short*short), x)
	}
}

// Tube is a valve's asymmetrical clipping, mixed with the input and then filtered:
//
//	z = f(Gain·x - Q) - f(-Q),  f(u) = u / (1 - exp(-Dist·u))
//
// The published listing leaves out f(-Q) when Q is 0, and so starts with a click. Apart from
// that click the two agree.
type Tube struct {
	Mix, Dist, Gain, Q float64
	// HighPass removes DC with two poles at 71 Hz, and LowPass has one pole at 2 kHz. At
	// 44.1 kHz these are z = 0.99 and z = 0.75.
	HighPass, LowPass bool
}

func (e Tube) tune(float64) (tuning, error) {
	return tuning{knobs: knobs{e.Mix, e.Dist, e.Gain, e.Q, weight(e.HighPass), weight(e.LowPass)}},
		check(limit{"mix", e.Mix, 0, 1}, limit{"dist", e.Dist, 0.1, 100}, limit{"gain", e.Gain, 0, 100}, limit{"q", e.Q, -1, 1})
}

func (Tube) start(rateHz float64) kernel {
	const wet, dist, gain, q, highPass, lowPass = 0, 1, 2, 3, 4, 5
	rh, rl := math.Pow(0.99, thesisRateHz/rateHz), math.Pow(0.75, thesisRateHz/rateHz)
	var high [2]float64
	var low float64
	return func(x float64, g *glide) float64 {
		k := &g.now
		y := mix(x, valve(k[gain]*x-k[q], k[dist])-valve(-k[q], k[dist]), k[wet])
		passed := y
		for i, state := range high { // (1 - z⁻¹)/(1 - rh·z⁻¹), twice
			passed, high[i] = passed+state, flushed(rh*(passed+state)-passed)
		}
		y = mix(y, passed, k[highPass])
		low = flushed(mix(y, low, rl))
		return mix(y, low, k[lowPass])
	}
}

func valve(u, dist float64) float64 {
	if math.Abs(u) < 1e-100 {
		return 1 / dist
	}
	return -u / math.Expm1(-dist*u)
}
