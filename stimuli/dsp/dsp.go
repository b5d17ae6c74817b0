// Package dsp holds the signal processing that the engine's algorithms share: transforms,
// convolution, recursive filters, windows, resampling, loudness and noise.
//
// Functions on plain slices treat one channel and panic on lengths that break their stated
// preconditions. Functions that take a user's parameters or an audio.Signal return errors.
package dsp

import (
	"math"
	"math/bits"

	"auricle/stimuli/internal/simd"
)

// Processor filters one channel block by block and keeps its state between blocks.
// It allocates nothing per block, and the block size changes results by rounding at most.
type Processor interface {
	// Process writes len(src) samples to dst, which may be src itself.
	Process(dst, src []float64)
}

// Apply runs p over the whole of x and returns as many samples.
func Apply(p Processor, x []float64) []float64 {
	y := make([]float64, len(x))
	p.Process(y, x)
	return y
}

// DB converts an amplitude ratio to decibels: 20·log10(gain).
func DB(gain float64) float64 { return 20 * math.Log10(gain) }

// PowerDB converts a power or energy ratio to decibels: 10·log10(ratio).
func PowerDB(ratio float64) float64 { return 10 * math.Log10(ratio) }

// Gain converts decibels to an amplitude ratio: 10^(db/20).
func Gain(db float64) float64 { return math.Pow(10, db/20) }

// Energy is the sum of the squares of x.
func Energy(x []float64) float64 { return simd.Dot(x, x) }

// RMS is the root mean square of x, or 0 if x is empty.
func RMS(x []float64) float64 { return math.Sqrt(Energy(x) / float64(max(len(x), 1))) }

// NextPowerOfTwo returns the smallest power of two that is at least n.
func NextPowerOfTwo(n int) int { return 1 << bits.Len(uint(max(n, 1)-1)) }
