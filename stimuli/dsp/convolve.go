package dsp

import (
	"fmt"
	"math"

	"auricle/stimuli/audio"
	"auricle/stimuli/internal/radix4"
	"auricle/stimuli/internal/simd"
)

// directTaps is the longest response for which plain sums beat transforms.
const directTaps = 16

// Convolve returns the whole convolution of x and h: len(x)+len(h)−1 samples, or none if
// either is empty.
func Convolve(x, h []float64) []float64 {
	if len(x) < len(h) {
		x, h = h, x
	}
	if len(h) == 0 {
		return nil
	}
	y := make([]float64, len(x)+len(h)-1)
	if len(h) <= directTaps {
		for i, tap := range h {
			simd.AddScaled(y[i:i+len(x)], tap, x)
		}
		return y
	}
	// Overlap-save: all but the first len(h)−1 samples of each block are free of wrap-round.
	length, overlap := cheapestBlock(len(y), len(h)), len(h)-1
	plan, response, block := radix4.Negacyclic(length), transformTaps(h, length), make([]float64, length)
	for start := 0; start < len(y); start += length - overlap {
		copyPadded(block, x, start-overlap)
		plan.Forward(block)
		simd.Mul(block, block, response)
		plan.Inverse(block)
		copy(y[start:], block[overlap:])
	}
	return y
}

// cheapestBlock picks the transform length that yields the output with the least work.
func cheapestBlock(outputs, taps int) int {
	const cachedLength = 1 << 15 // longer blocks and their tables spill from the second-level cache
	best, least := 0, math.Inf(1)
	for length := max(NextPowerOfTwo(taps), 256); ; length *= 2 {
		hop := length - taps + 1
		blocks := (outputs + hop - 1) / hop
		passes := math.Log2(float64(length)) + 3*math.Log2(max(1, float64(length)/cachedLength))
		if cost := float64(2*blocks+1) * float64(length) * passes; cost < least {
			best, least = length, cost
		}
		if blocks == 1 {
			return best
		}
	}
}

// transformTaps returns the negacyclic transform of h, scaled so that the inverse needs no scaling.
func transformTaps(h []float64, length int) []float64 {
	response := make([]float64, length)
	simd.AddScaled(response[:len(h)], 2/float64(length), h)
	radix4.Negacyclic(length).Forward(response)
	return response
}

// copyPadded fills dst with x from the index start on, and with zeros where x has no samples.
func copyPadded(dst, x []float64, start int) {
	lead := min(max(-start, 0), len(dst))
	clear(dst[:lead])
	copied := copy(dst[lead:], x[min(max(start, 0), len(x)):])
	clear(dst[lead+copied:])
}

// ConvolveSignal convolves s with a response and keeps the whole tail. With equal numbers of
// channels each has its own response; a mono signal or response pairs with each of the other's channels.
func ConvolveSignal(s, response audio.Signal) (audio.Signal, error) {
	if err := s.Check(); err != nil {
		return audio.Signal{}, fmt.Errorf("the sound: %w", err)
	}
	if err := response.Check(); err != nil {
		return audio.Signal{}, fmt.Errorf("the response: %w", err)
	}
	if s.RateHz != response.RateHz {
		return audio.Signal{}, fmt.Errorf("the sound is at %d Hz but the response is at %d Hz\n  fix: convert one to the other's rate",
			s.RateHz, response.RateHz)
	}
	ns, nr := len(s.Channels), len(response.Channels)
	if ns != nr && min(ns, nr) != 1 {
		return audio.Signal{}, fmt.Errorf("the sound has %d channels but the response has %d\n  fix: give both the same number of channels, or make one of them mono", ns, nr)
	}
	if err := audio.CheckSize(max(ns, nr), s.Frames()+response.Frames()-1); err != nil {
		return audio.Signal{}, err
	}
	out := audio.Signal{RateHz: s.RateHz, Channels: make([][]float64, max(ns, nr))}
	for c := range out.Channels {
		out.Channels[c] = Convolve(s.Channels[c%ns], response.Channels[c%nr])
	}
	return out, nil
}
