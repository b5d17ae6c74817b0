package measure

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"auricle/stimuli/dsp"
)

func TestSmoothingEqualsTheDirectMean(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Powers spread over hundreds of decibels, which a running difference would lose.
		values := dsp.WhiteNoise(rapid.IntRange(1, 200).Draw(t, "bins"), rapid.Uint64().Draw(t, "seed"))
		for k, x := range values {
			values[k] = math.Exp(20 * x)
		}
		octaves := rapid.SampledFrom([]float64{0, 1.0 / 12, 1.0 / 3, 1, 3}).Draw(t, "octaves")
		binHz := rapid.SampledFrom([]float64{1.3, 10.7, 172.3}).Draw(t, "binHz")
		compare := func(got []float64, inside func(hz, centreHz float64) bool) {
			for k := range values {
				sum, n := 0.0, 0.0
				for j, x := range values {
					if j == k || inside(float64(j)*binHz, float64(k)*binHz) {
						sum, n = sum+x, n+1
					}
				}
				if !(math.Abs(got[k]/(sum/n)-1) < 1e-12) {
					t.Fatalf("bin %d is %g, want %g", k, got[k], sum/n)
				}
			}
		}
		compare(SmoothOctave(values, octaves), func(hz, c float64) bool { return math.Abs(math.Log2(hz/c)) <= octaves/2 })
		compare(SmoothERB(values, binHz), func(hz, c float64) bool { return math.Abs(hz-c) <= 24.7*(0.00437*c+1)/2 })
	})
}

func TestMagnitudeOfATwoTapFilter(t *testing.T) {
	follows(t, Magnitude([]float64{1, 0.5}, testRateHz, 0), 20, 22050, 1e-4, func(hz float64) float64 {
		return 10 * math.Log10(1.25+math.Cos(2*math.Pi*hz/testRateHz))
	})
}
