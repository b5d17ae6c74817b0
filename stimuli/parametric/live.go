package parametric

import (
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/simd"
)

// liveFilter runs one FIR for each ear: the sum of a low, a middle and a high part, each taken from
// the filter for its band's direction. When a direction changes, it cross-fades to the new sum.
// All taps are stored in reverse order.
type liveFilter struct {
	hop, fade         int
	parts             [][2][Bands][]float64 // by class, channel and band
	classes           [Bands]int
	current, previous [][]float64
	changed           bool
	history           [][]float64 // the taps−1 samples before this hop, then the hop
}

func newLiveFilter(g grid, filters Set, classes [Bands]int) *liveFilter {
	taps := filters.frames()
	l := &liveFilter{hop: g.hop, fade: g.rateHz / 100, parts: make([][2][Bands][]float64, len(filters)),
		current: audio.New(g.rateHz, 2, taps).Channels, previous: audio.New(g.rateHz, 2, taps).Channels,
		history: audio.New(g.rateHz, 2, taps-1+g.hop).Channels}
	for class, filter := range filters {
		for c, w := range filter.Signal.Channels {
			l.parts[class][c] = g.split(mix(make([]float64, taps), w, 0, 1))
		}
	}
	l.assemble(classes)
	return l
}

// split divides a filter among the bands with zero-phase crossovers two thirds of an octave wide.
// The outer parts are cut to the filter's length, and the middle one takes whatever is left,
// so the three always add up to the filter.
func (g grid) split(w []float64) [Bands][]float64 {
	part := func(edgeHz, side float64) []float64 {
		s := dsp.NewSpectrum(w, g.rateHz, g.size)
		for k, bin := range s.Bins {
			position := max(-1, min(1, 3*math.Log2(s.FrequencyHz(k)/edgeHz)))
			s.Bins[k] = scaled(bin, (1+side*math.Sin(position*math.Pi/2))/2)
		}
		return slices.Clone(s.Samples()[:len(w)])
	}
	low, high := part(bandEdgesHz[1], -1), part(bandEdgesHz[2], 1)
	parts := [Bands][]float64{low, mix(mix(slices.Clone(w), low, 0, -1), high, 0, -1), high}
	for _, p := range parts {
		slices.Reverse(p)
	}
	return parts
}

func (l *liveFilter) assemble(classes [Bands]int) {
	l.classes = classes
	for c, taps := range l.current {
		clear(taps)
		for b, class := range classes {
			simd.AddScaled(taps, 1, l.parts[class][c][b])
		}
	}
}

func (l *liveFilter) choose(_ spectra, classes [Bands]int) {
	for _, history := range l.history {
		copy(history, history[l.hop:])
	}
	if l.changed = classes != l.classes; l.changed {
		l.current, l.previous = l.previous, l.current
		l.assemble(classes)
	}
}

func (l *liveFilter) render(dst []float64, channel int, frame []float64, start int) {
	taps, history, offset := l.current[channel], l.history[channel], start-l.hop
	copy(history[len(taps)-1+offset:], frame[start:start+len(dst)])
	for i := range dst {
		t := offset + i
		dst[i] = simd.Dot(taps, history[t:])
		if l.changed && t < l.fade {
			old := simd.Dot(l.previous[channel], history[t:])
			dst[i] = old + (dst[i]-old)*float64(t+1)/float64(l.fade)
		}
	}
}
