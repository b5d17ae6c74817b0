package wfs

import (
	"fmt"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/simd"
)

// chunkFrames is how much of a block is filtered at a time.
const chunkFrames = 512

// Renderer mixes fixed sources into output channels, block by block. It adds no latency to
// that of its filters.
type Renderer struct {
	routes  []route
	scratch []float64
}

// route carries one source to one output channel.
type route struct {
	source, channel int
	filter          *dsp.Convolver
}

// NewRenderer takes each source's filters, such as [Result.Filters] or [Driving.Filters].
// All must have the same rate and channels.
func NewRenderer(sources ...audio.Signal) (*Renderer, error) {
	r := &Renderer{scratch: make([]float64, chunkFrames)}
	for i, filters := range sources {
		if err := filters.Check(); err != nil {
			return nil, fmt.Errorf("the filters of source %d: %w", i+1, err)
		}
		if first := sources[0]; filters.RateHz != first.RateHz || len(filters.Channels) != len(first.Channels) {
			return nil, fmt.Errorf("source %d has %d channels at %d Hz but source 1 has %d at %d Hz\n  fix: design all sources for one array and rate",
				i+1, len(filters.Channels), filters.RateHz, len(first.Channels), first.RateHz)
		}
		for c, filter := range filters.Channels {
			taps := len(filter)
			for taps > 0 && filter[taps-1] == 0 {
				taps--
			}
			if taps > 0 {
				r.routes = append(r.routes, route{i, c, dsp.NewConvolver(filter[:taps])})
			}
		}
	}
	return r, nil
}

// Process overwrites out, one slice for each channel, with the mix of in, one slice for each
// source. All the slices have one length, and none overlaps another. It allocates nothing.
func (r *Renderer) Process(out, in [][]float64) {
	for _, channel := range out {
		clear(channel)
	}
	for _, route := range r.routes {
		signal := in[route.source]
		for start := 0; start < len(signal); start += chunkFrames {
			end := min(start+chunkFrames, len(signal))
			route.filter.Process(r.scratch[:end-start], signal[start:end])
			simd.AddScaled(out[route.channel][start:end], 1, r.scratch)
		}
	}
}
