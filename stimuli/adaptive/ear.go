package adaptive

import (
	"slices"

	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/firfit"
	"auricle/stimuli/internal/simd"
)

const (
	// epsilon keeps the normalisation finite in silence. The paper has none.
	epsilon = 1e-6

	whitenerOrder = 32
	whitenerRidge = 1e-3

	// The guarded variant halves its step when unexplained sound is this fraction of the
	// target's power.
	tolerableDisturbance = 0.1
	// trackingStep is the μ of the guarded variant's headphone estimate.
	trackingStep = 0.2
	// minTrackedTaps leaves a short headphone estimate room to change.
	minTrackedTaps = 256

	// Weights of the running powers: time constants of 128 and 2048 samples.
	fast, slow = 1.0 / 128, 1.0 / 2048
	// An ear has diverged once its error has this many times the target's power.
	divergedRatio = 4
)

// branch is one source's w1 or w2, with its input and its filtered reference.
type branch struct {
	filter
	input    history // x for w1, h_ext∗x for w2
	whitened history
}

// bank holds w1, or w2, for every source. They share one normalisation, which makes the
// multichannel algorithm.
type bank struct {
	branches []branch
	epsilon  float64
	// energyPerPower is the references' energy for white input and a target of unit power.
	energyPerPower float64
}

// ear is the whole algorithm for one ear. Each sample is played, and learnt from later.
type ear struct {
	settings    Settings
	compensated bool
	guarded     bool
	held        bool
	diverged    bool

	externals [][]float64 // h_ext of each source
	banks     [2]bank     // w1 and w2
	whitener  []float64   // last tap first
	errors    history     // awaiting the whitener

	headphone       filter // the estimate of h_hp; its reference is u
	headphoneEnergy float64
	passage         filter // wr; its reference is the external microphone

	target, output history
	targetGain     float64 // mean energy of the targets

	disturbance                         power // what neither h_hp nor wr explains
	inputPower, targetPower, errorPower power
	missPower                           power // of target − h_hp∗u, which outside sound cannot touch
}

// newEar prepares channel c to learn from samples played up to maxAge samples ago.
func newEar(c int, headphone []float64, sources []Source, s Settings, maxAge int) (*ear, error) {
	e := &ear{
		settings: s, compensated: s.Variant == Compensated || s.Variant == Whitened, guarded: s.guarded(),
		whitener: []float64{1}, headphoneEnergy: dsp.Energy(headphone),
		target: newHistory(maxAge + 1), output: newHistory(maxAge + 1),
	}
	if s.Variant == Whitened {
		var err error
		if e.whitener, err = firfit.Whitener(headphone, whitenerOrder, whitenerRidge); err != nil {
			return nil, err
		}
	}
	whitenedHeadphone := dsp.Convolve(headphone, e.whitener)
	slices.Reverse(e.whitener)
	e.errors = newHistory(len(e.whitener))

	e.headphone = newFilter(len(headphone), headphone)
	if e.guarded {
		// Tracking makes up for the lost tail, which would cost three passes a sample.
		e.headphone = newFilter(max(minTrackedTaps, decayLength(headphone, -40)), headphone)
	}
	switch s.Removal {
	case Online:
		e.passage = newFilter(s.RealTaps, nil)
	case Offline:
		e.passage = newFilter(s.Passage.Frames(), s.Passage.Channels[c])
	}

	for _, source := range sources {
		e.targetGain += dsp.Energy(source.Internal.Channels[c]) / float64(len(sources))
	}
	for _, source := range sources {
		if s.usesW1() {
			e.addBranch(&e.banks[0], s.Taps, whitenedHeadphone, []float64{1}, len(sources), maxAge)
		}
		if s.usesW2() {
			e.externals = append(e.externals, source.External.Channels[c])
			e.addBranch(&e.banks[1], s.ExternalTaps, whitenedHeadphone, source.External.Channels[c], len(sources), maxAge)
		}
	}
	return e, nil
}

// addBranch adds a filter whose input is the source's signal through the response before.
func (e *ear) addBranch(b *bank, taps int, whitenedHeadphone, before []float64, sources, maxAge int) {
	b.branches = append(b.branches, branch{
		filter:   newFilter(taps, nil),
		input:    newHistory(max(taps, maxAge+len(e.whitener))),
		whitened: newHistory(len(e.headphone.weights)),
	})
	// Quiet responses shrink ε with them, so that they converge as loud ones do.
	b.epsilon = max(b.epsilon, epsilon*min(1, e.headphoneEnergy)*min(1, dsp.Energy(before)))
	b.energyPerPower += float64(taps) * dsp.Energy(dsp.Convolve(whitenedHeadphone, before)) / e.targetGain / float64(sources)
}

// play returns the headphone's sample n (equation 12), given each source's signal, the
// same through h_ext, and the sum of the targets.
func (e *ear) play(x, xExternal [][]float64, target []float64, n int) float64 {
	u := e.banks[0].play(x, n) + e.banks[1].play(xExternal, n)
	if e.diverged {
		u = 0
	}
	// The sum of magnitudes bounds what correlated sources can add up to.
	level := 0.0
	for _, signal := range x {
		level += max(signal[n], -signal[n])
	}
	e.inputPower.add(level, slow)
	e.target.push(target[n])
	e.output.push(u)
	return u
}

func (b *bank) play(inputs [][]float64, n int) float64 {
	u := 0.0
	for i := range b.branches {
		branch := &b.branches[i]
		branch.input.push(inputs[i][n])
		u += branch.apply(&branch.input)
	}
	return u
}

// estimateReal returns the real sound expected inside, given the external microphone's next sample.
func (e *ear) estimateReal(external float64) float64 {
	if e.settings.Removal == NoRemoval {
		return 0
	}
	e.passage.push(external)
	return e.passage.apply(&e.passage.reference)
}

// learn adapts to the sample played age samples before the newest, given what the internal
// microphone heard of it less the estimate of the real sound. It returns the error
// (equation 25).
//
// With a = whitener∗h_hp∗x and b = whitener∗h_hp∗h_ext∗x, the updates are
//
//	w1 += μ·g·a/(‖a‖² + ε),  w2 += μ·g·b/(‖b‖² + ε)
//
// As published, g is the error. Compensation swaps the output that was played for the one
// that the current weights would give: g = whitener∗(error + h_hp∗u) − w1·a − w2·b.
func (e *ear) learn(heard float64, age int) float64 {
	target := e.target.at(age)
	e.headphone.push(e.output.at(age))
	expected := e.headphone.apply(&e.headphone.reference)
	residual, unexplained := target-heard, heard-expected
	e.watch(target, residual, target-expected)

	for i := range e.banks {
		e.filterReferences(&e.banks[i], age)
	}
	g := residual
	if e.compensated {
		e.errors.push(residual + expected)
		g = e.whiten(&e.errors, 0) - e.banks[0].predict() - e.banks[1].predict()
	}
	if e.held || e.diverged {
		g, residual, unexplained = 0, 0, 0
	}
	if e.guarded {
		e.learnPaths(unexplained)
	} else if e.settings.Removal == Online {
		e.passage.update(-e.settings.RealStepSize * residual / (e.passage.energy + epsilon))
	}
	for i := range e.banks {
		e.banks[i].update(e.settings.StepSize*g, float64(e.disturbance)/tolerableDisturbance)
	}
	return target - heard
}

// learnPaths adapts h_hp and wr to the sound that they left unexplained. That sound's power
// joins each normalisation, so a filter rests while its own input is too quiet to be the cause.
func (e *ear) learnPaths(unexplained float64) {
	e.disturbance.add(unexplained, fast)
	floor := func(f *filter) float64 { return epsilon + float64(len(f.weights))*float64(e.disturbance) }
	e.headphone.update(trackingStep * unexplained / (e.headphone.energy + floor(&e.headphone)/e.headphoneEnergy))
	if e.settings.Removal == Online {
		e.passage.update(e.settings.RealStepSize * unexplained / (e.passage.energy + floor(&e.passage)/4))
	}
}

func (e *ear) filterReferences(b *bank, age int) {
	for i := range b.branches {
		branch := &b.branches[i]
		branch.whitened.push(e.whiten(&branch.input, age))
		branch.push(e.headphone.apply(&branch.whitened))
	}
}

func (e *ear) whiten(h *history, age int) float64 {
	if len(e.whitener) == 1 {
		return h.at(age)
	}
	return simd.Dot(e.whitener, h.window(len(e.whitener), age))
}

// predict returns what the current weights would have brought to the ear.
func (b *bank) predict() float64 {
	y := 0.0
	for i := range b.branches {
		y += b.branches[i].apply(&b.branches[i].reference)
	}
	return y
}

// update takes a step of step/(‖reference‖² + ε), in which the references count as at least
// those of a target with the power floor.
func (b *bank) update(step, floor float64) {
	energy := b.epsilon + floor*b.energyPerPower
	for i := range b.branches {
		energy += b.branches[i].energy
	}
	for i := range b.branches {
		b.branches[i].update(step / energy)
	}
}

// watch latches divergence. The input's power stands in for the target's while the target
// is quiet only because it is late, or has a notch where the input's energy lies.
func (e *ear) watch(target, residual, miss float64) {
	e.targetPower.add(target, slow)
	e.errorPower.add(residual, slow)
	e.missPower.add(miss, slow)
	limit := divergedRatio*max(e.targetPower, e.inputPower*power(e.targetGain)) + 1e-12
	if !(e.missPower <= limit) {
		e.diverged = true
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
