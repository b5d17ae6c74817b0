package render

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"auricle/stimuli/dsp"
)

func TestLagFindsAKnownShift(t *testing.T) {
	const rateHz = 8000
	rapid.Check(t, func(t *rapid.T) {
		silence := make([]float64, rapid.IntRange(0, 3*rateHz).Draw(t, "silence"))
		x := slices.Concat(silence, dsp.PinkNoise(3*rateHz, rateHz, 1))
		want := rapid.IntRange(rateHz/200, rateHz/2).Draw(t, "shift") * rapid.SampledFrom([]int{-1, 1}).Draw(t, "sign")
		y := slices.Concat(make([]float64, max(want, 0)), x[max(-want, 0):])
		for n, noise := range dsp.WhiteNoise(len(y), 2) {
			y[n] = -0.5*y[n] + 0.1*noise
		}
		if got := lag(x, y, rateHz); got != want {
			t.Fatalf("lag = %d", got)
		}
	})
}

func TestLagIsZeroWhereItCannotBeKnown(t *testing.T) {
	const rateHz = 8000
	noise, tone := dsp.WhiteNoise(3*rateHz, 1), make([]float64, 3*rateHz)
	for n := range tone {
		tone[n] = math.Sin(2 * math.Pi * 440 * float64(n) / rateHz)
	}
	for name, pair := range map[string][2][]float64{
		"unrelated": {noise, dsp.WhiteNoise(3*rateHz, 2)}, "periodic": {tone, tone[4:]},
		"silent": {noise, make([]float64, 10)}, "silent reference": {make([]float64, 10), noise},
	} {
		if got := lag(pair[0], pair[1], rateHz); got != 0 {
			t.Errorf("%s: lag = %d", name, got)
		}
	}
}

func BenchmarkLag(b *testing.B) {
	x := dsp.PinkNoise(10*48000, 48000, 1)
	for b.Loop() {
		lag(x, x[1000:], 48000)
	}
}
