package adaptive

import (
	"math"
	"slices"

	"auricle/stimuli/adaptive/internal/kernel"
	"auricle/stimuli/internal/simd"
)

// history keeps at least a signal's latest size samples, so that every window is contiguous.
// When its space runs out it moves them back to the start.
type history struct {
	samples []float64
	size    int
}

func newHistory(size int) history {
	// The spare room makes moves rare, and leaves the last window intact after one.
	return history{samples: make([]float64, size, 2*size+64), size: size}
}

func (h *history) push(x float64) {
	if len(h.samples) == cap(h.samples) {
		h.samples = h.samples[:copy(h.samples, h.samples[len(h.samples)-h.size:])]
	}
	h.samples = h.samples[:len(h.samples)+1]
	h.samples[len(h.samples)-1] = x
}

// window returns n samples, oldest first, that end age samples before the newest.
func (h *history) window(n, age int) []float64 {
	start := len(h.samples) - age - n
	return h.samples[start : start+n]
}

// at returns the sample that is age samples older than the newest.
func (h *history) at(age int) float64 { return h.samples[len(h.samples)-1-age] }

// filter is an FIR filter that adapts along a reference signal.
//
// An update is not applied until the weights are next used, when one pass over them does
// both jobs. Each push must be followed by an update, if only by zero.
type filter struct {
	weights   []float64 // last tap first, to line up with a history's windows
	reference history
	energy    float64 // of the reference's latest window

	pendingGain  float64
	pendingAlong []float64
	backwards    bool // the direction of the last pass
}

// newFilter returns a filter of the given length, whose first taps are initial.
func newFilter(taps int, initial []float64) filter {
	f := filter{weights: make([]float64, taps), reference: newHistory(taps + 1)}
	f.load(initial)
	return f
}

func (f *filter) load(taps []float64) {
	clear(f.weights)
	copy(f.weights, taps)
	slices.Reverse(f.weights)
	f.pendingGain = 0
}

// taps returns a copy of the impulse response.
func (f *filter) taps() []float64 {
	f.flush()
	taps := slices.Clone(f.weights)
	slices.Reverse(taps)
	return taps
}

// push adds a sample to the reference.
func (f *filter) push(x float64) {
	f.reference.push(x)
	if len(f.reference.samples) == cap(f.reference.samples) {
		// Summing afresh now and then stops rounding errors from building up.
		window := f.reference.window(len(f.weights), 0)
		f.energy = simd.Dot(window, window)
		return
	}
	oldest := f.reference.at(len(f.weights))
	f.energy = math.Abs(f.energy + (x*x - oldest*oldest))
}

// apply returns the output for the latest window of the input.
func (f *filter) apply(input *history) float64 {
	x := input.window(len(f.weights), 0)
	if f.pendingGain == 0 {
		return simd.Dot(f.weights, x)
	}
	gain := f.pendingGain
	f.pendingGain, f.backwards = 0, !f.backwards
	return kernel.UpdateDot(f.weights, f.pendingAlong, x, gain, f.backwards)
}

// applyBlock adds to out the outputs for the input's latest len(out) samples.
func (f *filter) applyBlock(out []float64, input *history) {
	f.flush()
	kernel.AddDots(out, f.weights, input.window(len(f.weights)+len(out)-1, 0))
}

// update adds gain times the reference's latest window to the weights.
func (f *filter) update(gain float64) {
	f.flush()
	f.pendingGain, f.pendingAlong = gain, f.reference.window(len(f.weights), 0)
}

func (f *filter) flush() {
	if f.pendingGain != 0 {
		simd.AddScaled(f.weights, f.pendingGain, f.pendingAlong)
		f.pendingGain = 0
	}
}

// power is a running mean square.
type power float64

// add takes in one sample with the given weight. The offset keeps silence from decaying
// into subnormal numbers, which are slow.
func (p *power) add(x, weight float64) { *p += power(weight * (x*x + 1e-60 - float64(*p))) }
