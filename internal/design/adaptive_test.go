package design

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"auricle/internal/testkit"
	"auricle/stimuli/adaptive"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
	"auricle/stimuli/wfs"
)

func adaptiveOnPlant(t *testing.T) Adaptive {
	t.Helper()
	plant := testkit.Shared(t, "dsp/plant") + "/"
	return Adaptive{
		Target: plant + "h_int_az080.wav", External: plant + "h_ext_az080.wav", Headphone: plant + "h_hp.wav",
		Settings: adaptive.DefaultSettings(), Seconds: 1,
	}
}

func TestAdaptiveFilterThroughTheHeadphoneGivesTheDelayedTarget(t *testing.T) {
	a := adaptiveOnPlant(t)
	a.Settings.DelaySamples = 50
	r, err := a.Run()
	if err != nil {
		t.Fatal(err)
	}
	files, err := ReadResponses(a.Target, a.Headphone)
	if err != nil {
		t.Fatal(err)
	}
	// NumPy's least-squares limits for this direction, at a delay of 32.
	for c, limit := range []float64{-29.74, -18.02} {
		target := slices.Concat(make([]float64, 50), files[0].Channels[c])
		if got := measure.ResidualDB(target, dsp.Convolve(r.Filter.Channels[c], files[1].Channels[c])); !(math.Abs(got-limit) < 0.7) {
			t.Errorf("channel %d: the residual is %.2f dB, want about %.2f", c+1, got, limit)
		}
	}
}

func TestAdaptiveGivesNoFilterAfterDivergence(t *testing.T) {
	a := adaptiveOnPlant(t)
	a.Settings.Variant = adaptive.Hybrid
	if r, err := a.Run(); !errors.Is(err, adaptive.ErrDiverged) || r.Filter.Frames() > 0 {
		t.Errorf("got %d taps and %v, want divergence", r.Filter.Frames(), err)
	}
}

func TestLeastSquaresNeedsNoExternalResponse(t *testing.T) {
	a := adaptiveOnPlant(t)
	a.External, a.Settings.Variant = "", "least_squares"
	r, err := a.Run()
	if err != nil {
		t.Fatal(err)
	}
	got := r.Figures[slices.IndexFunc(r.Figures, func(f Figure) bool { return f.Key == "residual_db" })].Value.([]float64)
	if math.Abs(got[0]+29.74) > 0.1 || math.Abs(got[1]+18.02) > 0.1 { // NumPy's, as above
		t.Errorf("the residuals are %.2f dB", got)
	}
}

func TestWFSArrayFromAFileEqualsTheBuiltInLine(t *testing.T) {
	line := WFS{Array: "line", Count: 3, SpacingM: 0.25, LineDistanceM: 1, DistanceM: 2, AzimuthDeg: 10, Settings: wfs.DefaultSettings()}
	want, err := line.Run()
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		"front_m,left_m,facing\n1,-0.25,180\n1,0,180\n1,0.25,180\n",
		"\ufeffLeft_m; front_m;facing;virtual\r\n-0,25;1;180;FALSE\r\n0;1;;\r\n0,25;1;180;no\r\n",
	} {
		file := line
		file.Array = filepath.Join(t.TempDir(), "array.csv")
		if err := os.WriteFile(file.Array, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		got, err := file.Run()
		if err != nil || len(got.Filter.Channels) != 5 {
			t.Fatalf("got %d channels and %v, want 3 + 2", len(got.Filter.Channels), err)
		}
		if miss := measure.ResidualDB(slices.Concat(want.Filter.Channels...), slices.Concat(got.Filter.Channels...)); !(miss < -200) {
			t.Errorf("%q is %.0f dB from the line", text, miss)
		}
	}
}

func TestBadArrayFilesAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"":                                "no loudspeakers",
		"x,y\n1,2":                        `no column "x"`,
		"front_m,left_m\n1":               "line 2",
		"front_m,left_m\n1,0\n1,a":        `loudspeaker 2: left_m is "a"`,
		"front_m,left_m,virtual\n1,0,nay": `virtual is "nay"`,
	} {
		if _, err := parseArray("a.csv", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
