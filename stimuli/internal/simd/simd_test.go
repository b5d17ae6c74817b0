package simd

import (
	"slices"
	"testing"

	"auricle/stimuli/internal/fixture"
)

func TestKernelsMatchPortableCode(t *testing.T) {
	for n := range 70 {
		// The values start off the vector boundary, and those after them must stay untouched.
		a, b, start := fixture.Random(n+9, 1)[1:], fixture.Random(n+9, 2)[1:], fixture.Random(n+9, 3)
		fixture.Close(t, []float64{Dot(a[:n], b)}, []float64{dotPortable(a[:n], b)}, 1e-13)
		for _, pair := range [][2]func(dst []float64){
			{func(dst []float64) { AddScaled(dst, 0.3, a) }, func(dst []float64) { addScaledPortable(dst, 0.3, a[:n]) }},
			{func(dst []float64) { MulAdd(dst, a, b) }, func(dst []float64) { mulAddPortable(dst, a, b) }},
			{func(dst []float64) { Mul(dst, dst, b) }, func(dst []float64) { mulPortable(dst, dst, b) }},
		} {
			got, want := slices.Clone(start), slices.Clone(start)
			pair[0](got[1 : 1+n])
			pair[1](want[1 : 1+n])
			fixture.Close(t, got, want, 1e-14)
		}
	}
}
