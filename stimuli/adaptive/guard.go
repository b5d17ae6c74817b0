package adaptive

const (
	// The guarded variant halves its step when unexplained sound is this fraction of the
	// target's power.
	tolerableDisturbance = 0.1
	// trackingStep is the μ of the guarded variant's headphone estimate.
	trackingStep = 0.2
	// minTrackedTaps leaves a short headphone estimate room to change.
	minTrackedTaps = 256

	// Weights of the running powers: time constants of 128 and 2048 samples.
	fast, slow = 1.0 / 128, 1.0 / 2048
	// A live ear has diverged once its error has this many times the target's power. A simulated
	// one can hurt nobody, and is left to recover from bursts.
	liveLimit, simulatedLimit = 4, 1e6
)

// restrain shortens a step that would do harm, given the whitened unexplained sound.
//
// Noise sets a floor under the normalisation. A dull signal packs the whole step into a few
// frequencies, where the weights would chase the waveform and not the target; the step is
// scaled by the signal's mean squared slope over its power, which is 2 for white noise.
func (e *ear) restrain(l lesson, noise float64, age int) lesson {
	e.noisePower.add(noise, fast)
	l.floor = float64(e.noisePower) * (1 / tolerableDisturbance)
	x := e.branches[0].input.window(2, age)
	e.levelPower.add(x[1], slow)
	e.slopePower.add(x[1]-x[0], slow)
	if e.slopePower < e.levelPower {
		l.stepSize *= float64(e.slopePower / e.levelPower)
	}
	return l
}

// learnPaths adapts h_hp and wr to the sound that they left unexplained. That sound's power
// joins each normalisation, so a filter rests while its own input is too quiet to be the cause.
func (e *ear) learnPaths(unexplained float64) {
	e.disturbance.add(unexplained, fast)
	floor := func(f *filter) float64 { return epsilon + float64(len(f.weights))*float64(e.disturbance) }
	e.headphone.update(trackingStep * unexplained / (e.headphone.energy + floor(&e.headphone)/e.headphoneEnergy))
	if e.online {
		e.passage.update(e.settings.RealStepSize * unexplained / (e.passage.energy + floor(&e.passage)/4))
	}
}

// watch latches divergence. The input's power stands in for the target's while the target
// is quiet only because it is late, or has a notch where the input's energy lies.
func (e *ear) watch(target, residual, miss float64) {
	e.targetPower.add(target, slow)
	e.errorPower.add(residual, slow)
	e.missPower.add(miss, slow)
	limit := e.limit*max(e.targetPower, e.inputPower*power(e.targetGain)) + 1e-12
	if !(e.missPower <= limit) {
		e.diverged = true
	}
}
