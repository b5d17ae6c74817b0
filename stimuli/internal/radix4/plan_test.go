package radix4

import (
	"slices"
	"testing"

	"auricle/stimuli/internal/fixture"
)

// Package dsp checks the fastest passes against independent oracles.
func TestPortablePassesMatchTheFastest(t *testing.T) {
	for size := MinSize; size <= 16*cacheBlock; size *= 2 {
		for _, fast := range []*Plan{Cyclic(size), Negacyclic(2 * size)} {
			slow := *fast
			slow.passes = portable
			for _, transform := range []func(*Plan, []float64){(*Plan).Forward, (*Plan).Inverse} {
				got := fixture.Random(2*size, 1)
				want := slices.Clone(got)
				transform(fast, got)
				transform(&slow, want)
				fixture.Close(t, got, want, 1e-12)
			}
		}
	}
}
