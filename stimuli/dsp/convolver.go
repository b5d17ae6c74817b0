package dsp

import (
	"slices"

	"auricle/stimuli/internal/radix4"
	"auricle/stimuli/internal/simd"
)

const (
	headTaps    = 64 // applied sample by sample, which hides the latency of the first stage
	stageGrowth = 8  // ratio of one stage's block to the previous one's
)

// Convolver is a Processor that convolves with a fixed response and adds no latency.
// The first taps are applied directly and later ones by transforms in ever larger blocks,
// each starting as far into the response as it is long.
//
// Reference: Gardner (1995), "Efficient convolution without input-output delay", JAES 43(3).
type Convolver struct {
	head   []float64 // the first taps, last first
	recent []float64 // the previous and the current headTaps input samples
	filled int       // samples in the current half of recent
	stages []*partitions
}

// NewConvolver prepares to convolve with h, of which it keeps no reference.
// To get the tail, feed it len(h)−1 zeros after the signal.
func NewConvolver(h []float64) *Convolver {
	c := &Convolver{head: slices.Clone(h[:min(len(h), headTaps)]), recent: make([]float64, 2*headTaps)}
	slices.Reverse(c.head)
	for block := headTaps; block < len(h); block *= stageGrowth {
		c.stages = append(c.stages, newPartitions(h[block:min(len(h), block*stageGrowth)], block))
	}
	return c
}

// Process implements Processor.
func (c *Convolver) Process(dst, src []float64) {
	for len(src) > 0 {
		at := headTaps + c.filled
		n := copy(c.recent[at:], src)
		for i := range n {
			dst[i] = simd.Dot(c.head, c.recent[at+i+1-len(c.head):])
		}
		for _, stage := range c.stages {
			stage.addTo(dst[:n], c.recent[at:at+n])
		}
		if c.filled += n; c.filled == headTaps {
			copy(c.recent, c.recent[headTaps:])
			c.filled = 0
		}
		dst, src = dst[n:], src[n:]
	}
}

// partitions convolves by uniformly partitioned overlap-save, one block late.
type partitions struct {
	plan      *radix4.Plan
	responses [][]float64 // transform of each block of taps
	inputs    [][]float64 // transforms of the latest windows, newest first
	window    []float64   // the previous and the current input block
	output    []float64   // its second half is the current output block
	filled    int
}

func newPartitions(h []float64, block int) *partitions {
	p := &partitions{plan: radix4.Negacyclic(2 * block), window: make([]float64, 2*block), output: make([]float64, 2*block)}
	for taps := range slices.Chunk(h, block) {
		p.responses = append(p.responses, transformTaps(taps, 2*block))
		p.inputs = append(p.inputs, make([]float64, 2*block))
	}
	return p
}

// addTo takes samples that do not cross the end of a block.
func (p *partitions) addTo(dst, src []float64) {
	block := len(p.window) / 2
	copy(p.window[block+p.filled:], src)
	simd.AddScaled(dst, 1, p.output[block+p.filled:])
	if p.filled += len(src); p.filled < block {
		return
	}
	p.filled = 0
	newest := p.inputs[len(p.inputs)-1]
	copy(p.inputs[1:], p.inputs)
	p.inputs[0] = newest
	copy(newest, p.window)
	copy(p.window, p.window[block:])
	p.plan.Forward(newest)
	clear(p.output)
	for i, response := range p.responses {
		simd.MulAdd(p.output, p.inputs[i], response)
	}
	p.plan.Inverse(p.output)
}
