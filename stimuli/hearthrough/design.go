package hearthrough

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Method is a way to design the filter.
type Method string

// The methods, from the crudest to the flattest.
const (
	// Unequalised passes the microphone on at unit level.
	Unequalised Method = "unequalised"
	// Classic is an Equaliser.
	Classic Method = "classic"
	// Naive plays 1 − Isolation, which would be exact without latency.
	Naive Method = "naive"
	// Hankel continues the leak as the all-pass of least order. The leak dictates its gain.
	Hankel Method = "hankel"
	// Schur continues the leak as an all-pass of unit gain.
	Schur Method = "schur"
	// Refined optimises the Schur design's taps, to mend what truncation and the driver's phase spoil.
	Refined Method = "refined"
)

const maxTaps = 1 << 16

// Settings describe a design. Start from DefaultSettings.
type Settings struct {
	Method Method
	Taps   int
	// FadeTaps is how many of the last taps a raised cosine fades out.
	FadeTaps int
	// KeepLeak stops the all-pass designs from cancelling the leak that arrives after the latency.
	KeepLeak bool
	// LPCOrder is the order of the linear prediction that inverts driver and microphone.
	// Zero means half the taps, up to 1024.
	LPCOrder int
	// NotchFloorDB limits that inversion: what lies deeper, relative to the mean magnitude
	// from 200 Hz to 2 kHz, is not restored.
	NotchFloorDB float64
	// Equaliser sets the Classic method's knobs. If it is nil they are tuned to the headset.
	Equaliser *Equaliser
}

// DefaultSettings is the Schur design with the thesis's length and notch floor.
func DefaultSettings() Settings { return Settings{Method: Schur, Taps: 480, NotchFloorDB: -28} }

func (s Settings) check() error {
	switch {
	case !slices.Contains([]Method{Unequalised, Classic, Naive, Hankel, Schur, Refined}, s.Method):
		return fmt.Errorf("there is no hear-through method %q\n  fix: use schur, refined, hankel, naive, classic or unequalised", s.Method)
	case s.Taps < 1 || s.Taps > maxTaps:
		return fmt.Errorf("a filter of %d taps is out of range\n  fix: give 1 to %d", s.Taps, maxTaps)
	case s.FadeTaps < 0 || s.FadeTaps > s.Taps:
		return fmt.Errorf("a fade of %d taps does not fit the filter\n  fix: give 0 to %d", s.FadeTaps, s.Taps)
	case s.LPCOrder < 0 || s.LPCOrder >= s.Taps:
		return fmt.Errorf("an inverse of order %d does not fit the filter\n  fix: give 0 to %d", s.LPCOrder, s.Taps-1)
	case !(s.NotchFloorDB >= -120 && s.NotchFloorDB <= 0):
		return fmt.Errorf("a notch floor of %g dB is out of range\n  fix: give -120 to 0", s.NotchFloorDB)
	}
	return nil
}

// Result is a finished design.
type Result struct {
	// Filter has a channel for each ear. It follows the latency, which it does not contain.
	Filter audio.Signal
	Ears   []Ear
}

// Ear holds what the design found for one channel.
type Ear struct {
	// Method is the one asked for, except that Schur gives way to Refined when the leak's
	// start is too strong for any all-pass of unit gain to begin with it.
	Method Method
	// Gain is the linear magnitude aimed at: |μ| for Hankel, otherwise 1.
	Gain float64
	// PathDelaySamples is the delay found in driver and microphone.
	PathDelaySamples int
	// Equaliser holds the Classic method's knobs, and Sections its filter in recursive form.
	Equaliser *Equaliser
	Sections  dsp.SOS
}

// Design makes the hear-through filter for a headset.
func Design(h Headset, s Settings) (Result, error) {
	if err := s.check(); err != nil {
		return Result{}, err
	}
	if s.LPCOrder == 0 {
		s.LPCOrder = min(s.Taps/2, 1024)
	}
	ears, err := h.ears(1)
	if err != nil {
		return Result{}, err
	}
	result := Result{Filter: audio.Signal{RateHz: h.Isolation.RateHz}}
	for _, e := range ears {
		inverse, err := e.invert(s.LPCOrder, s.NotchFloorDB)
		if err != nil {
			return Result{}, err
		}
		d := designer{e, s, inverse, Ear{Method: s.Method, Gain: 1, PathDelaySamples: inverse.delay}}
		filter, err := d.filter()
		if err != nil {
			return Result{}, err
		}
		if energy := dsp.Energy(filter); math.IsNaN(energy) || math.IsInf(energy, 0) {
			return Result{}, fmt.Errorf("the %s design is unstable for this headset\n  fix: check the responses, or use another method", s.Method)
		}
		dsp.Fade(filter, 0, s.FadeTaps)
		result.Filter.Channels, result.Ears = append(result.Filter.Channels, filter), append(result.Ears, d.found)
	}
	return result, nil
}

// designer designs for one ear.
type designer struct {
	ear
	Settings
	inverse inverse
	found   Ear
}

func (d *designer) filter() ([]float64, error) {
	switch d.Method {
	case Unequalised:
		return window([]float64{1 / d.inverse.level}, 0, d.Taps), nil
	case Classic:
		return d.classic()
	case Naive:
		complement := impulse(d.Taps)
		floats.Sub(complement, window(d.leak, 0, d.Taps))
		return d.equalised(complement), nil
	case Hankel:
		return d.hankel()
	default:
		return d.schur(), nil
	}
}

// head is the part of the leak that arrives before the driver can sound.
func (d *designer) head() []float64 { return window(d.leak, 0, d.latency+d.inverse.delay) }

// equalised divides by the electrical path, as in the thesis's equation (15).
func (d *designer) equalised(tail []float64) []float64 {
	return dsp.Convolve(tail, d.inverse.filter)[:d.Taps]
}

// completing returns the filter that turns the leak into allPass, given as the head and Taps more samples.
func (d *designer) completing(allPass []float64) []float64 {
	start := len(allPass) - d.Taps
	if !d.KeepLeak {
		floats.Sub(allPass[start:], window(d.leak, start, d.Taps))
	}
	return d.equalised(allPass[start:])
}

func (d *designer) hankel() ([]float64, error) {
	mu, a, err := hankelEigen(d.head())
	if err != nil {
		return nil, err
	}
	d.found.Gain = math.Abs(mu)
	return d.completing(hankelResponse(mu, a, len(a)+d.Taps)), nil
}

// schur tries both all-passes of least order, since one often dies away much sooner than the other.
func (d *designer) schur() []float64 {
	reflections, exact := nearestReflections(d.head())
	if !exact {
		d.found.Method = Refined
	}
	var best []float64
	var bestDB float64
	for _, end := range []float64{1, -1} {
		filter := d.completing(latticeResponse(reflections, end, len(reflections)+d.Taps))
		if d.found.Method == Refined {
			filter = d.refine(filter, d.inverse.floor)
		}
		if db := MeasureFlatness(d.response(filter), d.rateHz).RMSDB; best == nil || db < bestDB-1e-6 {
			best, bestDB = filter, db
		}
	}
	return best
}

func (d *designer) classic() ([]float64, error) {
	if d.found.Equaliser = d.Equaliser; d.Equaliser == nil {
		d.found.Equaliser = new(d.tune(d.inverse.level))
	}
	sections, err := d.found.Equaliser.Sections(d.rateHz)
	if err != nil {
		return nil, err
	}
	amplify(sections, 1/d.inverse.level)
	d.found.Sections = sections
	return sections.Filter(impulse(d.Taps)), nil
}
