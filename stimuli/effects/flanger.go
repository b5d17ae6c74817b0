package effects

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

const maxFlangerMs = 50

// Flanger is a barber-pole flanger: the mean of the input and a delayed copy whose spectrum
// is shifted up by ShiftHz. Its notches rise for ever, or fall if the shift is negative.
//
//	m[n] = x[n]·cos ωn - x̂[n]·sin ωn,  y[n] = (x[n] + m[n-d])/2
//
// The Hilbert transform x̂ cannot be had without latency, so x and x̂ come from two all-pass
// filters that are 90° apart. The whole output therefore has the first one's phase.
type Flanger struct {
	ShiftHz, DelayMs float64
}

func (e Flanger) tune(rateHz float64) (tuning, error) {
	return tuning{knobs: knobs{e.ShiftHz / rateHz, wholeFrames(e.DelayMs, rateHz)}},
		check(limit{"shift in Hz", e.ShiftHz, -20, 20}, limit{"delay in ms", e.DelayMs, 0, maxFlangerMs})
}

func (Flanger) start(rateHz float64) kernel {
	const speed, delay = 0, 1
	pair, shifted := quadraturePair(rateHz), newLine(maxFlangerMs, rateHz)
	var carrier oscillator
	var previous float64
	return func(x float64, g *glide) float64 {
		direct, lagging := pair[0].step(x), pair[1].step(previous)
		previous = x
		sin, cos := math.Sincos(carrier.step(g.now[speed]))
		y := (direct + shifted.tap(g, delay, 0)) / 2
		shifted.push(direct*cos - lagging*sin)
		return y
	}
}

// allPass is a series of sections (c - z⁻²)/(1 - c·z⁻²).
type allPass []struct{ c, s1, s2 float64 }

func (a allPass) step(x float64) float64 {
	for i := range a {
		s := &a[i]
		y := s.c*x + s.s2
		s.s2, s.s1, x = s.s1, flushed(s.c*y-x), y
	}
	return x
}

// quadraturePair returns two filters of which the second, with one more sample of delay, lags
// the first by 90° from 20 Hz to 20 Hz below half the rate. They are the two branches of an
// elliptic half-band filter with modulus k, turned through a quarter of the rate:
//
//	w = √k·sn(2iK/N),  r = √((1 - k·w²)(1 - w²/k))/(1 + w²),  cᵢ = (1 - r)/(1 + r)
//
// for order N. The Jacobi function comes from its theta series in the nome q.
func quadraturePair(rateHz float64) [2]allPass {
	const sections, edgeHz = 12, 20
	k := math.Pow(math.Tan(math.Pi/4-math.Pi*edgeHz/rateHz), 2)
	q := math.Exp(-math.Pi * mathext.CompleteK(1-k*k) / mathext.CompleteK(k*k))
	pair := [2]allPass{make(allPass, sections/2), make(allPass, sections/2)}
	for i := range sections {
		angle := math.Pi * float64(i+1) / (2*sections + 1)
		theta1, theta4 := 0.0, -1.0
		for m, twice := 0.0, 2.0; m < 12; m, twice = m+1, -twice {
			theta1 += twice * math.Pow(q, (m+0.5)*(m+0.5)) * math.Sin((2*m+1)*angle)
			theta4 += twice * math.Pow(q, m*m) * math.Cos(2*m*angle)
		}
		w2 := theta1 * theta1 / (theta4 * theta4)
		r := math.Sqrt((1-k*w2)*(1-w2/k)) / (1 + w2)
		pair[i%2][i/2].c = (1 - r) / (1 + r)
	}
	return pair
}
