// Package parametric is hear-through that follows the direction of the sound.
//
// A microphone outside the shell misses the pinna's cues, so the filter that restores the open
// ear depends on where the sound comes from. A small network estimates that direction in each
// of three bands, and each band is played through the filter for its direction.
//
// Reference: Gupta, Ranjan, He and Gan, "Parametric hear through equalization for augmented
// reality audio". Equation numbers are theirs.
package parametric

import (
	"errors"
	"fmt"
	"math"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/sofa"
)

// Directions is the size of the paper's sets: one response every 15° round the head.
const Directions = 24

const minRateHz, maxRateHz = 16000, 384000

// Set holds two-channel responses or filters for directions in the horizontal plane.
type Set []Entry

// Entry is one direction of a Set. Azimuth runs counter-clockwise: 90° is on the left.
type Entry struct {
	AzimuthDeg float64
	Signal     audio.Signal
}

// Circle collects the responses for the paper's 24 azimuths, from 0° to 345°.
func Circle(at func(azimuthDeg float64) (audio.Signal, error)) (Set, error) {
	set := make(Set, Directions)
	for i := range set {
		azimuthDeg := 360 * float64(i) / Directions
		signal, err := at(azimuthDeg)
		if err != nil {
			return nil, err
		}
		set[i] = Entry{azimuthDeg, signal}
	}
	return set, set.check("responses")
}

// FromSOFA takes the measurement nearest to each of the 24 azimuths, and leaves out those that
// have none within 7.5°. offDeg is the largest distance among the ones it took.
func FromSOFA(file *sofa.File) (set Set, offDeg float64, err error) {
	const stepDeg = 360.0 / Directions
	for i := range Directions {
		match, err := file.Nearest(stepDeg*float64(i), 0)
		if err != nil {
			return nil, 0, err
		}
		if file.Directional && match.OffDeg < stepDeg/2 {
			set, offDeg = append(set, Entry{stepDeg * float64(i), match.Signal}), max(offDeg, match.OffDeg)
		}
	}
	if len(set) == 0 {
		return nil, 0, errors.New("the file has no directions in the horizontal plane\n  fix: give head-related responses")
	}
	return set, offDeg, set.check("responses")
}

// FromBlocks splits a signal into count responses of equal length, for azimuths that
// start at 0° and go counter-clockwise round the head in equal steps.
func FromBlocks(blocks audio.Signal, count int) (Set, error) {
	if count < 1 || blocks.Frames() == 0 || blocks.Frames()%count != 0 {
		return nil, fmt.Errorf("%d frames are not %d blocks of equal length\n  fix: join one response for each direction, end to end", blocks.Frames(), count)
	}
	if err := blocks.Check(); err != nil {
		return nil, err
	}
	set, frames := make(Set, count), blocks.Frames()/count
	for i := range set {
		set[i] = Entry{360 * float64(i) / float64(count), audio.Signal{RateHz: blocks.RateHz}}
		for _, channel := range blocks.Channels {
			set[i].Signal.Channels = append(set[i].Signal.Channels, channel[i*frames:(i+1)*frames:(i+1)*frames])
		}
	}
	return set, set.check("responses")
}

// Blocks joins a set's entries end to end, each padded to the longest. It undoes FromBlocks.
// Every entry must have two channels.
func (s Set) Blocks() audio.Signal {
	frames := s.frames()
	blocks := audio.New(s.rateHz(), 2, len(s)*frames)
	for i, entry := range s {
		for c, channel := range entry.Signal.Channels {
			copy(blocks.Channels[c][i*frames:], channel)
		}
	}
	return blocks
}

// Through convolves every entry with one response, such as the open ear's with an isolation.
func (s Set) Through(response audio.Signal) (Set, error) {
	out := make(Set, len(s))
	for i, entry := range s {
		signal, err := dsp.ConvolveSignal(entry.Signal, response)
		if err != nil {
			return nil, err
		}
		out[i] = Entry{entry.AzimuthDeg, signal}
	}
	return out, nil
}

// Nearest returns the entry closest to an azimuth. The set must not be empty.
func (s Set) Nearest(azimuthDeg float64) Entry {
	best := s[0]
	for _, entry := range s {
		if apartDeg(entry.AzimuthDeg, azimuthDeg) < apartDeg(best.AzimuthDeg, azimuthDeg) {
			best = entry
		}
	}
	return best
}

// apartDeg is the angle between two azimuths, from 0° to 180°.
func apartDeg(a, b float64) float64 { return math.Abs(math.Remainder(a-b, 360)) }

func (s Set) rateHz() int {
	if len(s) == 0 {
		return 0
	}
	return s[0].Signal.RateHz
}

func (s Set) frames() int {
	frames := 0
	for _, entry := range s {
		frames = max(frames, entry.Signal.Frames())
	}
	return frames
}

func (s Set) check(name string) error {
	if len(s) == 0 {
		return fmt.Errorf("there are no %s\n  fix: give one for each direction", name)
	}
	if rateHz := s.rateHz(); rateHz < minRateHz || rateHz > maxRateHz {
		return fmt.Errorf("the %s are at %d Hz, which does not suit the three bands\n  fix: use %d to %d Hz", name, rateHz, minRateHz, maxRateHz)
	}
	for _, entry := range s {
		if err := checkEars(fmt.Sprintf("the %s at %g°", name, entry.AzimuthDeg), entry.Signal, s.rateHz()); err != nil {
			return err
		}
	}
	return nil
}

// checkEars accepts two finite channels with sound in each, at the given rate.
func checkEars(name string, s audio.Signal, rateHz int) error {
	if s.RateHz != rateHz {
		return fmt.Errorf("%s: the rate is %d Hz, where %d Hz is needed\n  fix: convert everything to one rate", name, s.RateHz, rateHz)
	}
	if len(s.Channels) != 2 {
		return fmt.Errorf("%s: the number of channels is %d\n  fix: give two, left then right", name, len(s.Channels))
	}
	if err := s.CheckResponse(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
