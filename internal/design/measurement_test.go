package design

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

// measuredFile saves channels at 48 kHz and returns the path.
func measuredFile(t *testing.T, channels ...[]float64) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sound.wav")
	if err := WriteFile(path, func(w io.Writer) error { return audiofile.WriteWAV(w, audio.Signal{RateHz: 48000, Channels: channels}) }); err != nil {
		t.Fatal(err)
	}
	return path
}

// expectMeasured checks figures to 0.01, and that the result can be printed and drawn.
func expectMeasured(t *testing.T, r Result, err error, want map[string][]float64) {
	t.Helper()
	if err == nil {
		err = Output{PlotPath: filepath.Join(t.TempDir(), "plot.svg"), JSON: true}.Write(r, io.Discard, io.Discard)
	}
	if err != nil {
		t.Fatal(err)
	}
	got := map[string][]float64{}
	for _, f := range r.Figures {
		switch v := f.Value.(type) {
		case int:
			got[f.Key] = []float64{float64(v)}
		case float64:
			got[f.Key] = []float64{v}
		case []float64:
			got[f.Key] = v
		}
	}
	for key, values := range want {
		if !slices.EqualFunc(got[key], values, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
			t.Errorf("%s is %v, want %v", key, got[key], values)
		}
	}
}

func TestSweepThenResponseWithALoopback(t *testing.T) {
	r, err := Sweep(measure.Sweep{RateHz: 48000, LowHz: 24000.0 / 1024, Seconds: 0.5, PeakDB: -6, SilenceSeconds: 0.1}, 2)
	expectMeasured(t, r, err, map[string][]float64{"second_harmonic_lead_ms": {50}}) // ten octaves in 500 ms
	x, planted := r.Filter.Channels[0], []float64{0, 0, 0, 0.5, -0.25}
	late := func(h []float64) []float64 { return dsp.Convolve(x, append(make([]float64, 480), h...))[:len(x)] }
	d := Deconvolution{Sweep: measuredFile(t, x, x), Recording: measuredFile(t, late([]float64{1}), late(planted)), LoopbackChannel: 1}
	r, err = d.Run()
	expectMeasured(t, r, err, map[string][]float64{"removed_samples": {480}, "latency_samples": {483}, "latency_ms": {483.0 / 48}})
	if residual := measure.ResidualDB(planted, r.Filter.Channels[0]); residual > -60 || len(r.Notes) > 0 {
		t.Errorf("residual %.1f dB, notes %q", residual, r.Notes)
	}
	d.LoopbackChannel = 3
	if _, err := d.Run(); err == nil {
		t.Error("a third of two channels was taken for the loopback")
	}
}

func TestAverageNamesTheOddSeating(t *testing.T) {
	usual := measuredFile(t, []float64{1})
	r, err := Average([]string{usual, measuredFile(t, []float64{0.1}), usual})
	expectMeasured(t, r, err, map[string][]float64{
		"spread_db": {20 / math.Sqrt(3)}, "farthest_seating": {2}, "farthest_db": {20 + 10*math.Log10(2.01/3)},
	})
}

func TestIsolationOfAPlainAttenuator(t *testing.T) {
	noise := dsp.WhiteNoise(40000, 1)
	open, occluded := measuredFile(t, noise), measuredFile(t, dsp.Convolve(noise, []float64{0.1}))
	for _, method := range []string{"sweep", "noise"} {
		r, err := Isolation{Open: open, Occluded: occluded, Method: method, Taps: 256}.Run()
		expectMeasured(t, r, err, map[string][]float64{"attenuation_125_hz_db": {20}, "attenuation_16000_hz_db": {20}})
	}
}

func TestComparisonOfGains(t *testing.T) {
	d := Comparison{
		References: []string{measuredFile(t, []float64{1}, []float64{1})},
		Conditions: []string{measuredFile(t, []float64{0, 0, 1}, []float64{0, 0, 0.1})},
		LowHz:      100, HighHz: 16000, CurvesPath: filepath.Join(t.TempDir(), "curves.csv"),
	}
	r, err := d.Run()
	expectMeasured(t, r, err, map[string][]float64{"spectral_distortion_db": {0, 20}, "ild_error_db": {20}, "monaural_error_db": {10}})
	if csv, _ := os.ReadFile(d.CurvesPath); !strings.Contains(string(csv), "\n1000.0000,10.0000,20.0000\n") {
		t.Errorf("the curves lack the row for 1 kHz: %.200s", csv)
	}
	d.MatchLevel = true
	r, err = d.Run()
	gainDB := -10 * math.Log10(1.01/2)
	expectMeasured(t, r, err, map[string][]float64{"level_difference_db": {-gainDB}, "spectral_distortion_db": {gainDB, 20 - gainDB}})
	d.Conditions = []string{measuredFile(t, []float64{1})}
	if _, err := d.Run(); err == nil {
		t.Error("mono was compared with stereo")
	}
}
