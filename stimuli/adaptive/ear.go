package adaptive

import (
	"math"
	"slices"

	"auricle/stimuli/adaptive/internal/kernel"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/firfit"
)

const (
	// epsilon keeps the normalisation finite in silence. The paper has none.
	epsilon = 1e-6

	whitenerOrder = 32
	whitenerRidge = 1e-3
)

// lesson is what one heard sample has to teach the weights.
type lesson struct {
	miss     float64 // g, before the current weights' output is taken from it
	stepSize float64
	floor    float64 // see bank.update
}

// ear is the whole algorithm for one ear. Each sample is played, and learnt from later.
type ear struct {
	settings    Settings
	compensated bool
	guarded     bool
	online      bool
	held        bool
	diverged    bool
	limit       power // see watch

	externals   [][]float64 // h_ext of each source
	banks       [2]bank     // w1 and w2
	branches    []*branch   // of both banks
	whitener    []float64   // last tap first
	errors      history     // awaiting the whitener
	unexplained history     // likewise
	lessons     [chunkFrames]lesson

	headphone       filter // the estimate of h_hp; its reference is u
	headphoneEnergy float64
	passage         filter // wr; its reference is the external microphone

	target, output history
	targetGain     float64 // mean energy of the targets

	disturbance                         power // what neither h_hp nor wr explains
	noisePower                          power // the same, whitened
	levelPower, slopePower              power // of the input
	inputPower, targetPower, errorPower power
	missPower                           power // of target − h_hp∗u, which outside sound cannot touch
}

// newEar prepares channel c to learn from samples played up to maxAge samples ago.
func newEar(c int, headphone []float64, sources []Source, s Settings, maxAge int) (*ear, error) {
	e := &ear{
		settings: s, compensated: s.Variant == Compensated || s.Variant == Whitened, guarded: s.guarded(),
		limit: liveLimit, whitener: []float64{1}, headphoneEnergy: dsp.Energy(headphone),
		target: newHistory(maxAge + 1), output: newHistory(maxAge + 1),
	}
	if s.Variant == Whitened {
		var err error
		if e.whitener, err = firfit.Whitener(headphone, whitenerOrder, whitenerRidge); err != nil {
			return nil, err
		}
	}
	slices.Reverse(e.whitener)
	e.errors, e.unexplained = newHistory(len(e.whitener)), newHistory(len(e.whitener))

	e.headphone = newFilter(len(headphone), headphone)
	if e.guarded {
		// Tracking makes up for the lost tail, which would cost three passes a sample.
		e.headphone = newFilter(max(minTrackedTaps, decayLength(headphone, -40)), headphone)
	}
	switch s.Removal {
	case Online:
		e.online = true
		e.passage = newFilter(s.RealTaps, nil)
	case Offline:
		e.passage = newFilter(s.Passage.Frames(), s.Passage.Channels[c])
	}

	for _, source := range sources {
		e.targetGain += dsp.Energy(source.Internal.Channels[c]) / float64(len(sources))
	}
	for _, source := range sources {
		if s.usesW1() {
			e.addBranch(&e.banks[0], s.Taps, headphone, []float64{1}, len(sources), maxAge)
		}
		if s.usesW2() {
			e.externals = append(e.externals, source.External.Channels[c])
			e.addBranch(&e.banks[1], s.ExternalTaps, headphone, source.External.Channels[c], len(sources), maxAge)
		}
	}
	return e, nil
}

// addBranch adds a filter whose input is the source's signal through the response before.
func (e *ear) addBranch(b *bank, taps int, headphone, before []float64, sources, maxAge int) {
	added := &branch{
		filter:   newFilter(taps, nil),
		input:    newHistory(max(taps+chunkFrames, maxAge+max(len(e.whitener), len(e.headphone.weights)))),
		whitened: newHistory(len(e.headphone.weights)),
		queued:   make([]float64, chunkFrames),
	}
	b.branches, e.branches = append(b.branches, added), append(e.branches, added)
	// Quiet responses shrink ε with them, so that they converge as loud ones do.
	b.epsilon = max(b.epsilon, epsilon*min(1, e.headphoneEnergy)*min(1, dsp.Energy(before)))
	b.energyPerPower += float64(taps) * dsp.Energy(dsp.Convolve(headphone, before)) / e.targetGain / float64(sources)
}

// play returns the headphone's sample n (equation 12), given each source's signal, the
// same through h_ext, and the sum of the targets.
func (e *ear) play(x, xExternal [][]float64, target []float64, n int) float64 {
	u := e.banks[0].play(x, n) + e.banks[1].play(xExternal, n)
	e.remember(x, n, target[n], u)
	return u
}

// playBlock is like play for len(out) samples, up to chunkFrames.
func (e *ear) playBlock(out []float64, x, xExternal [][]float64, target []float64) {
	clear(out)
	e.banks[0].playBlock(out, x)
	e.banks[1].playBlock(out, xExternal)
	for n, u := range out {
		e.remember(x, n, target[n], u)
	}
}

func (e *ear) remember(x [][]float64, n int, target, u float64) {
	// The sum of magnitudes bounds what correlated sources can add up to.
	level := 0.0
	for _, signal := range x {
		level += math.Abs(signal[n])
	}
	e.inputPower.add(level, slow)
	e.target.push(target)
	e.output.push(u)
}

// estimateReal returns the real sound expected inside, given the external microphone's next sample.
func (e *ear) estimateReal(external float64) float64 {
	if e.passage.weights == nil {
		return 0
	}
	e.passage.push(external)
	return e.passage.apply(&e.passage.reference)
}

// hear takes what the internal microphone heard of the sample played age samples before the
// newest, less the estimate of the real sound. It queues a lesson in the given slot for adapt,
// and returns the error (equation 25).
//
// Nothing here depends on w1 and w2, so a whole chunk can be heard and then adapted to. Each
// half then fits the processor's first cache, which the two together do not.
func (e *ear) hear(slot int, heard float64, age int) float64 {
	target := e.target.at(age)
	e.headphone.push(e.output.at(age))
	expected := e.headphone.apply(&e.headphone.reference)
	residual := target - heard
	e.watch(target, residual, target-expected)
	e.filterReferences(slot, age)

	pace := 1.0
	if e.held || e.diverged {
		pace = 0
	}
	if e.guarded {
		e.learnPaths(pace * (heard - expected))
	} else if e.online {
		e.passage.update(-pace * e.settings.RealStepSize * residual / (e.passage.energy + epsilon))
	}
	next := lesson{miss: residual, stepSize: pace * e.settings.StepSize}
	if e.compensated {
		e.errors.push(residual + expected)
		e.unexplained.push(heard - expected)
		var noise float64
		next.miss, noise = kernel.Dot2(e.whitener, e.errors.window(len(e.whitener), 0), e.unexplained.window(len(e.whitener), 0))
		if e.guarded {
			next = e.restrain(next, noise, age)
		}
	}
	e.lessons[slot] = next
	return residual
}

// adapt applies a queued lesson. With a = whitener∗h_hp∗x and b = whitener∗h_hp∗h_ext∗x,
//
//	w1 += μ·g·a/(‖a‖² + ε),  w2 += μ·g·b/(‖b‖² + ε)
//
// As published, g is the error. Compensation swaps the output that was played for the one
// that the current weights would give: g = whitener∗(error + h_hp∗u) − w1·a − w2·b.
func (e *ear) adapt(slot int) {
	for _, branch := range e.branches {
		branch.push(branch.queued[slot])
	}
	l := e.lessons[slot]
	if e.compensated {
		l.miss -= e.banks[0].predict() + e.banks[1].predict()
	}
	e.banks[0].update(l.stepSize*l.miss, l.floor)
	e.banks[1].update(l.stepSize*l.miss, l.floor)
}

// filterReferences queues a sample of every branch's reference. They go two at a time, which shares the
// pass over the weights; an odd one out is its own partner.
func (e *ear) filterReferences(slot, age int) {
	taps, order := len(e.headphone.weights), len(e.whitener)
	for i := 0; i < len(e.branches); i += 2 {
		p, q := e.branches[i], e.branches[min(i+1, len(e.branches)-1)]
		var x, y []float64
		if order == 1 {
			x, y = p.input.window(taps, age), q.input.window(taps, age)
		} else {
			a, b := kernel.Dot2(e.whitener, p.input.window(order, age), q.input.window(order, age))
			if p.whitened.push(a); q != p {
				q.whitened.push(b)
			}
			x, y = p.whitened.window(taps, 0), q.whitened.window(taps, 0)
		}
		p.queued[slot], q.queued[slot] = kernel.Dot2(e.headphone.weights, x, y)
	}
}

// equivalent returns the one filter that does the work of both for a source:
// w1 + h_ext∗w2 (equation 19).
func (e *ear) equivalent(source int) []float64 {
	var w []float64
	if e.settings.usesW1() {
		w = e.banks[0].branches[source].taps()
	}
	if e.settings.usesW2() {
		w = addTo(w, dsp.Convolve(e.externals[source], e.banks[1].branches[source].taps()))
	}
	return w
}
