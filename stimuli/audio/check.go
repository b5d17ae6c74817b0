package audio

import (
	"errors"
	"fmt"
	"math"

	"auricle/stimuli/internal/simd"
)

// Check reports why s cannot be processed: it has no rate or no samples, its channels
// differ in length, or a sample is not finite. The caller adds the signal's name.
func (s Signal) Check() error {
	if s.RateHz <= 0 {
		return fmt.Errorf("the sample rate is %d Hz\n  fix: give the audio a positive sample rate", s.RateHz)
	}
	if s.Frames() == 0 {
		return errors.New("there are no samples\n  fix: record or export the audio again")
	}
	for c, channel := range s.Channels {
		if len(channel) != s.Frames() {
			return fmt.Errorf("channel %d has %d samples but channel 1 has %d\n  fix: pad the channels to one length", c+1, len(channel), s.Frames())
		}
		if simd.Dot(channel, channel) <= math.MaxFloat64 {
			continue // a finite energy needs finite samples, and is far quicker to find
		}
		for i, x := range channel {
			if !(math.Abs(x) <= math.MaxFloat64) {
				return fmt.Errorf("channel %d holds %v at sample %d (%.3f s)\n  fix: make the audio again; look for a division by zero or an unstable filter",
					c+1, x, i, float64(i)/float64(s.RateHz))
			}
		}
	}
	return nil
}

// CheckResponse is like Check for an impulse response in which every channel must carry sound.
func (s Signal) CheckResponse() error {
	if err := s.Check(); err != nil {
		return err
	}
	const silence = 1e-15 // −300 dB: rounding error at most
	for c := range s.Channels {
		if (Signal{Channels: s.Channels[c : c+1]}).Peak() < silence {
			return fmt.Errorf("channel %d is silent\n  fix: check the microphone and its routing, and measure the response again", c+1)
		}
	}
	return nil
}

// MaxSamples is the most that is decoded from a compressed file or rendered as one sound, over
// all channels. It is 1 GiB of memory, or 23 minutes of stereo at 48 kHz.
const MaxSamples = 1 << 27

// CheckSize refuses a sound of over MaxSamples. Call it before making one whose size a user chose.
func CheckSize(channels, frames int) error {
	if samples := float64(channels) * float64(frames); samples > MaxSamples {
		return fmt.Errorf("the sound would have %.0f million samples over all channels, and the limit is %d million\n  fix: shorten it, or use fewer channels or a lower rate",
			math.Ceil(samples/1e6), MaxSamples/1_000_000)
	}
	return nil
}
