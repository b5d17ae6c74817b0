package synth

import (
	"math"
	"math/rand/v2"

	"auricle/stimuli/internal/shaped"
)

// Everything is drawn at nativeHz with no partial above topHz, and then resampled. So a
// material is the same sound at every rate, and nothing aliases.
const (
	nativeHz = 48000
	topHz    = 18000
)

// canvas is the mono mix that a material is drawn on.
type canvas struct {
	samples []float64
	seed    uint64
	rng     *rand.Rand
}

func frames(seconds float64) int { return int(math.Round(seconds * nativeHz)) }

func (c *canvas) seconds() float64 { return float64(len(c.samples)) / nativeHz }

// add mixes in a sound, leaving out whatever falls off either end.
func (c *canvas) add(atS, gain float64, sound []float64) {
	start := frames(atS)
	for i := max(0, -start); i < min(len(sound), len(c.samples)-start); i++ {
		c.samples[start+i] += gain * sound[i]
	}
}

func (c *canvas) play(instrument func(note) []float64, n note, gain float64) {
	n = n.played(c.rng)
	c.add(n.startS, gain, instrument(n))
}

// noise has a power spectrum that changes with time, resolved in frames of the given size.
func (c *canvas) noise(seconds float64, size int, spectrum func(atS, hz float64) float64) []float64 {
	noise := shaped.NewNoise(nativeHz, size, frames(seconds))
	for centre := 0; centre < len(noise.Samples)+size/2; centre += size / 2 {
		noise.Add(centre, func(hz float64) complex128 {
			if hz > topHz {
				return 0
			}
			return shaped.Gaussian(c.rng, spectrum(float64(centre)/nativeHz, hz))
		})
	}
	return noise.Samples
}

// band is the power gain of a second-order high-pass and a third-order low-pass.
func band(hz, lowHz, highHz float64) float64 {
	below, above := square(lowHz/hz), square(hz/highHz)
	return 1 / ((1 + below*below) * (1 + above*above*above))
}

// fade brings a sound in from silence and out to silence, in place.
func fade(sound []float64, inS, outS float64) {
	for i := range min(len(sound), frames(inS)) {
		sound[i] *= ease(float64(i) / (inS * nativeHz))
	}
	for i := range min(len(sound), frames(outS)) {
		sound[len(sound)-1-i] *= ease(float64(i) / (outS * nativeHz))
	}
}

// ease rises smoothly from 0 at x ≤ 0 to 1 at x ≥ 1.
func ease(x float64) float64 {
	if x <= 0 {
		return 0
	}
	if x >= 1 {
		return 1
	}
	return x * x * (3 - 2*x)
}

func square(x float64) float64 { return x * x }
