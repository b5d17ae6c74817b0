package headphone

import (
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

// combine returns the response to invert, and the sample at which its sound arrives.
func combine(seatings []audio.Signal, size int) (response audio.Signal, arrival int, notes []string, err error) {
	excerpts := make([]audio.Signal, len(seatings))
	for i, s := range seatings {
		var start int
		excerpts[i], start = excerpt(s, size)
		if kept := excerpts[i].Frames(); kept < s.Frames() {
			notes = append(notes, fmt.Sprintf("Of the %d samples of response %d, the %d from sample %d on were used, to fit a filter of %d taps.", s.Frames(), i+1, kept, start, size))
		}
	}
	if len(excerpts) == 1 {
		return excerpts[0], peakFrame(excerpts[0]), notes, nil
	}
	// The average is as long as its longest input, and may ring for longer than the seatings do.
	excerpts[0] = excerpts[0].Map(func(h []float64) []float64 { return append(h, make([]float64, size-len(h))...) })
	response, err = measure.Average(excerpts)
	return response, 0, notes, err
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
