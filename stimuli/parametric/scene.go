package parametric

import (
	"errors"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Source is a sound at the headset's rate. It comes from the measured direction nearest to its azimuth.
type Source struct {
	Samples    []float64
	AzimuthDeg float64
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
	if !slices.ContainsFunc(sources, func(s Source) bool { return len(s.Samples) > 0 }) {
		return Scene{}, errors.New("the scene has no sound in it\n  fix: give at least one source")
	}
	return Scene{h.Open.capture(sources...), h.External.capture(sources...), h.Leak.capture(sources...)}, nil
}

func (s Set) capture(sources ...Source) audio.Signal {
	out := audio.New(s.rateHz(), 2, 0)
	for _, source := range sources {
		for c, response := range s.Nearest(source.AzimuthDeg).Signal.Channels {
			out.Channels[c] = mix(out.Channels[c], dsp.Convolve(source.Samples, response), 0, 1)
		}
	}
	return out
}

// Hear returns what the ear gets from a captured scene: the leak, plus the outside microphones
// through a new Processor and the headphone. The processor's own latency is taken out, as the
// paper does; the headset's stays in.
func (h Headset) Hear(scene Scene, p *Processor) (audio.Signal, error) {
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
