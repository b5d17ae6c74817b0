// Package adaptive equalises a headset from its own microphones, so that a virtual source
// reaches the ear as a real one would. The headphone plays
//
//	u = w1∗x + w2∗h_ext∗x
//
// and filtered-x normalised LMS (FxNLMS) adapts w1 and w2 until h_hp∗u matches h_int∗x,
// delayed. Here x is the source's signal, h_int and h_ext are its responses at the
// microphones inside and outside the headset, and h_hp is the headphone's response inside.
//
// [Equaliser] runs block by block against real microphones. [Train] runs the same code
// against a simulated headset, and [LeastSquares] gives the filter that it tends to.
//
// Reference: Ranjan and Gan (2015), "Natural listening over headphones in augmented
// reality using adaptive filtering techniques", IEEE/ACM TASLP 23(11).
package adaptive

import (
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Variant names an adaptation algorithm.
type Variant string

// The first three variants are as published.
const (
	// Conventional adapts w1 alone (equation 2).
	Conventional Variant = "conventional"
	// Modified adapts w2 alone (equation 8).
	Modified Variant = "modified"
	// Hybrid adapts both (equations 15 and 16). It can diverge on a resonant headphone.
	Hybrid Variant = "hybrid"
	// Compensated is Hybrid with the error recomputed for the current weights, which
	// takes the delay of the headphone and the sound card out of the loop.
	Compensated Variant = "compensated"
	// Whitened is Compensated with the headphone's colouration removed from the references
	// and the error, so that all frequencies converge alike. It is the default.
	Whitened Variant = "whitened"
)

// Removal says how real sound is kept out of the adaptation.
type Removal string

// The estimate of the real sound inside is the external microphone through a filter, wr.
const (
	// Online adapts wr (equation 30, normalised).
	Online Removal = "online"
	// Offline uses Settings.Passage as wr (equation 24).
	Offline Removal = "offline"
	// NoRemoval ignores the external microphone.
	NoRemoval Removal = "none"
)

// Settings choose the algorithm. Start from [DefaultSettings].
type Settings struct {
	Variant Variant
	// Taps is the length of w1. Zero means 1024, or more if the targets need it.
	Taps int
	// ExternalTaps is the length of w2.
	ExternalTaps int
	// DelaySamples delays the target, which leaves room for the headphone's inverse.
	DelaySamples int
	// StepSize is μ, above 0 and below 2.
	StepSize float64
	// Unguarded turns off the safeguards of the Whitened variant: it tracks the headphone's
	// response, and takes smaller steps on a dull signal or amid sound that it cannot explain.
	Unguarded bool

	Removal Removal
	// RealTaps is the length of wr, and RealStepSize its μ.
	RealTaps     int
	RealStepSize float64
	// RealDelaySamples holds back the internal microphone and the target, since the
	// outside-to-inside response need not be causal. It does not delay the output.
	RealDelaySamples int
	// Passage is wr for Offline removal, from [AveragePassage].
	Passage audio.Signal
}

// DefaultSettings returns the Whitened variant with the paper's lengths and step size.
func DefaultSettings() Settings {
	return Settings{
		Variant: Whitened, ExternalTaps: 256, DelaySamples: 32, StepSize: 0.1,
		Removal: Online, RealTaps: 256, RealStepSize: 0.1, RealDelaySamples: 32,
	}
}

// Source holds the responses from one position to the headset's microphones, with one
// channel for each ear.
type Source struct {
	// Internal is the response at the ear. For a virtual source it is the target.
	Internal audio.Signal
	// External is the response outside the shell. The Conventional variant needs none.
	External audio.Signal
}

const maxTaps = 1 << 16

func (s Settings) usesW1() bool  { return s.Variant != Modified }
func (s Settings) usesW2() bool  { return s.Variant != Conventional }
func (s Settings) guarded() bool { return s.Variant == Whitened && !s.Unguarded }

func (s Settings) check() error {
	if !slices.Contains([]Variant{Conventional, Modified, Hybrid, Compensated, Whitened}, s.Variant) {
		return fmt.Errorf("there is no variant %q\n  fix: use whitened, compensated, hybrid, modified or conventional", s.Variant)
	}
	if !slices.Contains([]Removal{Online, Offline, NoRemoval}, s.Removal) {
		return fmt.Errorf("there is no removal %q\n  fix: use online, offline or none", s.Removal)
	}
	for _, count := range []struct {
		name         string
		value, least int
	}{
		{"the number of taps", s.Taps, 0},
		{"the number of external taps", s.ExternalTaps, 1},
		{"the number of taps for real sound", s.RealTaps, 1},
		{"the delay in samples", s.DelaySamples, 0},
		{"the delay for real sound", s.RealDelaySamples, 0},
	} {
		if count.value < count.least || count.value > maxTaps {
			return fmt.Errorf("%s is %d\n  fix: give a number from %d to %d", count.name, count.value, count.least, maxTaps)
		}
	}
	for _, step := range []float64{s.StepSize, s.RealStepSize} {
		if !(step > 0 && step < 2) {
			return fmt.Errorf("a step size of %g cannot converge\n  fix: give one above 0 and below 2, such as 0.1", step)
		}
	}
	return nil
}

// resolve checks the settings against the responses and fills in the number of taps.
func (s Settings) resolve(headphone audio.Signal, sources []Source) (Settings, error) {
	if err := s.check(); err != nil {
		return s, err
	}
	if err := checkResponse("headphone", headphone, headphone); err != nil {
		return s, err
	}
	if len(sources) == 0 {
		return s, fmt.Errorf("there is no virtual source\n  fix: give at least one target response")
	}
	needed := 0
	for _, source := range sources {
		if err := checkResponse("target", source.Internal, headphone); err != nil {
			return s, err
		}
		if s.usesW2() {
			if err := checkResponse("external", source.External, headphone); err != nil {
				return s, err
			}
		}
		for _, channel := range source.Internal.Channels {
			needed = max(needed, s.DelaySamples+decayLength(channel, -40))
		}
	}
	if s.Taps == 0 {
		s.Taps = min(max(1024, (needed+255)/256*256), maxTaps)
	}
	if s.usesW1() && s.DelaySamples >= s.Taps {
		return s, fmt.Errorf("a delay of %d samples does not fit in %d taps\n  fix: shorten the delay or ask for more taps", s.DelaySamples, s.Taps)
	}
	if s.Removal == Offline {
		return s, checkResponse("averaged outside-to-inside", s.Passage, headphone)
	}
	return s, nil
}

// align delays the external responses if the target's delay would otherwise put the filter
// that w2 has to learn beyond the middle of its taps.
func (s Settings) align(headphone audio.Signal, sources []Source) []Source {
	onset := 0
	for _, h := range headphone.Channels {
		onset = max(onset, decayLength(h, -1))
	}
	wait := max(0, s.DelaySamples-onset-s.ExternalTaps/2)
	sources = slices.Clone(sources)
	for i, source := range sources {
		sources[i].External = source.External.Map(func(h []float64) []float64 { return delayed(h, wait) })
	}
	return sources
}

// checkResponse refuses a response that is unusable, or unlike the headphone's in rate or channels.
func checkResponse(name string, response, headphone audio.Signal) error {
	switch {
	case response.Frames() == 0:
		return fmt.Errorf("the %s response is missing or empty\n  fix: give an impulse response with one channel for each ear", name)
	case response.RateHz != headphone.RateHz:
		return fmt.Errorf("the %s response is at %d Hz but the headphone's is at %d Hz\n  fix: convert them to one rate, with auricle convert --rate HZ --impulse-response",
			name, response.RateHz, headphone.RateHz)
	case len(response.Channels) != len(headphone.Channels):
		return fmt.Errorf("the %s response has %d channel(s) but the headphone's has %d\n  fix: give every response one channel for each ear",
			name, len(response.Channels), len(headphone.Channels))
	}
	if err := response.CheckResponse(); err != nil {
		return fmt.Errorf("the %s response: %w", name, err)
	}
	return nil
}

// decayLength is the number of samples after which the rest of h holds no more than
// levelDB of its energy.
func decayLength(h []float64, levelDB float64) int {
	allowed := dsp.Energy(h) * math.Pow(10, levelDB/10)
	for n := len(h); n > 1; n-- {
		if allowed -= h[n-1] * h[n-1]; allowed < 0 {
			return n
		}
	}
	return 1
}

// delayed returns h after the given number of zeros.
func delayed(h []float64, samples int) []float64 {
	return append(make([]float64, samples, samples+len(h)), h...)
}

// addTo returns sum + x, lengthening sum if x is longer.
func addTo(sum, x []float64) []float64 {
	sum = append(sum, make([]float64, max(0, len(x)-len(sum)))...)
	for i, v := range x {
		sum[i] += v
	}
	return sum
}
