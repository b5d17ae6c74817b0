package device

import (
	"math"
	"testing"
)

func TestPeakIsTheLargestMagnitudeOrNaN(t *testing.T) {
	for want, x := range map[float64][]float64{0: nil, 0.75: {0.5, -0.75, 1e-320}, math.Inf(1): {2, math.Inf(-1)}} {
		if got := Peak(x); got != want {
			t.Errorf("Peak(%v) = %g", x, got)
		}
	}
	if got := Peak([]float64{1, math.Copysign(math.NaN(), -1), math.Inf(1)}); !math.IsNaN(got) {
		t.Errorf("a NaN gave the peak %g", got)
	}
}
