package parametric

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Source is a mono sound at the headset's rate. It comes from the measured direction nearest to its azimuth.
type Source struct {
	Signal     audio.Signal
	AzimuthDeg float64
}

func (s Source) check(rateHz int) error {
	if n := len(s.Signal.Channels); n != 1 || s.Signal.RateHz != rateHz {
		return fmt.Errorf("it has %d channel(s) at %d Hz\n  fix: give a mono sound at %d Hz", n, s.Signal.RateHz, rateHz)
	}
	if math.IsNaN(s.AzimuthDeg) || math.IsInf(s.AzimuthDeg, 0) {
		return fmt.Errorf("an azimuth of %g is not a direction\n  fix: give degrees, counter-clockwise from the front", s.AzimuthDeg)
	}
	return s.Signal.Check()
}

// Scene is what arrives from some sources: at the open ear, at the outside microphones,
// and at the ear under the passive headset.
type Scene struct {
	Open, External, Leak audio.Signal
}

// Capture simulates the sources.
func (h Headset) Capture(sources ...Source) (Scene, error) {
	if err := h.check(); err != nil {
		return Scene{}, err
	}
	if len(sources) == 0 {
		return Scene{}, errors.New("the scene has no sound in it\n  fix: give at least one source")
	}
	for i, source := range sources {
		if err := source.check(h.Open.rateHz()); err != nil {
			return Scene{}, fmt.Errorf("source %d: %w", i+1, err)
		}
	}
	return Scene{h.Open.capture(sources...), h.External.capture(sources...), h.Leak.capture(sources...)}, nil
}

func (s Set) capture(sources ...Source) audio.Signal {
	out := audio.New(s.rateHz(), 2, 0)
	for _, source := range sources {
		for c, response := range s.Nearest(source.AzimuthDeg).Signal.Channels {
			out.Channels[c] = mix(out.Channels[c], dsp.Convolve(source.Signal.Channels[0], response), 0, 1)
		}
	}
	return out
}

// Hear returns what the ear gets from a captured scene: the leak, plus the outside microphones
// through an unused Processor and the headphone. The processor's own latency is taken out, as the
// paper does; the headset's stays in.
func (h Headset) Hear(scene Scene, p *Processor) (audio.Signal, error) {
	if err := h.check(); err != nil {
		return audio.Signal{}, err
	}
	for _, s := range []audio.Signal{scene.External, scene.Leak} {
		if len(s.Channels) != 2 || s.RateHz != p.framer.rateHz {
			return audio.Signal{}, fmt.Errorf("the scene has %d channel(s) at %d Hz but the processor takes 2 at %d Hz\n  fix: capture it with the headset that the filters are for",
				len(s.Channels), s.RateHz, p.framer.rateHz)
		}
		if err := s.Check(); err != nil {
			return audio.Signal{}, fmt.Errorf("the scene: %w", err)
		}
	}
	frames := scene.External.Frames() + p.taps - 1
	drive := audio.New(p.framer.rateHz, 2, frames+p.latency)
	if err := checkEars("the headphone's response", h.Headphone, drive.RateHz); err != nil {
		return audio.Signal{}, err
	}
	for c, channel := range scene.External.Channels {
		copy(drive.Channels[c], channel)
	}
	p.Process(drive.Channels, drive.Channels)
	for c, channel := range drive.Channels {
		played := dsp.Convolve(channel[p.latency:], h.Headphone.Channels[c])
		drive.Channels[c] = mix(slices.Clone(scene.Leak.Channels[c]), played, h.LatencySamples, 1)
	}
	return drive, nil
}
