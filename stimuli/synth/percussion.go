package synth

import "math"

// rattle is noise between two frequencies that falls by 60 dB in t60S.
func rattle(c *canvas, lowHz, highHz, t60S float64) []float64 {
	out := c.noise(1.3*t60S, 256, func(_, hz float64) float64 { return band(hz, lowHz, highHz) })
	decay, gain := math.Pow(10, -3/(t60S*nativeHz)), 1.0
	for i := range out {
		out[i] *= gain
		gain *= decay
	}
	fade(out, 0.0004, 0.1*t60S)
	return out
}

// kick is a membrane whose pitch falls from 130 to 52 Hz as its tension relaxes.
func kick() []float64 {
	out := make([]float64, frames(0.4))
	for i := range out {
		t := float64(i) / nativeHz
		cycles := 52*t + 78*0.025*(1-math.Exp(-t/0.025))
		out[i] = math.Exp(-t/0.07) * math.Sin(2*math.Pi*cycles)
	}
	fade(out, 0.001, 0.1)
	return out
}

func drums(c *canvas) { beat(c, compose(c, 1.1), 1) }

// beat plays a kick, a snare and four hi-hats in each bar, and ends on a cymbal.
func beat(c *canvas, s score, gain float64) {
	boom, shell := kick(), ring([]mode{{185, 0.5, 0.2}, {295, 0.3, 0.14}, {395, 0.2, 0.1}}, 0.2)
	for _, b := range s.bars {
		c.add(b.startS, gain, boom)
		if b.last {
			c.add(b.startS, 0.25*gain, rattle(c, 3500, 11000, 2))
			return
		}
		stepS := b.lengthS / 4
		for i := range 4 {
			c.add(b.startS+float64(i)*stepS, gain*(0.24-0.1*float64(i%2)), rattle(c, 7000, 14000, 0.13))
		}
		c.add(b.startS+2*stepS, gain, shell)
		c.add(b.startS+2*stepS, 0.6*gain, rattle(c, 900, 7000, 0.28))
		if extra := c.rng.IntN(3); extra > 0 {
			c.add(b.startS+float64(2*extra-1)*stepS, 0.7*gain, boom)
		}
	}
}

func castanets(c *canvas) { clack(c, compose(c, 1.1), 1) }

// clack plays a dance figure: single strokes by the lower pair, and rolls by the higher.
func clack(c *canvas, s score, gain float64) {
	figures := []string{"L...hhhhL.h.", "L.hhL.hhL.h.", "L.h.L...hhhh"}
	for _, b := range s.bars {
		figure := figures[c.rng.IntN(len(figures))]
		if b.last {
			figure = "hhhL"
		}
		for i, stroke := range figure {
			if stroke == '.' {
				continue
			}
			hz, force := 1750.0, 0.6
			if stroke == 'L' {
				hz, force = 1350, 1
			}
			n := note{b.startS + float64(i)*s.bars[0].lengthS/12, 0, hz * (0.98 + 0.04*c.rng.Float64()), force}.played(c.rng)
			shells := []mode{{n.hz, 1, 0.11}, {1.52 * n.hz, -0.7, 0.08}, {2.31 * n.hz, 0.45, 0.06}, {3.9 * n.hz, 0.25, 0.04}}
			c.add(n.startS, gain*n.force, ring(shells, 0.08))
			c.add(n.startS, 0.55*gain*n.force, rattle(c, 1500, 11000, 0.06))
		}
	}
}

func guitarAndCastanets(c *canvas) {
	s := compose(c, 1.1)
	fingerpick(c, s, 0.25)
	clack(c, s, 1)
}

func combo(c *canvas) {
	s := compose(c, 1.1)
	beat(c, s, 1)
	fingerpick(c, s, 0.2)
	for _, b := range s.bars {
		hz := s.hz(b.voices[0]) / 2
		if b.last {
			c.play(thumb, note{b.startS, 0.8 * b.lengthS, hz, 1}, 0.6)
			continue
		}
		c.play(thumb, note{b.startS, 0.65 * b.lengthS, hz, 1}, 0.6)
		c.play(thumb, note{b.startS + 0.75*b.lengthS, 0.18 * b.lengthS, hz, 0.8}, 0.6)
	}
	for _, n := range s.melody(c.rng) {
		c.play(hammer, n, 0.9)
	}
}
