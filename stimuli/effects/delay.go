package effects

import (
	"math"

	"auricle/stimuli/dsp"
)

// line is a delay line. It is read before the present sample is pushed.
type line struct {
	past []float64
	next int
}

func newLine(longestMs, rateHz float64) *line {
	return &line{past: make([]float64, dsp.NextPowerOfTwo(int(longestMs*rateHz/1000)+8))}
}

func (l *line) push(x float64) {
	l.past[l.next] = flushed(x)
	l.next = (l.next + 1) & (len(l.past) - 1)
}

func (l *line) ago(frames int) float64 { return l.past[(l.next-frames)&(len(l.past)-1)] }

// at reads a whole delay of one sample or more, or interpolates (Catmull-Rom) from two.
func (l *line) at(frames float64) float64 {
	n := int(frames)
	t := frames - float64(n)
	if t == 0 {
		return l.ago(n)
	}
	a, b, c, d := l.ago(n-1), l.ago(n), l.ago(n+1), l.ago(n+2)
	return b + t/2*(c-a+t*(2*a-5*b+4*c-d+t*(3*(b-c)+d-a)))
}

// tap reads at the delay in a knob, plus extra samples. While that knob changes it fades
// from the old place to the new, as sliding between them would bend the pitch.
func (l *line) tap(g *glide, knob int, extra float64) float64 {
	y := l.at(g.to[knob] + extra)
	if g.share < 1 {
		return mix(l.at(g.from[knob]+extra), y, g.share)
	}
	return y
}

// wholeFrames rounds a delay to samples, and to one at least.
func wholeFrames(ms, rateHz float64) float64 { return max(1, math.Round(ms*rateHz/1000)) }

// oscillator keeps its phase when its frequency changes.
type oscillator struct{ cycles float64 }

// step returns the phase in radians and then advances it.
func (o *oscillator) step(cyclesPerFrame float64) float64 {
	phase := 2 * math.Pi * o.cycles
	o.cycles += cyclesPerFrame
	o.cycles -= math.Floor(o.cycles)
	return phase
}
