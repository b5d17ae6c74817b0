// Package device is what the agent asks of a sound card, real or simulated.
package device

import "math"

// MaxBlockFrames is the most that a Callback is given at once.
const MaxBlockFrames = 256

// Callback handles one block. Its slices have one length, and follow the card's channels, of which
// there may be more than the rig uses. out starts silent. late says that audio may have been lost
// since the last block. A Callback must not allocate, lock or do I/O.
type Callback func(out, in [][]float64, late bool)

// Device is a duplex stream whose inputs and outputs share one clock. Its latency is unknown,
// and may change at each start and each dropout.
type Device interface {
	// Start calls back from another goroutine, until Close.
	Start(Callback) error
	// Close returns once the last callback has.
	Close()
}

// Simulation is a Device that stands in for a lab, and so also for the people in it.
type Simulation interface {
	Device
	// Hurry runs the next frames as fast as it can, instead of in real time.
	Hurry(frames int)
	// Wear puts the headset on, in one of many seatings, or takes it off.
	Wear(worn bool, seating int)
}

// Block is preallocated room for one block.
type Block struct{ whole, view [][]float64 }

// NewBlock makes room for MaxBlockFrames in each channel.
func NewBlock(channels int) Block {
	b := Block{make([][]float64, channels), make([][]float64, channels)}
	for c := range b.whole {
		b.whole[c] = make([]float64, MaxBlockFrames)
	}
	return b
}

// Silence returns silent channels of a length. They are valid until the next call.
func (b Block) Silence(frames int) [][]float64 {
	for c, channel := range b.whole {
		b.view[c] = channel[:frames]
		clear(b.view[c])
	}
	return b.view
}

// Add mixes src into dst with a gain.
func Add(dst []float64, gain float64, src []float64) {
	for i, x := range src {
		dst[i] += gain * x
	}
}

// Peak is the largest magnitude in x, or NaN if x holds one.
func Peak(x []float64) float64 {
	// Magnitudes sort as their bits do, with NaN last, and max is several times faster on integers.
	var peak uint64
	for _, v := range x {
		peak = max(peak, math.Float64bits(v)&^(1<<63))
	}
	return math.Float64frombits(peak)
}
