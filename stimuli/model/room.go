package model

import (
	"fmt"
	"math"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Microphone is the place where a room's response is taken.
type Microphone string

// The places. Internal is OpenEar through the headset's isolation. External has the head's
// shadow and the torso, but no pinna or ear canal, and hears the sound 70 µs earlier.
const (
	OpenEar  Microphone = "open"
	Internal Microphone = "internal"
	External Microphone = "external"
)

const (
	// latencyS is when the direct sound would reach the centre of the head.
	latencyS      = 1e-3
	externalLeadS = 70e-6
	// roomShare is the amplitude that the loudspeaker sends to the walls, relative to its
	// axis: 1/√Q for a directivity factor Q of 3.
	roomShare = 0.577
)

// Room is a loudspeaker and a listener in a rectangular room.
type Room struct {
	Head      int     // 0 is the generic head; other numbers are individuals
	DistanceM float64 // 0.3 to 10
	// ReverbSeconds is the time to decay by 60 dB at 1 kHz, up to 3 s. Zero is anechoic.
	ReverbSeconds float64
	Microphone    Microphone
	Headset       Headset // matters to the Internal microphone only
	// RawEardrum keeps the resonance of the average ear. Without it, responses at the ear
	// are divided by the generic head's diffuse-field response, which suits playback on
	// ordinary headphones. Ratios between responses at the ear are the same either way.
	RawEardrum bool
}

// Response returns the left and right impulse response for a loudspeaker in the given
// direction. Azimuth runs counter-clockwise. The direct sound has the gain 1 m / distance,
// and arrives after about 1 ms whatever the distance.
func (r Room) Response(rateHz int, azimuthDeg, elevationDeg float64) (audio.Signal, error) {
	if err := r.check(azimuthDeg, elevationDeg); err != nil {
		return audio.Signal{}, err
	}
	d, err := newDesigner(rateHz)
	if err != nil {
		return audio.Signal{}, err
	}
	u := towards(azimuthDeg, elevationDeg)
	paths := []path{{from: u, gain: func(float64) float64 { return 1 / square(r.DistanceM) }}}
	var tails [2][]float64
	if r.ReverbSeconds > 0 {
		b := newBox(u, r.DistanceM, r.ReverbSeconds)
		paths = append(paths, b.reflections()...)
		tails = b.tails(rateHz)
	}
	reference := d.playback(r.RawEardrum || r.Microphone == External)
	out := audio.Signal{RateHz: rateHz}
	for i, e := range earsOf(r.Head) {
		out.Channels = append(out.Channels, r.receive(d, e, reference, paths, tails[i]))
	}
	return out, nil
}

// receive sums at one microphone the separate paths and the diffuse tail, if there is one.
func (r Room) receive(d designer, e ear, reference curve, paths []path, tail []float64) []float64 {
	response, startS := e.eardrum, latencyS
	if r.Microphone == External {
		response, startS = e.outside, latencyS-externalLeadS
	}
	out := make([]float64, len(tail)+d.taps+int(3*latencyS*d.rateHz))
	for _, p := range paths {
		d.add(out, d.filter(response(p.from), p.gain, reference), startS+p.lateS+e.delayS(p.from))
	}
	if tail != nil {
		d.add(out, dsp.Convolve(tail, d.filter(diffuse(response), reference)), startS)
	}
	if r.Microphone == Internal {
		return dsp.Convolve(out, d.filter(shells[r.Headset].isolation))[:len(out)]
	}
	return out
}

func (r Room) check(azimuthDeg, elevationDeg float64) error {
	switch {
	case !within(r.DistanceM, 0.3, 10):
		return fmt.Errorf("the modelled room cannot hold a source at %g m\n  fix: use a distance from 0.3 to 10 m", r.DistanceM)
	case r.ReverbSeconds != 0 && !within(r.ReverbSeconds, 0.1, 3):
		return fmt.Errorf("the modelled room cannot reverberate for %g s\n  fix: use 0.1 to 3 s, or 0 for no room", r.ReverbSeconds)
	case !within(azimuthDeg, -math.MaxFloat32, math.MaxFloat32) || !within(elevationDeg, -90, 90):
		return fmt.Errorf("azimuth %g°, elevation %g° is not a direction\n  fix: give a finite azimuth, and an elevation from -90 to 90", azimuthDeg, elevationDeg)
	case r.Microphone == Internal:
		_, err := r.Headset.shell()
		return err
	case r.Microphone != OpenEar && r.Microphone != External:
		return fmt.Errorf("there is no modelled microphone %q\n  fix: use open, internal or external", r.Microphone)
	}
	return nil
}

// within is false for NaN.
func within(x, low, high float64) bool { return x >= low && x <= high }
