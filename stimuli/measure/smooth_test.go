package measure

import (
	"math"
	"math/rand/v2"
	"testing"

	"auricle/stimuli/dsp"
)

func TestSmoothingEqualsTheDirectMean(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		// Powers spread over hundreds of decibels, which a running difference would lose.
		values := dsp.WhiteNoise(1+random.IntN(200), random.Uint64())
		for k, x := range values {
			values[k] = math.Exp(20 * x)
		}
		octaves := []float64{0, 1.0 / 12, 1.0 / 3, 1, 3}[random.IntN(5)]
		binHz := 1 + 200*random.Float64()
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
	}
}

func TestMagnitudeOfATwoTapFilter(t *testing.T) {
	follows(t, Magnitude([]float64{1, 0.5}, testRateHz, 0), 20, 22050, 1e-4, func(hz float64) float64 {
		return 10 * math.Log10(1.25+math.Cos(2*math.Pi*hz/testRateHz))
	})
}
