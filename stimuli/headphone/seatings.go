package headphone

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

func checkSeatings(seatings []audio.Signal) error {
	if len(seatings) == 0 {
		return errors.New("there is no response to invert\n  fix: give at least one measurement of the headphone")
	}
	first := seatings[0]
	for i, s := range seatings {
		if err := s.CheckResponse(); err != nil {
			return fmt.Errorf("response %d: %w", i+1, err)
		}
		if s.RateHz != first.RateHz || len(s.Channels) != len(first.Channels) {
			return fmt.Errorf("response %d has %d channels at %d Hz but the first has %d at %d Hz\n  fix: give seatings that were measured alike",
				i+1, len(s.Channels), s.RateHz, len(first.Channels), first.RateHz)
		}
	}
	return nil
}

// combine returns the spectrum to invert for each channel, and the sample at which its sound arrives.
func combine(seatings []audio.Signal, size int) (responses []dsp.Spectrum, arrival int, notes []string) {
	excerpts := make([]audio.Signal, len(seatings))
	for i, s := range seatings {
		var start int
		excerpts[i], start = excerpt(s, size)
		if kept := excerpts[i].Frames(); kept < s.Frames() {
			notes = append(notes, fmt.Sprintf("Of the %d samples of response %d, the %d from sample %d on were used, to fit a filter of %d taps.", s.Frames(), i+1, kept, start, size))
		}
	}
	for c, h := range excerpts[0].Channels {
		if len(seatings) == 1 {
			responses, arrival = append(responses, dsp.NewSpectrum(h, excerpts[0].RateHz, size)), peakFrame(excerpts[0])
		} else {
			responses = append(responses, powerMean(excerpts, c, size))
		}
	}
	return responses, arrival, notes
}

// excerpt cuts a response down to what size taps can invert. The inverse must undo any delay
// in the response, so a recording's latency would otherwise push it out of the filter.
func excerpt(s audio.Signal, size int) (part audio.Signal, start int) {
	fadeIn, fadeOut := 0, 0
	if peak := peakFrame(s); peak > size/8 {
		start, fadeIn = peak-size/8, size/32
	}
	end := min(start+size, s.Frames())
	if end < s.Frames() {
		fadeOut = size / 8
	}
	part.RateHz = s.RateHz
	for _, h := range s.Channels {
		h = slices.Clone(h[start:end])
		dsp.Fade(h, fadeIn, fadeOut)
		part.Channels = append(part.Channels, h)
	}
	return part, start
}

func peakFrame(s audio.Signal) int {
	frame, peak := 0, 0.0
	for _, h := range s.Channels {
		for i, x := range h {
			if math.Abs(x) > peak {
				frame, peak = i, math.Abs(x)
			}
		}
	}
	return frame
}

// powerMean returns the minimum-phase spectrum with the seatings' mean power. Their phases
// differ too much at high frequencies for a complex mean, which would dig notches of its own.
func powerMean(seatings []audio.Signal, channel, size int) dsp.Spectrum {
	const finer = 4 // gives the cepstrum room
	rateHz := seatings[0].RateHz
	power := make([]float64, finer*size/2+1)
	for _, s := range seatings {
		for k, m := range dsp.NewSpectrum(s.Channels[channel], rateHz, finer*size).Magnitudes() {
			power[k] += m * m / float64(len(seatings))
		}
	}
	mean := dsp.Spectrum{RateHz: rateHz, Size: finer * size, Bins: make([]complex128, len(power))}
	for k, p := range power {
		mean.Bins[k] = complex(math.Sqrt(p), 0)
	}
	return dsp.NewSpectrum(mean.MinimumPhase().Samples(), rateHz, size)
}
