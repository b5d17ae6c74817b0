package effects

import (
	"fmt"
	"math"
)

// WahControl is what moves a Wah.
type WahControl string

// The controls. With Envelope, the input's level sets how far the sine swings.
const (
	LFO      WahControl = "lfo"
	Pedal    WahControl = "pedal"
	Envelope WahControl = "envelope"
)

// Wah mixes the input with a band-pass of fixed width and unit peak gain. The control gives a
// position p from 0 to 1, and the band's centre is LowHz·(HighHz/LowHz)^p.
type Wah struct {
	Control                    WahControl
	LowHz, HighHz, BandwidthHz float64
	ModulationHz               float64 // of the sine
	Position                   float64 // of the pedal
	Mix                        float64
}

func (e Wah) tune(rateHz float64) (tuning, error) {
	if e.Control != LFO && e.Control != Pedal && e.Control != Envelope {
		return tuning{}, fmt.Errorf("a wah has no control %q\n  fix: use lfo, pedal or envelope", e.Control)
	}
	topHz := 0.45 * rateHz
	err := check(
		limit{"lowest centre in Hz", e.LowHz, 20, topHz}, limit{"highest centre in Hz", e.HighHz, e.LowHz, topHz},
		limit{"bandwidth in Hz", e.BandwidthHz, 10, topHz}, limit{"rate in Hz", e.ModulationHz, 0, 20},
		limit{"position", e.Position, 0, 1}, limit{"mix", e.Mix, 0, 1})
	span, rest := math.Log(e.HighHz/e.LowHz), 0.5
	if e.Control == Pedal {
		rest = e.Position
	}
	return tuning{knobs: knobs{
		math.Log(math.Pi*e.LowHz/rateHz) + rest*span, weight(e.Control != Pedal) * span / 2, weight(e.Control == Envelope),
		math.Tan(math.Pi * e.BandwidthHz / rateHz), e.ModulationHz / rateHz, e.Mix,
	}}, err
}

// The filter is a state-variable one with trapezoidal integrators, which stays stable
// however fast it is tuned.
func (Wah) start(rateHz float64) kernel {
	const centre, swing, follow, width, speed, wet = 0, 1, 2, 3, 4, 5
	const fullSwingLevel, attackS, releaseS = 0.1, 0.01, 0.15
	attack, release := -math.Expm1(-1/(attackS*rateHz)), -math.Expm1(-1/(releaseS*rateHz))
	var lfo oscillator
	var level, s1, s2 float64
	return func(x float64, g *glide) float64 {
		k, pace := &g.now, release
		if math.Abs(x) > level {
			pace = attack
		}
		level = flushed(mix(level, math.Abs(x), pace))
		depth := k[swing] * mix(1, min(1, level/fullSwingLevel), k[follow])
		w := math.Tan(math.Exp(k[centre] + depth*math.Sin(lfo.step(k[speed]))))
		damping := k[width] * (1 + w*w) / w
		band := (s1 + w*(x-s2)) / (1 + w*(w+damping))
		s1, s2 = flushed(2*band-s1), flushed(s2+2*w*band)
		return mix(x, damping*band, k[wet])
	}
}
