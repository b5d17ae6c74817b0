package synth

import "math"

// mode is one decaying sine: amplitude·10^(-3t/t60S)·sin(2π·hz·t).
type mode struct{ hz, amplitude, t60S float64 }

// ring sums modes for holdS, and then damps them. Modes above topHz are left out, and each
// is followed until it is 100 dB below full force.
func ring(modes []mode, holdS float64) []float64 {
	const attackS, dampS = 0.0006, 0.12
	out := make([]float64, frames(holdS+dampS))
	for _, m := range modes {
		lifeS := m.t60S * (5 + math.Log10(math.Abs(m.amplitude))) / 3
		if m.hz > topHz || lifeS <= 0 {
			continue
		}
		r := math.Pow(10, -3/(m.t60S*nativeHz))
		sin, cos := math.Sincos(2 * math.Pi * m.hz / nativeHz)
		a1, a2 := 2*r*cos, r*r
		y, next := 0.0, m.amplitude*r*sin
		for i := range out[:min(len(out), frames(lifeS))] {
			out[i] += y
			y, next = next, a1*next-a2*y
		}
	}
	fade(out, attackS, dampS)
	return out
}

// guitarBody is the amplitude that a guitar radiates for a unit force on its bridge: the air
// resonance, the top plate's first modes and a broad hill in the treble.
func guitarBody(hz float64) float64 {
	body := []hump{{105, 45, 5}, {205, 70, 7}, {400, 160, 4}, {780, 400, 2}, {2600, 2600, 3}}
	return math.Sqrt(0.4 + humps(body, hz))
}

// pluck is a steel string pulled aside at a fraction β of its length. Its partial k pushes on
// the bridge with sin(kπβ)/k, and stiffness B raises it to k·f·√(1 + Bk²).
func pluck(n note) []float64 {
	const beta, stiffness = 0.17, 2e-5
	modes := []mode{{105, 0.1 * n.force, 0.22}, {205, 0.1 * n.force, 0.14}}
	for k := 1.0; k*n.hz < 15000; k++ {
		hz := k * n.hz * math.Sqrt(1+stiffness*k*k)
		fingertip := 1 / math.Hypot(1, hz/(4500*n.force))
		modes = append(modes, mode{hz, n.force * math.Sin(k*math.Pi*beta) / k * fingertip * guitarBody(hz), 4 / (1 + hz/900)})
	}
	return ring(modes, n.lengthS)
}

// hammer is a piano note. Each low partial has a prompt part and, from a slightly mistuned
// second string, a quieter part that lingers.
func hammer(n note) []float64 {
	const beta = 0.12
	stiffness := 3e-4 * max(0.4, n.hz/262)
	modes := []mode{{90, 0.05 * n.force, 0.1}, {310, 0.04 * n.force, 0.06}}
	for k := 1.0; k <= 30; k++ {
		hz := k * n.hz * math.Sqrt((1+stiffness*k*k)/(1+stiffness))
		felt := 1 / (1 + square(hz/(2600*n.force+n.hz)))
		a, t60S := n.force*math.Sin(k*math.Pi*beta)/math.Pow(k, 1.1)*felt, 4/(1+hz/1100)
		modes = append(modes, mode{hz, a, t60S})
		if k <= 8 {
			modes = append(modes, mode{hz * 1.0007, 0.3 * a, 3 * t60S})
		}
	}
	return ring(modes, n.lengthS)
}

// chime is a free steel bar, whose modes lie at 1, 2.756, 5.404 and 8.933 times its pitch.
func chime(n note) []float64 {
	return ring([]mode{
		{n.hz, n.force, 2.2}, {2.756 * n.hz, 0.22 * n.force, 0.6},
		{5.404 * n.hz, 0.12 * n.force, 0.2}, {8.933 * n.hz, 0.06 * n.force, 0.08},
	}, 2.5)
}

// thumb is a bass guitar's note.
func thumb(n note) []float64 {
	var modes []mode
	for k := 1.0; k <= 12; k++ {
		modes = append(modes, mode{k * n.hz, n.force * math.Sin(k*math.Pi*0.22) / math.Pow(k, 1.5), 3 / math.Sqrt(k)})
	}
	return ring(modes, n.lengthS)
}

func guitar(c *canvas) { fingerpick(c, compose(c, 1.1), 1) }

// fingerpick plays each chord as a rolling arpeggio, and strums the last.
func fingerpick(c *canvas, s score, gain float64) {
	for _, b := range s.bars {
		middle := b.voices[2].next(b.root, 1)
		strings, stepS := []pitch{b.voices[0], b.voices[1], b.voices[2], b.voices[3], middle, b.voices[2]}, b.lengthS/6
		if b.last {
			strings, stepS = []pitch{b.voices[0], b.voices[1], b.voices[2], middle, b.voices[3]}, 0.028
		}
		for i, p := range strings {
			atS := float64(i) * stepS
			n := note{b.startS + atS, b.lengthS - atS + 0.05, s.hz(p), 0.7}
			if i%3 == 0 {
				n.force = 1
			}
			c.play(pluck, n, gain)
		}
	}
}

func piano(c *canvas) {
	s := compose(c, 1.1)
	for _, b := range s.bars {
		for i, p := range b.voices[:3] {
			atS := float64(i) * b.lengthS / 4
			if b.last {
				atS /= 12
			}
			c.play(hammer, note{b.startS + atS, b.lengthS - atS, s.hz(p), 0.6}, 1)
		}
	}
	for _, n := range s.melody(c.rng) {
		c.play(hammer, n, 1)
	}
}

func glockenspiel(c *canvas) {
	for _, n := range compose(c, 1.3).melody(c.rng) {
		n.hz *= 2
		c.play(chime, n, 1)
	}
}
