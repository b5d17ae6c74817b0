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
		// A section waits for its own last output, so a second one in the same loop costs almost nothing.
		for i := 0; i+1 < len(c.sections); i += 2 {
			runPair(block, (*[2]Biquad)(c.sections[i:]), (*[2][2]float64)(c.state[i:]))
		}
		if last := len(c.sections) - 1; last%2 == 0 {
			runOne(block, c.sections[last], &c.state[last])
		}
		for i, s := range c.state {
			if math.Abs(s[0])+math.Abs(s[1]) < negligible {
				c.state[i] = [2]float64{}
			}
		}
	}
}

func runOne(block []float64, q Biquad, state *[2]float64) {
	s1, s2 := state[0], state[1]
	for n, x := range block {
		y := q.B0*x + s1
		s1, s2 = q.B1*x+s2-q.A1*y, q.B2*x-q.A2*y
		block[n] = y
	}
	*state = [2]float64{s1, s2}
}

func runPair(block []float64, q *[2]Biquad, state *[2][2]float64) {
	s1, s2, t1, t2 := state[0][0], state[0][1], state[1][0], state[1][1]
	for n, x := range block {
		y := q[0].B0*x + s1
		s1, s2 = q[0].B1*x+s2-q[0].A1*y, q[0].B2*x-q[0].A2*y
		z := q[1].B0*y + t1
		t1, t2 = q[1].B1*y+t2-q[1].A1*z, q[1].B2*y-q[1].A2*z
		block[n] = z
	}
	*state = [2][2]float64{{s1, s2}, {t1, t2}}
}
