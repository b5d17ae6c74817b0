package dsp

import (
	"encoding/json"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"auricle/stimuli/internal/fixture"
)

func TestButterworthMatchesItsClosedForm(t *testing.T) {
	const rate = 44100
	a, b := math.Tan(math.Pi*200/rate), math.Tan(math.Pi*20000/rate)
	for order := 1; order <= maxButterworthOrder; order++ {
		low, _ := ButterworthLowPass(order, 200, rate)
		high, _ := ButterworthHighPass(order, 200, rate)
		band, _ := ButterworthBandPass(order, 200, 20000, rate)
		for hz := 25.0; hz < rate/2; hz *= 1.1 {
			w := math.Tan(math.Pi * hz / rate)
			var got, want []float64
			for i, ratio := range []float64{w / a, a / w, (w*w - a*b) / (w * (b - a))} {
				got = append(got, DB(cmplx.Abs([]SOS{low, high, band}[i].Response(hz, rate))))
				want = append(want, -PowerDB(1+math.Pow(ratio, float64(2*order))))
			}
			fixture.Close(t, got, want, 1e-6)
		}
	}
}

func TestButterworthRefusesImpossibleBands(t *testing.T) {
	for _, c := range [][3]float64{{0, 100, 200}, {33, 100, 200}, {2, 0, 200}, {2, 200, 200}, {2, 100, 4000}, {2, math.NaN(), 200}} {
		if _, err := ButterworthBandPass(int(c[0]), c[1], c[2], 8000); err == nil {
			t.Errorf("order %g, %g to %g Hz was accepted", c[0], c[1], c[2])
		}
	}
}

func TestFiltersAndWindowsMatchSciPy(t *testing.T) {
	var want [][]float64
	if err := json.Unmarshal(fixture.SciPy(t, `
import json, numpy as np
from scipy.signal import butter, sosfilt, windows as w
step = sosfilt(butter(5, [300, 3000], "band", fs=48000, output="sos"), np.ones(900))
print(json.dumps([list(x) for x in (step, w.hann(9), w.hann(8, sym=False), w.tukey(20, .5), w.hann(1))]))`), &want); err != nil {
		t.Fatal(err)
	}
	band, _ := ButterworthBandPass(5, 300, 3000, 48000)
	step := inRandomBlocks(NewCascade(band), Tukey(900, 0), 400, rand.New(rand.NewPCG(1, 2)))
	for i, got := range [][]float64{step, Hann(9), PeriodicHann(8), Tukey(20, 0.5), Hann(1)} {
		fixture.Close(t, got, want[i], 1e-11)
	}
}

func TestNoiseHasItsLevelAndSlope(t *testing.T) {
	const rate, n = 48000, 1 << 18
	for slopeDB, x := range map[float64][]float64{PowerDB(2): WhiteNoise(n, 1), 0: PinkNoise(n, rate, 1)} {
		s := NewSpectrum(x, rate, n)
		octaveDB := func(lowHz float64) float64 {
			first, end := s.Band(lowHz, 2*lowHz)
			return PowerDB(Energy(s.Magnitudes()[first:end]))
		}
		fixture.Close(t, []float64{DB(RMS(x)), (octaveDB(8000) - octaveDB(250)) / 5}, []float64{0, slopeDB}, 0.08)
	}
}
