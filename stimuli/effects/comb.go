package effects

import (
	"math"
	"math/rand/v2"
)

const maxDelayMs, maxDepthMs = 2000, 50

// Comb is the universal comb filter:
//
//	v[n] = x[n] + Feedback·v[n-M],  y[n] = Blend·v[n] + Feedforward·v[n-M]
//
// M moves between DelayMs and DelayMs + DepthMs. A fixed M is rounded to whole samples; a
// moving one is at least two samples.
type Comb struct {
	Blend, Feedforward, Feedback float64
	DelayMs, DepthMs             float64
	ModulationHz                 float64 // of the modulation
	// Noise moves the delay by low-pass noise in place of a sine.
	Noise bool
	Seed  uint64 // of that noise; it is read once, by New
}

func (e Comb) tune(rateHz float64) (tuning, error) {
	err := check(
		limit{"blend", e.Blend, -10, 10}, limit{"feedforward", e.Feedforward, -10, 10}, limit{"feedback", e.Feedback, -0.99, 0.99},
		limit{"delay in ms", e.DelayMs, 0, maxDelayMs}, limit{"depth in ms", e.DepthMs, 0, maxDepthMs},
		limit{"modulation rate in Hz", e.ModulationHz, 0, 20})
	delay, depth := wholeFrames(e.DelayMs, rateHz), e.DepthMs*rateHz/1000
	if depth > 0 {
		delay = max(2, delay)
	}
	trips := 1.0
	if e.Feedback != 0 {
		trips += math.Ceil(-4.5 / math.Log10(math.Abs(e.Feedback)))
	}
	k := knobs{e.Blend, e.Feedforward, e.Feedback, delay, depth, e.ModulationHz / rateHz, weight(e.Noise)}
	return tuning{k, int(trips * (delay + math.Ceil(depth)))}, err
}

func (e Comb) start(rateHz float64) kernel {
	const blend, feedforward, feedback, delay, depth, speed, noisy = 0, 1, 2, 3, 4, 5, 6
	v, rng := newLine(maxDelayMs+maxDepthMs, rateHz), rand.New(rand.NewPCG(e.Seed, 0))
	var lfo oscillator
	var from, to, lastTurn float64
	return func(x float64, g *glide) float64 {
		k, extra := &g.now, 0.0
		if k[depth] > 0 {
			// The noise swings, each half cycle, to a new random value.
			phase := lfo.step(k[speed])
			if turn := math.Floor(phase / math.Pi); turn != lastTurn {
				from, to, lastTurn = to, rng.Float64(), turn
			}
			sine := (1 - math.Cos(phase)) / 2
			extra = k[depth] * mix(sine, mix(from, to, math.Abs(lastTurn-sine)), k[noisy])
		}
		delayed := v.tap(g, delay, extra)
		x += k[feedback] * delayed
		v.push(x)
		return k[blend]*x + k[feedforward]*delayed
	}
}

// weight turns a switch into a knob that can glide.
func weight(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

// Echo adds one delayed copy: y[n] = x[n] + Gain·x[n-d].
type Echo struct {
	DelayMs, Gain float64
}

func (e Echo) tune(rateHz float64) (tuning, error) {
	if err := check(limit{"gain", e.Gain, -1, 1}); err != nil {
		return tuning{}, err
	}
	return Comb{Blend: 1, Feedforward: e.Gain, DelayMs: e.DelayMs}.tune(rateHz)
}

func (Echo) start(rateHz float64) kernel { return Comb{}.start(rateHz) }

// Reverb is an all-pass comb with feedback g:
//
//	y[n] = c·(x[n-d] - g·x[n]) + g·y[n-d],  c = 1/√(1 - g⁴)
//
// The published factor c raises every frequency alike, by 4.6 dB at g = 0.9.
type Reverb struct {
	DelayMs, Feedback float64
}

func (e Reverb) tune(rateHz float64) (tuning, error) {
	g := e.Feedback
	if err := check(limit{"feedback", g, 0, 0.99}); err != nil {
		return tuning{}, err
	}
	c := 1 / math.Sqrt(1-g*g*g*g)
	return Comb{Blend: -c * g, Feedforward: c, Feedback: g, DelayMs: e.DelayMs}.tune(rateHz)
}

func (Reverb) start(rateHz float64) kernel { return Comb{}.start(rateHz) }
