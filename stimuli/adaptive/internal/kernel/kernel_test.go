package kernel

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

// TestKernels takes gonum as its oracle, at every length around the loops' strides.
// The results are one longer than the kernels may write.
func TestKernels(t *testing.T) {
	const tolerance = 1e-12
	for n := 1; n < 140; n++ {
		w, x, y := dsp.WhiteNoise(n+1, 1), dsp.WhiteNoise(n+100, 2)[1:], dsp.WhiteNoise(n+3, 3)[3:]

		for _, backwards := range []bool{false, true} {
			got, want := slices.Clone(w), slices.Clone(w)
			floats.AddScaled(want[:n], 0.3, x[:n])
			fixture.Close(t, []float64{UpdateDot(got[:n], x, y, 0.3, backwards)}, []float64{floats.Dot(want[:n], y)}, tolerance)
			fixture.Close(t, got, want, tolerance)
		}

		wx, wy := Dot2(w[:n], x, y)
		fixture.Close(t, []float64{wx, wy}, []float64{floats.Dot(w[:n], x[:n]), floats.Dot(w[:n], y)}, tolerance)

		for _, frames := range []int{0, 1, 31, 32, 97} {
			got, want := dsp.WhiteNoise(frames+1, 4), dsp.WhiteNoise(frames+1, 4)
			for i := range frames {
				want[i] += floats.Dot(w[:n], x[i:i+n])
			}
			AddDots(got[:frames], w[:n], x)
			fixture.Close(t, got, want, tolerance)
		}
	}
}
