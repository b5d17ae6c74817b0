package design

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/hearthrough"
	"auricle/stimuli/model"
	"auricle/stimuli/parametric"
)

func hearThroughFile(t *testing.T, s audio.Signal, err error) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "response.wav")
	if err == nil {
		err = WriteFile(path, func(w io.Writer) error { return audiofile.WriteWAV(w, s) })
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func hearThroughFigure(t *testing.T, r Result, key string) []float64 {
	t.Helper()
	for _, f := range r.Figures {
		if f.Key == key {
			return f.Value.([]float64)
		}
	}
	t.Fatalf("no figure %s", key)
	return nil
}

func TestHearThroughCompletesAnAllPass(t *testing.T) {
	// Oracle: (k ± z^−L)/(1 ± k·z^−L) starts with k, and has ±(1 − k²) at L. The driver halves and delays by 2.
	leak := hearThroughFile(t, audio.Signal{RateHz: 48000, Channels: [][]float64{{0.5}}}, nil)
	driver := hearThroughFile(t, audio.Signal{RateHz: 48000, Channels: [][]float64{{0, 0, 0.5}}}, nil)
	d := HearThrough{Isolation: leak, Headphone: driver, LatencySamples: 10, Settings: hearthrough.DefaultSettings()}
	r, err := d.Run()
	if err != nil {
		t.Fatal(err)
	}
	w := r.Filter.Channels[0]
	if math.Abs(math.Abs(w[0])-1.5) > 1e-9 || math.Abs(w[12]+0.75) > 1e-9 || hearThroughFigure(t, r, "flatness_db")[0] > 1e-6 {
		t.Errorf("the filter starts %.3f, with figures %v", w[:13], r.Figures)
	}
	if got := hearThroughFigure(t, r, "comb_first_notch_hz")[0]; math.Abs(got-48000/24) > 3 {
		t.Errorf("the comb's first notch is at %g Hz, want 2000", got)
	}
	d.Headset = "closed"
	if _, err := d.Run(); !strings.Contains(fmt.Sprint(err), "either --isolation") {
		t.Errorf("with two isolations: %v", err)
	}
}

func TestParametricSavesAModelThatScoresAlikeWhenLoaded(t *testing.T) {
	const rateHz = 16000
	set := func(microphone model.Microphone) string {
		s, err := parametric.Circle(func(azimuthDeg float64) (audio.Signal, error) {
			return model.Room{DistanceM: 1, Microphone: microphone}.Response(rateHz, azimuthDeg, 0)
		})
		return hearThroughFile(t, s.Blocks(), err)
	}
	isolation, isolationErr := model.ClosedBack.Isolation(rateHz)
	headphone, headphoneErr := model.Headphone{Headset: model.ClosedBack}.Response(rateHz)
	d := Parametric{Open: set(model.OpenEar), External: set(model.External), Directions: parametric.Directions,
		Isolation: hearThroughFile(t, isolation, isolationErr), Headphone: hearThroughFile(t, headphone, headphoneErr),
		Taps: 128, DelaySamples: 16, Method: "ideal", Training: parametric.Training{Recipe: parametric.Normalised},
		ModelOut: filepath.Join(t.TempDir(), "model.json")}
	var progress strings.Builder
	trained, err := d.Run(t.Context(), &progress)
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(progress.String(), "epoch 2,") || trained.Filter.Frames() != 24*128 {
		t.Errorf("%d frames of filters, after the progress %q", trained.Filter.Frames(), &progress)
	}
	if db := hearThroughFigure(t, trained, "separate_difference_db"); !(db[0] < db[2] && db[2] < 3 && db[3] > 10) {
		t.Errorf("ideal, grouped, average and passive are %.2f dB from the open ear", db)
	}
	d.ModelIn, d.ModelOut = d.ModelOut, ""
	loaded, err := d.Run(t.Context(), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	got, want := hearThroughFigure(t, loaded, "snr0_exact_percent"), hearThroughFigure(t, trained, "snr0_exact_percent")
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("the loaded model scores %g, the trained one %g", got, want)
	}
}
