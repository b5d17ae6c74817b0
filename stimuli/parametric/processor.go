package parametric

import (
	"fmt"

	"auricle/stimuli/audio"
	"auricle/stimuli/internal/simd"
)

// Processor turns the outside microphones' signals into the headphone's, block by block. It allocates
// nothing per block, and the block size does not change its output. It does a frame's transforms
// at once, every 100 ms. It is not safe for concurrent use.
type Processor struct {
	framer    *framer
	estimator *estimator
	azimuths  []float64
	classes   [Bands]int  // indices into azimuths
	input     [][]float64 // the frame being filled
	filled    int         // how much of its second half has come in
	spectra   spectra
	renderer  renderer
	latency   int
	taps      int
}

// renderer applies the filters that the Processor chooses.
type renderer interface {
	// choose is called when a frame is complete. It may overwrite the frame's spectra.
	choose(frame spectra, classes [Bands]int)
	// render writes one channel's output for the input frame[start:start+len(dst)].
	render(dst []float64, channel int, frame []float64, start int)
}

// NewProcessor filters in the short-time Fourier domain, as in equation (4). Each frame is filtered
// for its own directions, so the output is 200 ms late. For listening live, use NewLiveProcessor.
// With a nil model, all sound gets the frontal filter.
func NewProcessor(m *Model, filters Set) (*Processor, error) {
	p, chosen, err := newProcessor(m, filters)
	if err != nil {
		return nil, err
	}
	p.renderer, p.latency = newOverlapAdd(p.framer, chosen), 2*p.framer.hop
	return p, nil
}

// NewLiveProcessor adds no latency. It filters in the time domain, for the directions of the last
// complete frame, so it follows a change of direction 100 to 200 ms late.
func NewLiveProcessor(m *Model, filters Set) (*Processor, error) {
	p, chosen, err := newProcessor(m, filters)
	if err != nil {
		return nil, err
	}
	p.renderer = newLiveFilter(p.framer.grid, chosen, p.classes)
	return p, nil
}

// newProcessor also returns the filter for each of the model's azimuths.
func newProcessor(m *Model, filters Set) (*Processor, Set, error) {
	if err := filters.check("filters"); err != nil {
		return nil, nil, err
	}
	f := newFramer(filters.rateHz())
	if filters.frames() > f.maxTaps() {
		return nil, nil, fmt.Errorf("filters of %d taps are too long\n  fix: design them with at most %d", filters.frames(), f.maxTaps())
	}
	p := &Processor{framer: f, taps: filters.frames(), azimuths: []float64{0}, input: audio.New(f.rateHz, 2, 2*f.hop).Channels, spectra: f.newSpectra()}
	if m != nil {
		if m.RateHz() != f.rateHz {
			return nil, nil, fmt.Errorf("the direction model is for %d Hz but the filters are %d Hz\n  fix: train it at %[2]d Hz", m.RateHz(), f.rateHz)
		}
		p.estimator, p.azimuths = newEstimator(m), m.AzimuthsDeg()
	}
	var chosen Set
	for _, azimuthDeg := range p.azimuths {
		chosen = append(chosen, filters.Nearest(azimuthDeg))
	}
	for b := range p.classes {
		p.classes[b] = len(p.azimuths) / 2
	}
	return p, chosen, nil
}

// LatencySamples is the delay that the processor adds to that of the filters.
func (p *Processor) LatencySamples() int { return p.latency }

// AzimuthsDeg returns the latest direction of each band, from the lowest. A silent band keeps its last one.
func (p *Processor) AzimuthsDeg() (azimuths [Bands]float64) {
	for b, class := range p.classes {
		azimuths[b] = p.azimuths[class]
	}
	return azimuths
}

// Process takes a left and a right channel of equal length, and writes as much to dst, which may be src.
func (p *Processor) Process(dst, src [][]float64) {
	hop := p.framer.hop
	for done := 0; done < len(src[0]); {
		n := min(len(src[0])-done, hop-p.filled)
		for c, frame := range p.input {
			copy(frame[hop+p.filled:], src[c][done:done+n])
			p.renderer.render(dst[c][done:done+n], c, frame, hop+p.filled)
		}
		done, p.filled = done+n, p.filled+n
		if p.filled == hop {
			p.endFrame()
		}
	}
}

func (p *Processor) endFrame() {
	p.framer.transform(p.spectra, p.input, 0)
	for b := 0; b < Bands && p.estimator != nil; b++ {
		if class, ok := p.estimator.estimate(p.spectra, b); ok {
			p.classes[b] = class
		}
	}
	p.renderer.choose(p.spectra, p.classes)
	for _, frame := range p.input {
		copy(frame, frame[p.framer.hop:])
	}
	p.filled = 0
}

// overlapAdd multiplies each band of a frame by its filter, and adds up the frames.
type overlapAdd struct {
	*framer
	filters []spectra
	sum     [][]float64
	samples []float64
}

func newOverlapAdd(f *framer, filters Set) *overlapAdd {
	o := &overlapAdd{framer: f, sum: audio.New(f.rateHz, 2, f.size).Channels, samples: make([]float64, f.size)}
	for _, filter := range filters {
		o.filters = append(o.filters, f.spectraOf(filter))
	}
	return o
}

func (o *overlapAdd) choose(frame spectra, classes [Bands]int) {
	edges := o.edges
	edges[0], edges[Bands] = 0, o.size/2+1 // the outer bands take in what lies beyond them
	for c, bins := range frame {
		for b, class := range classes {
			for k := edges[b]; k < edges[b+1]; k++ {
				bins[k] *= o.filters[class][c][k]
			}
		}
		o.fft.Inverse(o.samples, bins)
		sum := o.sum[c]
		clear(sum[copy(sum, sum[o.hop:]):])
		simd.AddScaled(sum, 1, o.samples)
	}
}

func (o *overlapAdd) render(dst []float64, channel int, _ []float64, start int) {
	copy(dst, o.sum[channel][start-o.hop:])
}
