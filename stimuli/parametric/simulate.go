package parametric

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"auricle/stimuli/dsp"
	"auricle/stimuli/parametric/internal/mlp"
)

const (
	// A Hann-windowed, zero-padded frame of noise has about one independent bin in four. So training
	// frames are drawn straight in the frequency domain, as independent bins on a grid this much coarser.
	coarseness = 4
	// Random curves over frequency are straight between this many knots, half an octave apart.
	knots = 16
)

// simulator makes training examples.
type simulator struct {
	*extractor
	random    *rand.Rand
	varied    bool
	classes   []spectra    // on the fine grid
	gaussian  []complex128 // a pool to draw noise from
	positions []float64    // of each bin among the knots
	frame     spectra
	noise     spectra
}

func newSimulator(external Set, f *modelFile, random *rand.Rand) *simulator {
	fine := newGrid(f.RateHz)
	g := fine.resized(fine.size / coarseness)
	s := &simulator{extractor: newExtractor(g, f.Normalised), random: random, varied: f.Recipe == Robust,
		gaussian: make([]complex128, 8*g.size), positions: make([]float64, g.size/2), frame: g.newSpectra(), noise: g.newSpectra()}
	for _, azimuthDeg := range f.AzimuthsDeg {
		s.classes = append(s.classes, fine.spectraOf(external.Nearest(azimuthDeg)))
	}
	for i := range s.gaussian {
		s.gaussian[i] = complex(random.NormFloat64(), random.NormFloat64())
	}
	for k := g.edges[0]; k < g.edges[Bands]; k++ {
		s.positions[k] = 2 * math.Log2(float64(k)/float64(g.edges[0]))
	}
	return s
}

func (g grid) spectraOf(e Entry) (s spectra) {
	for c, channel := range e.Signal.Channels {
		s[c] = dsp.NewSpectrum(channel, g.rateHz, g.size).Bins
	}
	return s
}

// examples returns an example for each band of so many frames from each direction.
func (s *simulator) examples(ctx context.Context, frames int) []mlp.Example {
	var examples []mlp.Example
	for i := 0; i < frames*len(s.classes) && ctx.Err() == nil; i++ {
		class := i % len(s.classes)
		s.draw(class)
		for band := range Bands {
			if features := make([]float32, featureCount); s.extract(features, s.frame, band) {
				examples = append(examples, mlp.Example{Input: features, Class: class})
			}
		}
	}
	return examples
}

// How the Robust recipe varies its frames.
const (
	sourceSpreadDB = 15 // the largest standard deviation of a source's spectrum

	otherHeadShare = 0.7
	headSizeSpread = 0.08 // the standard deviation of the logarithm of its size

	noisyShare   = 0.6
	diffuseShare = 0.3 // of the noisy frames
)

// draw fills s.frame with what the microphones get from one direction.
func (s *simulator) draw(class int) {
	size, source, mismatch := 1.0, s.spectrum(0), s.spectrum(0)
	if s.varied {
		source = s.spectrum(s.uniform(0, sourceSpreadDB))
	}
	if s.varied && s.random.Float64() < otherHeadShare {
		// Another head is this one scaled, with its ears out of step in level and phase.
		size, mismatch = math.Exp(headSizeSpread*s.random.NormFloat64()), s.mismatch()
	}
	h, white := s.classes[class], s.white()
	for k := s.edges[0]; k < s.edges[Bands]; k++ {
		x := white[k] * source.at(s.positions[k])
		fine := min(int(float64(coarseness*k)*size+0.5), len(h[0])-1)
		s.frame[0][k], s.frame[1][k] = x*h[0][fine]*mismatch.at(s.positions[k]), x*h[1][fine]
	}
	if s.varied && s.random.Float64() < noisyShare {
		s.addNoise()
	}
}

// addNoise adds noise at a random level in each band. It is either independent at the two
// microphones, as their own noise is, or comes from all directions, as a room's does.
func (s *simulator) addNoise() {
	left, right, diffuse := s.white(), s.white(), s.random.Float64() < diffuseShare
	for k := s.edges[0]; k < s.edges[Bands]; k++ {
		s.noise[0][k], s.noise[1][k] = left[k], right[k]
		if diffuse {
			h := s.classes[s.random.IntN(len(s.classes))]
			s.noise[0][k], s.noise[1][k] = left[k]*h[0][coarseness*k], left[k]*h[1][coarseness*k]
		}
	}
	signal, noise := s.bandPowers(s.frame), s.bandPowers(s.noise)
	for b := range Bands {
		snrDB := s.uniform(-15, 10)
		if diffuse {
			snrDB = s.uniform(-5, 15)
		}
		gain := math.Sqrt(signal[b]/noise[b]) * dsp.Gain(-snrDB)
		for c, bins := range s.frame {
			for k := s.edges[b]; k < s.edges[b+1]; k++ {
				bins[k] += scaled(s.noise[c][k], gain)
			}
		}
	}
}

func (s *simulator) white() []complex128 {
	return s.gaussian[s.random.IntN(len(s.gaussian)-s.size/2):]
}

func (s *simulator) uniform(low, high float64) float64 { return low + (high-low)*s.random.Float64() }

// curve is a complex gain at each knot.
type curve [knots]complex128

// spectrum draws a source's spectrum, whose level has the given standard deviation.
func (s *simulator) spectrum(spreadDB float64) (c curve) {
	for i := range c {
		c[i] = complex(dsp.Gain(spreadDB*s.random.NormFloat64()), 0)
	}
	return c
}

// mismatch draws how another head's left ear differs from its right, beyond what this head's do.
// The standard deviations grow from 2 dB and 0.15 rad in the bass to 8 dB and 1.2 rad in the
// treble, where pinnae differ most.
func (s *simulator) mismatch() (c curve) {
	for i := range c {
		treble := float64(i*i) / ((knots - 1) * (knots - 1))
		c[i] = cmplx.Rect(dsp.Gain((2+6*treble)*s.random.NormFloat64()), (0.15+1.05*treble)*s.random.NormFloat64())
	}
	return c
}

func (c *curve) at(position float64) complex128 {
	i := int(position)
	return c[i] + scaled(c[i+1]-c[i], position-float64(i))
}
