// Package audio defines sampled audio, which always carries its sample rate.
package audio

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/internal/simd"
)

// Signal is sampled audio. Full scale is ±1. A frame is one sample of each channel.
// Copies of a Signal share their samples.
type Signal struct {
	RateHz   int
	Channels [][]float64 // equal lengths
}

// New returns silence. It panics if channels or frames is negative.
func New(rateHz, channels, frames int) Signal {
	s := Signal{RateHz: rateHz, Channels: make([][]float64, channels)}
	for c := range s.Channels {
		s.Channels[c] = make([]float64, frames)
	}
	return s
}

// Frames is the number of samples in each channel.
func (s Signal) Frames() int {
	if len(s.Channels) == 0 {
		return 0
	}
	return len(s.Channels[0])
}

// Seconds is the duration.
func (s Signal) Seconds() float64 { return float64(s.Frames()) / float64(s.RateHz) }

// Peak is the largest sample magnitude in any channel.
func (s Signal) Peak() float64 {
	peak := 0.0
	for _, channel := range s.Channels {
		for _, x := range channel {
			if a := math.Abs(x); a > peak {
				peak = a
			}
		}
	}
	return peak
}

// Scaled returns a copy multiplied by a linear gain.
func (s Signal) Scaled(gain float64) Signal {
	out := New(s.RateHz, len(s.Channels), s.Frames())
	for c, channel := range s.Channels {
		floats.ScaleTo(out.Channels[c], gain, channel)
	}
	return out
}

// Mono returns the mean of the channels, as one new channel.
func (s Signal) Mono() Signal {
	out := New(s.RateHz, 1, s.Frames())
	for _, channel := range s.Channels {
		simd.AddScaled(out.Channels[0], 1/float64(len(s.Channels)), channel)
	}
	return out
}

// Map returns the signal made by applying f to each channel. f must not change its
// argument, and must return one length for all.
func (s Signal) Map(f func(channel []float64) []float64) Signal {
	out := Signal{RateHz: s.RateHz, Channels: make([][]float64, len(s.Channels))}
	for c, channel := range s.Channels {
		out.Channels[c] = f(channel)
	}
	return out
}
