package dsp

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"

	"auricle/stimuli/internal/fixture"
)

var fftSizes = []int{1, 2, 3, 4, 6, 8, 15, 16, 32, 64, 100, 128, 441, 512, 1024, 2048, 4096, 8192, 1 << 15}

func TestFFTMatchesGonum(t *testing.T) {
	for _, n := range fftSizes {
		x := cmplxs.Complex(make([]complex128, n), WhiteNoise(n, 1), WhiteNoise(n, 2))
		got, fft := append([]complex128(nil), x...), newComplexFFT(n)
		fft.Forward(got)
		if d := cmplxs.Distance(got, fourier.NewCmplxFFT(n).Coefficients(nil, x), math.Inf(1)); !(d < 1e-10) {
			t.Errorf("size %d: forward is off by %g", n, d)
		}
		fft.Inverse(got)
		if d := cmplxs.Distance(got, x, math.Inf(1)); !(d < 1e-13) {
			t.Errorf("size %d: the round trip is off by %g", n, d)
		}
	}
}

func TestRealFFTMatchesGonum(t *testing.T) {
	for _, n := range fftSizes[1:] {
		for _, given := range []int{n, n - 1, n / 2} {
			x := make([]float64, n)
			copy(x, WhiteNoise(given, 3))
			s := NewSpectrum(x[:given], 48000, n)
			if d := cmplxs.Distance(s.Bins, fourier.NewFFT(n).Coefficients(nil, x), math.Inf(1)); !(d < 1e-10) {
				t.Errorf("%d samples at size %d: off by %g", given, n, d)
			}
			fixture.Close(t, s.Samples(), x, 1e-13)
		}
	}
}

func TestTransformsDoNotAllocate(t *testing.T) {
	for _, n := range []int{1024, 441} {
		fft, x, bins := NewRealFFT(n), WhiteNoise(n, 1), make([]complex128, n/2+1)
		if allocs := testing.AllocsPerRun(5, func() { fft.Forward(bins, x); fft.Inverse(x, bins) }); allocs != 0 {
			t.Errorf("size %d: %g allocations", n, allocs)
		}
	}
}

func TestSpectrumOfLongSignalSamplesItsResponse(t *testing.T) {
	x := WhiteNoise(100, 4)
	short, long := NewSpectrum(x, 8000, 32), NewSpectrum(x, 8000, 128)
	for k, v := range short.Bins {
		if cmplx.Abs(v-long.Bins[4*k]) > 1e-12 {
			t.Errorf("bin %d is %v, want %v", k, v, long.Bins[4*k])
		}
	}
}

func TestBandIncludesItsEdges(t *testing.T) {
	s := NewSpectrum(nil, 1000, 10)
	for _, c := range [][4]float64{{100, 300, 1, 4}, {101, 299, 2, 3}, {-5, math.Inf(1), 0, 6}, {110, 120, 2, 2}, {900, 950, 6, 6}} {
		if first, end := s.Band(c[0], c[1]); first != int(c[2]) || end != int(c[3]) {
			t.Errorf("Band(%g, %g) = %d, %d, want %g, %g", c[0], c[1], first, end, c[2], c[3])
		}
	}
}

func TestMinimumPhaseReflectsZerosInwards(t *testing.T) {
	// (1 − 2z⁻¹)(1 + 0.5z⁻¹), delayed, has the magnitude of (2 − z⁻¹)(1 + 0.5z⁻¹).
	fixture.Close(t, MinimumPhase([]float64{0, 1, -1.5, -1}), []float64{2, 0, -0.5, 0}, 1e-12)
	fixture.Close(t, MinimumPhase(make([]float64, 3)), make([]float64, 3), 0)
}
