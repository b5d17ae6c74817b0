package measure

import (
	"math"
	"strings"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

const testRateHz = 44100

func signal(channels ...[]float64) audio.Signal {
	return audio.Signal{RateHz: testRateHz, Channels: channels}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

// follows checks a curve against a formula from lowHz to highHz.
func follows(t *testing.T, c Curve, lowHz, highHz, tolerance float64, want func(hz float64) float64) {
	t.Helper()
	points := 0
	for i, hz := range c.FrequencyHz {
		if hz < lowHz || hz > highHz {
			continue
		}
		if points++; !(math.Abs(c.DB[i]-want(hz)) <= tolerance) {
			t.Fatalf("at %.0f Hz the curve is %g dB, want %g ± %g", hz, c.DB[i], want(hz), tolerance)
		}
	}
	if points == 0 {
		t.Fatalf("the curve has no points from %g to %g Hz", lowHz, highHz)
	}
}

func constant(db float64) func(float64) float64 { return func(float64) float64 { return db } }

func refused(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), "\n  fix: ") {
		t.Errorf("got error %v, want one with %q and a fix", err, cause)
	}
}

func TestSpectralDistortionMatchesGolden(t *testing.T) {
	var golden struct {
		Fs        int
		Size      int     `json:"fft_size"`
		Tolerance float64 `json:"tolerance_abs"`
		Cases     []struct {
			A, B  []float64
			Bands []struct {
				Lo, Hi float64
				DB     float64 `json:"expected_db"`
			}
		}
	}
	fixture.Golden(t, "spectral_distortion", &golden)
	for _, c := range golden.Cases {
		a, b := dsp.NewSpectrum(c.A, golden.Fs, golden.Size), dsp.NewSpectrum(c.B, golden.Fs, golden.Size)
		for _, band := range c.Bands {
			near(t, "SD", must(SpectralDistortionDB(a, b, band.Lo, band.Hi)), band.DB, golden.Tolerance)
		}
	}
}

func TestAWeightingMatchesGolden(t *testing.T) {
	var golden struct {
		Tolerance float64   `json:"tolerance_db"`
		Hz        []float64 `json:"frequency_hz"`
		DB        []float64 `json:"expected_db"`
		Tones     struct {
			Parts [][2]float64 `json:"hz_and_amplitude"`
			DB    float64      `json:"expected_db"`
		}
	}
	fixture.Golden(t, "a_weighting", &golden)
	for i, hz := range golden.Hz {
		near(t, "the weighting", AWeightingDB(hz), golden.DB[i], golden.Tolerance)
	}
	x := make([]float64, testRateHz)
	for _, tone := range golden.Tones.Parts {
		for n := range x {
			x[n] += tone[1] * math.Sin(2*math.Pi*tone[0]*float64(n)/testRateHz)
		}
	}
	near(t, "the level", AWeightedLevelDB(signal(x, x)), golden.Tones.DB, golden.Tolerance)
}

func TestResidualPadsTheShorterResponse(t *testing.T) {
	near(t, "a longer result", ResidualDB([]float64{1}, []float64{1, 0.1}), -20, 1e-12)
	near(t, "a shorter result", ResidualDB([]float64{1, 1}, []float64{1}), 10*math.Log10(0.5), 1e-12)
	near(t, "a perfect result", ResidualDB([]float64{1, 1}, []float64{1, 1}), -300, 0)
}

func TestILDErrorSeesOnlyTheBalance(t *testing.T) {
	reference := signal(dsp.WhiteNoise(256, 1), dsp.WhiteNoise(256, 2))
	louder := reference.Scaled(3)
	near(t, "a common gain", must(ILDErrorDB(reference, louder, 100, 16000)), 0, 1e-9)
	louder.Channels[1] = reference.Channels[1]
	near(t, "a gain in one ear", must(ILDErrorDB(reference, louder, 100, 16000)), 20*math.Log10(3), 1e-9)
}

func TestErrorCurvesTakeTheMedianOfAbsoluteErrors(t *testing.T) {
	// The ears' errors are 1, 2, 3, 4, 30 and 6 dB, and the ILD errors 3, 1 and 24 dB.
	var pairs []Pair
	for i, db := range [][2]float64{{1, -2}, {-3, -4}, {30, 6}} {
		x := dsp.WhiteNoise(40000+i, uint64(i))
		pairs = append(pairs, Pair{signal(x, x), signal(dsp.Convolve(x, []float64{dsp.Gain(db[0])}), dsp.Convolve(x, []float64{dsp.Gain(db[1])}))})
	}
	monaural, ild, err := ErrorCurves(pairs)
	if err != nil {
		t.Fatal(err)
	}
	follows(t, monaural, 20, 22050, 1e-6, constant(3.5))
	follows(t, ild, 20, 22050, 1e-6, constant(3))
}

func TestErrorCurvesCancelTheMaterial(t *testing.T) {
	x := dsp.PinkNoise(100000, testRateHz, 1)
	monaural, ild, err := ErrorCurves([]Pair{{signal(x), signal(dsp.Convolve(x, []float64{1, 0.5}))}})
	if err != nil || len(ild.DB) != 0 {
		t.Fatalf("mono gave error %v and %d ILD points", err, len(ild.DB))
	}
	follows(t, monaural, 30, 8000, 0.05, func(hz float64) float64 {
		return 10 * math.Log10(1.25+math.Cos(2*math.Pi*hz/testRateHz))
	})
}

func TestErrorCurvesLeaveAGapWhereTheReferenceIsEmpty(t *testing.T) {
	impulse := make([]float64, 8192)
	impulse[0] = 1
	low := must(dsp.ButterworthLowPass(10, 1000, testRateHz)).Filter(impulse)
	c, _, _ := ErrorCurves([]Pair{{signal(low), signal(low).Scaled(2)}})
	follows(t, c, 20, 2000, 1e-6, constant(20*math.Log10(2)))
	if last := c.DB[len(c.DB)-1]; !math.IsNaN(last) {
		t.Errorf("the stop band has an error of %g dB, want a gap", last)
	}
}

func TestComparisonsRefuseBadInput(t *testing.T) {
	one := []float64{1}
	good := signal(one, one)
	for cause, bad := range map[string]audio.Signal{
		"sample rate is 0":                   {},
		"the condition: channel 2 is silent": signal(one, []float64{0}),
		"holds NaN":                          signal([]float64{math.NaN()}, one),
		"48000 Hz":                           {RateHz: 48000, Channels: good.Channels},
		"channels, 2 and 1":                  signal(one),
	} {
		_, err := ILDErrorDB(good, bad, 100, 16000)
		refused(t, err, cause)
		_, _, err = ErrorCurves([]Pair{{good, bad}})
		refused(t, err, cause)
	}
	s := dsp.NewSpectrum(one, testRateHz, 64)
	for _, band := range [][2]float64{{2000, 1000}, {30000, 40000}, {math.NaN(), 1000}} {
		_, err := SpectralDistortionDB(s, s, band[0], band[1])
		refused(t, err, "nothing to measure")
		_, err = ILDErrorDB(good, good, band[0], band[1])
		refused(t, err, "no third-octave band")
	}
}
