package dsp

import (
	"math"
	"math/cmplx"
	"slices"
)

// Biquad is a second-order section:
//
//	H(z) = (B0 + B1·z⁻¹ + B2·z⁻²) / (1 + A1·z⁻¹ + A2·z⁻²)
type Biquad struct {
	B0, B1, B2, A1, A2 float64
}

// SOS is a recursive filter given as second-order sections in series.
type SOS []Biquad

// Response is the filter's complex gain at one frequency.
func (s SOS) Response(frequencyHz float64, rateHz int) complex128 {
	z := cmplx.Rect(1, -2*math.Pi*frequencyHz/float64(rateHz))
	h := complex(1, 0)
	for _, q := range s {
		h *= (complex(q.B0, 0) + z*(complex(q.B1, 0)+z*complex(q.B2, 0))) / (1 + z*(complex(q.A1, 0)+z*complex(q.A2, 0)))
	}
	return h
}

// Filter runs the filter over x from rest and returns as many samples.
func (s SOS) Filter(x []float64) []float64 { return Apply(NewCascade(s), x) }

// Cascade is a Processor that runs second-order sections in transposed direct form II.
type Cascade struct {
	sections SOS
	state    [][2]float64
}

// NewCascade returns the filter at rest.
func NewCascade(sections SOS) *Cascade {
	return &Cascade{sections: slices.Clone(sections), state: make([][2]float64, len(sections))}
}

// Process implements Processor.
func (c *Cascade) Process(dst, src []float64) {
	const (
		run = 256
		// State that decays in silence is cut off before it turns subnormal, where arithmetic is slow.
		negligible = 1e-150
	)
	copy(dst[:len(src)], src)
	for start := 0; start < len(src); start += run {
		block := dst[start:min(start+run, len(src))]
		for i, q := range c.sections {
			s1, s2 := c.state[i][0], c.state[i][1]
			for n, x := range block {
				y := q.B0*x + s1
				s1, s2 = q.B1*x+s2-q.A1*y, q.B2*x-q.A2*y
				block[n] = y
			}
			if math.Abs(s1)+math.Abs(s2) < negligible {
				s1, s2 = 0, 0
			}
			c.state[i] = [2]float64{s1, s2}
		}
	}
}
