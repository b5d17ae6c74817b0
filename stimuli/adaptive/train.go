package adaptive

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

const (
	noiseRMS    = 0.1
	maxSeconds  = 120
	checkpoints = 50
	// averaged is how many of the last checkpoints make up the mean filter.
	averaged = 10
)

// Training describes a simulated headset without microphone noise, and what is played over it.
type Training struct {
	Headphone audio.Signal
	// Sources holds the one virtual source, or the virtual loudspeakers of an array.
	Sources []Source
	// Feeds holds, for an array, the filter from the signal to each loudspeaker. The result's
	// filter and target are then those of the whole array.
	Feeds [][]float64

	Seconds float64
	// Seed chooses the white Gaussian noise to train on, whose RMS is 0.1.
	Seed uint64
	// Noise replaces that noise: channel 0 for the virtual source, channel 1 for the real one.
	Noise audio.Signal

	// Real is a source in the room that plays throughout, RealLevelDB above the virtual one.
	Real        *Source
	RealLevelDB float64
	// Reseated replaces the headphone's response half-way through, unknown to the equaliser.
	Reseated audio.Signal
}

// Train adapts from zero weights, sample by sample, and returns the filter that it reaches.
//
// The weights never quite come to rest, so the guarded Whitened variant returns their mean over
// the last fifth of the time instead, if its residual is lower.
//
// If an ear diverges, the error wraps [ErrDiverged] and the result holds only ConvergenceSeconds and
// ConvergenceDB. Divergence is running away, or ending worse than silence or
// well above the best residual so far.
func Train(t Training, s Settings) (Result, error) {
	if t.Real == nil && s.Removal == Online {
		s.Removal = NoRemoval
	}
	s, err := s.resolve(t.Headphone, t.Sources)
	if err != nil {
		return Result{}, err
	}
	if err := t.check(); err != nil {
		return Result{}, err
	}
	t.Sources = s.align(t.Headphone, t.Sources)
	var result Result
	var failure error
	for c := range t.Headphone.Channels {
		sim, err := newSimulation(c, t, s)
		if err != nil {
			return Result{}, err
		}
		times, curve := sim.run()
		result.ConvergenceSeconds, result.ConvergenceDB = times, append(result.ConvergenceDB, curve)
		result.add(t.Headphone.RateHz, sim.settled(), sim.response, sim.worn)
		if failure == nil {
			failure = sim.verdict(c, curve)
		}
	}
	if failure != nil {
		return Result{ConvergenceSeconds: result.ConvergenceSeconds, ConvergenceDB: result.ConvergenceDB}, failure
	}
	return result, nil
}

func (t Training) frames() int { return int(math.Round(t.Seconds * float64(t.Headphone.RateHz))) }

func (t Training) check() error {
	if !(t.Seconds <= maxSeconds) || !(t.Seconds > 0) || t.frames() < checkpoints {
		return fmt.Errorf("cannot train for %g seconds\n  fix: give a time from 0.01 to %d seconds, such as 1", t.Seconds, maxSeconds)
	}
	if len(t.Feeds) != len(t.Sources) && (len(t.Feeds) > 0 || len(t.Sources) > 1) {
		return fmt.Errorf("there are %d feeds for %d loudspeakers\n  fix: give one for each", len(t.Feeds), len(t.Sources))
	}
	if t.Reseated.Channels != nil {
		if err := checkResponse("reseated headphone", t.Reseated, t.Headphone); err != nil {
			return err
		}
	}
	if t.Real != nil {
		if !(math.Abs(t.RealLevelDB) <= 100) {
			return fmt.Errorf("the real source's level is %g dB\n  fix: give a level from -100 to 100", t.RealLevelDB)
		}
		if err := t.Real.check("real source's", t.Headphone); err != nil {
			return err
		}
	}
	return t.checkNoise()
}

func (t Training) checkNoise() error {
	if t.Noise.Channels == nil {
		return nil
	}
	channels := 1
	if t.Real != nil {
		channels = 2
	}
	switch {
	case t.Noise.RateHz != t.Headphone.RateHz:
		return fmt.Errorf("the training noise is at %d Hz but the headphone response is at %d Hz\n  fix: convert them to one rate, with auricle convert --rate",
			t.Noise.RateHz, t.Headphone.RateHz)
	case t.Noise.Frames() < t.frames():
		return fmt.Errorf("the training noise lasts %.3g s, not %g s\n  fix: train for less time, or give a longer noise", t.Noise.Seconds(), t.Seconds)
	case len(t.Noise.Channels) < channels:
		return fmt.Errorf("the training noise has no second channel for the real source\n  fix: give two independent channels")
	}
	for c, channel := range t.Noise.Channels[:channels] {
		if energy := dsp.Energy(channel[:t.frames()]); energy == 0 || !isFinite(energy) {
			return fmt.Errorf("channel %d of the training noise is silent or not finite\n  fix: give a broadband noise", c+1)
		}
	}
	return nil
}

// noise returns the virtual source's signal for channel 0, and the real one's for channel 1.
func (t Training) noise(channel int) []float64 {
	if t.Noise.Channels != nil {
		return t.Noise.Channels[channel][:t.frames()]
	}
	return dsp.Convolve(dsp.WhiteNoise(t.frames(), 2*t.Seed+uint64(channel)), []float64{noiseRMS})
}

// simulation is one ear in a simulated headset. The signals that do not depend on the
// weights are computed beforehand.
type simulation struct {
	*ear
	training Training
	feeds    [][]float64
	response []float64 // the delayed target of the whole array

	x, xExternal   [][]float64
	desired        []float64
	realIn, realEx []float64 // the real source at the two microphones

	worn, reseated []float64
	acoustics      filter // worn, with the headphone's signal as its reference
	internal       history
	frame          int
	mean           []float64 // of the filter at the last checkpoints
}

func newSimulation(c int, t Training, s Settings) (*simulation, error) {
	core, err := newEar(c, t.Headphone.Channels[c], t.Sources, s, s.realDelay())
	if err != nil {
		return nil, err
	}
	core.limit = simulatedLimit
	sim := &simulation{
		ear: core, training: t, feeds: t.Feeds, worn: t.Headphone.Channels[c], internal: newHistory(s.realDelay() + 1),
		realIn: make([]float64, t.frames()), realEx: make([]float64, t.frames()),
	}
	if t.Reseated.Channels != nil {
		sim.reseated = t.Reseated.Channels[c]
	}
	sim.acoustics = newFilter(max(len(sim.worn), len(sim.reseated)), sim.worn)
	if len(sim.feeds) == 0 {
		sim.feeds = [][]float64{{1}}
	}
	noise := t.noise(0)
	for i, source := range t.Sources {
		sim.x = append(sim.x, dsp.Convolve(noise, sim.feeds[i]))
		if s.usesW2() {
			sim.xExternal = append(sim.xExternal, dsp.Convolve(sim.x[i], source.External.Channels[c]))
		}
		sim.response = addTo(sim.response, dsp.Convolve(sim.feeds[i], source.Internal.Channels[c]))
	}
	sim.response = delayed(sim.response, s.DelaySamples)
	sim.desired = dsp.Convolve(noise, sim.response)
	if t.Real != nil {
		sound := dsp.Convolve(t.noise(1), []float64{dsp.Gain(t.RealLevelDB)})
		sim.realIn = dsp.Convolve(sound, t.Real.Internal.Channels[c])
		sim.realEx = dsp.Convolve(sound, t.Real.External.Channels[c])
	}
	return sim, nil
}

// step plays and hears one sample, and returns the error that the ear learnt from.
func (sim *simulation) step() float64 {
	n, lag := sim.frame, sim.internal.size-1
	sim.frame++
	sim.acoustics.reference.push(sim.play(sim.x, sim.xExternal, sim.desired, n))
	sim.internal.push(sim.acoustics.apply(&sim.acoustics.reference) + sim.realIn[n])
	estimate := sim.estimateReal(sim.realEx[n])
	if n < lag {
		return 0
	}
	residual := sim.hear(0, sim.internal.at(lag)-estimate, lag)
	sim.adapt(0)
	return residual
}

// run trains to the end, and returns the residual at evenly spaced times. It is NaN from
// where the ear fell silent.
func (sim *simulation) run() (timesS, curve []float64) {
	for i := range checkpoints + 1 {
		for end := sim.training.frames() * i / checkpoints; sim.frame < end && !sim.diverged; {
			sim.step()
		}
		residual := math.NaN()
		if !sim.diverged {
			w := sim.filter()
			residual = sim.residual(w)
			if i > checkpoints-averaged {
				floats.Scale(1.0/averaged, w)
				sim.mean = addTo(sim.mean, w)
			}
		}
		timesS, curve = append(timesS, sim.training.Seconds*float64(i)/checkpoints), append(curve, residual)
		if i == checkpoints/2 && sim.reseated != nil {
			sim.worn = sim.reseated
			sim.acoustics.load(sim.worn)
		}
	}
	return timesS, curve
}

func (sim *simulation) residual(w []float64) float64 {
	return measure.ResidualDB(sim.response, dsp.Convolve(w, sim.worn))
}

func (sim *simulation) settled() []float64 {
	last := sim.filter()
	if sim.guarded && sim.residual(sim.mean) < sim.residual(last) {
		return sim.mean
	}
	return last
}

func (sim *simulation) filter() []float64 {
	var w []float64
	for i, feed := range sim.feeds {
		w = addTo(w, dsp.Convolve(feed, sim.equivalent(i)))
	}
	return w
}

// verdict returns an error if channel c diverged. A slow divergence shows as a residual that
// has climbed back from its best; real sound makes it wander more without being unstable.
func (sim *simulation) verdict(c int, curve []float64) error {
	if sim.reseated != nil {
		curve = curve[checkpoints/2+1:]
	}
	const negligibleDB = -40
	best, last, allowedRiseDB := slices.Min(curve), curve[len(curve)-1], 3.0
	if sim.training.Real != nil {
		allowedRiseDB = 10
	}
	var symptom string
	switch {
	case sim.diverged || !isFinite(last):
		symptom = fmt.Sprintf("ran away after %.2f s", float64(sim.frame)/float64(sim.training.Headphone.RateHz))
	case last > 0 || !sim.guarded && last > max(best+allowedRiseDB, negligibleDB):
		symptom = fmt.Sprintf("rose from %.1f dB to %+.1f dB", best, last)
	default:
		return nil
	}
	place := fmt.Sprintf("channel %d", c+1)
	if len(sim.training.Headphone.Channels) == 2 {
		place = [...]string{"left ear", "right ear"}[c]
	}
	return fmt.Errorf("%s variant, %s: the residual %s: %w", sim.settings.Variant, place, symptom, ErrDiverged)
}
