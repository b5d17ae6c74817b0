package parametric

import (
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/firfit"
)

// The paper's filter length, and the time that a filter is given to invert the headphone, at 44.1 kHz.
const (
	DefaultTaps         = 350
	DefaultDelaySamples = 44
)

const maxDelaySamples = 1 << 14

// Headset holds a listener's responses, which share one time origin.
type Headset struct {
	// For each direction: to the open ear, to the outside microphones, and to the ear through the shell.
	Open, External, Leak Set
	// Headphone leads from each driver to its ear.
	Headphone audio.Signal
	// LatencySamples is the delay of the converters and the processor.
	LatencySamples int
}

func (h Headset) check() error {
	sets := []Set{h.Open, h.External, h.Leak}
	for i, name := range []string{"open ear's responses", "outside microphone's responses", "leak's responses"} {
		if err := sets[i].check(name); err != nil {
			return err
		}
		if err := checkEars("the "+name, sets[i][0].Signal, h.Open.rateHz()); err != nil {
			return err
		}
		if !slices.EqualFunc(sets[i], h.Open, func(a, b Entry) bool { return apartDeg(a.AzimuthDeg, b.AzimuthDeg) < 1e-6 }) {
			return fmt.Errorf("the %s (%d directions) are not for the open ear's %d directions\n  fix: give the same directions for all", name, len(sets[i]), len(h.Open))
		}
	}
	if h.LatencySamples < 0 || h.LatencySamples > maxDelaySamples {
		return fmt.Errorf("a latency of %d samples is out of range\n  fix: give 0 to %d", h.LatencySamples, maxDelaySamples)
	}
	return checkEars("the headphone's response", h.Headphone, h.Open.rateHz())
}

// Ideal designs a filter w for each direction, as the least-squares fit
//
//	z^(−latency)·External·w·Headphone ≈ z^(−latency−delay)·Open − Leak
func (h Headset) Ideal(taps, delaySamples int) (Set, error) {
	const ridge = 1e-5 // leaves alone what the path passes 50 dB down
	if err := h.check(); err != nil {
		return nil, err
	}
	if limit := newGrid(h.Open.rateHz()).maxTaps(); taps < 1 || taps > limit || delaySamples < 0 || delaySamples >= taps {
		return nil, fmt.Errorf("%d taps with a delay of %d samples are out of range\n  fix: give 1 to %d taps, and a delay from 0 that is shorter", taps, delaySamples, limit)
	}
	filters := make(Set, len(h.Open))
	for i, open := range h.Open {
		filters[i] = Entry{open.AzimuthDeg, audio.Signal{RateHz: open.Signal.RateHz}}
		for c, wanted := range open.Signal.Channels {
			// Time starts when the latency is over: the leak before that is out of reach.
			leak := h.Leak[i].Signal.Channels[c]
			target := mix(mix(nil, wanted, delaySamples, 1), leak[min(h.LatencySamples, len(leak)):], 0, -1)
			path := dsp.Convolve(h.External[i].Signal.Channels[c], h.Headphone.Channels[c])
			w, err := firfit.Fit(taps, ridge, firfit.Pair{Path: path, Target: target})
			if err != nil {
				return nil, err
			}
			filters[i].Signal.Channels = append(filters[i].Signal.Channels, w)
		}
	}
	return filters, nil
}

// maxTaps is the longest filter that fits in a frame's zero padding.
func (g grid) maxTaps() int { return g.size - 2*g.hop + 1 }

// mix adds gain·x to sum from sample start on, and lengthens sum if it must.
func mix(sum, x []float64, start int, gain float64) []float64 {
	sum = append(sum, make([]float64, max(0, start+len(x)-len(sum)))...)
	floats.AddScaled(sum[start:][:len(x)], gain, x)
	return sum
}

// Grouped replaces each of the filters of [Headset.Ideal] by the mean of its zone: frontal up to 60° from
// the front, lateral from there up to 120°, and rear.
func (s Set) Grouped() (Set, error) {
	return s.means(func(azimuthDeg float64) int {
		switch off := apartDeg(azimuthDeg, 0); {
		case off <= 60:
			return 0
		case off <= 120:
			return 1
		default:
			return 2
		}
	})
}

// Averaged replaces each of the filters of [Headset.Ideal] by the mean of them all.
func (s Set) Averaged() (Set, error) { return s.means(func(float64) int { return 0 }) }

func (s Set) means(zoneOf func(azimuthDeg float64) int) (Set, error) {
	if err := s.check("filters"); err != nil {
		return nil, err
	}
	zones := map[int]Set{}
	for _, entry := range s {
		zone := zoneOf(entry.AzimuthDeg)
		zones[zone] = append(zones[zone], entry)
	}
	means := map[int]audio.Signal{}
	for zone, members := range zones {
		means[zone] = audio.Signal{RateHz: s.rateHz(), Channels: [][]float64{members.mean(0), members.mean(1)}}
	}
	out := make(Set, len(s))
	for i, entry := range s {
		out[i] = Entry{entry.AzimuthDeg, means[zoneOf(entry.AzimuthDeg)]}
	}
	return out, nil
}

// mean returns a filter with the mean magnitude of one channel's filters, and about the phase of
// their sum. The mean of their taps would lose treble, where their phases differ. Imposing the
// magnitude lengthens the response, so that and cutting it back are repeated until they agree.
func (s Set) mean(channel int) []float64 {
	const rounds = 20
	taps := s.frames()
	size := dsp.NextPowerOfTwo(4 * taps)
	var filter []float64
	magnitudes := make([]float64, size/2+1)
	for _, entry := range s {
		w := entry.Signal.Channels[channel]
		filter = mix(filter, w, 0, 1)
		floats.AddScaled(magnitudes, 1/float64(len(s)), dsp.NewSpectrum(w, s.rateHz(), size).Magnitudes())
	}
	for range rounds {
		spectrum := dsp.NewSpectrum(filter, s.rateHz(), size)
		for k, bin := range spectrum.Bins {
			spectrum.Bins[k] = scaled(bin, magnitudes[k]/(cmplx.Abs(bin)+1e-30))
		}
		filter = spectrum.Samples()[:taps]
	}
	return filter
}
