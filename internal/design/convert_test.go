package design

import (
	"bytes"
	"io"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/chain"
	"auricle/stimuli/headphone"
)

func converted(t *testing.T, c Conversion) (audio.Signal, string) {
	t.Helper()
	var notes bytes.Buffer
	c.Out = filepath.Join(t.TempDir(), "out.wav")
	if err := c.Run(io.Discard, &notes); err != nil {
		t.Fatal(err)
	}
	s, err := audiofile.Read(c.Out)
	if err != nil {
		t.Fatal(err)
	}
	return s, notes.String()
}

// The sum of a response's samples is its gain at 0 Hz.
func TestConvertKeepsSamplesOrFrequencyResponse(t *testing.T) {
	impulse := audio.New(24000, 1, 1000)
	impulse.Channels[0][500] = 0.5
	in := savedFilter(t, Result{Filter: impulse}, "in.wav")
	for isResponse, want := range map[bool]float64{false: 1, true: 0.5} {
		s, _ := converted(t, Conversion{In: in, RateHz: new(48000), Response: isResponse})
		if sum, peak := floats.Sum(s.Channels[0]), floats.MaxIdx(s.Channels[0]); math.Abs(sum-want) > 1e-5 || peak != 1000 || s.RateHz != 48000 {
			t.Errorf("as a response: %t; the sum is %g and the peak is at %d", isResponse, sum, peak)
		}
	}
}

func TestConvertSaysHowFarOffTheDirectionIs(t *testing.T) {
	s, notes := converted(t, Conversion{In: testkit.Shared(t, "dsp/data/sofa/MIT_KEMAR_normal_pinna.sofa"), Direction: &chain.Direction{AzimuthDeg: 92}})
	if left, right := floats.Norm(s.Channels[0], 2), floats.Norm(s.Channels[1], 2); left < 2*right || !strings.Contains(notes, "azimuth 90.0°, elevation 0.0°: 2.0° from") {
		t.Errorf("left %g, right %g, with the notes %q", left, right, notes)
	}
}

func TestInverseTakesEverySeatingOfASOFAFile(t *testing.T) {
	r, err := Inverse([]string{testkit.Shared(t, "dsp/data/sofa/repackaged_k601_SimpleHeadphoneIR.sofa")}, headphone.DefaultSettings())
	if err != nil {
		t.Fatal(err)
	}
	figures := map[string]any{}
	for _, f := range r.Figures {
		figures[f.Key] = f.Value
	}
	if figures["seatings"] != 10 || floats.Min(figures["error_before_db"].([]float64)) < 6 || floats.Max(figures["error_after_db"].([]float64)) > 1 {
		t.Errorf("got %v", figures)
	}
}

func TestInputMistakesNameTheFile(t *testing.T) {
	good, other := savedFilter(t, twoTapResult(), "good.wav"), twoTapResult()
	other.Filter.RateHz = 44100
	for cause, path := range map[string]string{
		"slow.wav is at 44100 Hz":         savedFilter(t, other, "slow.wav"),
		"silent.wav: channel 1 is silent": savedFilter(t, Result{Filter: audio.New(48000, 2, 4)}, "silent.wav"),
		"missing.wav":                     "missing.wav",
	} {
		_, readErr := ReadResponses(good, path)
		_, inverseErr := Inverse([]string{good, path}, headphone.DefaultSettings())
		for _, err := range []error{readErr, inverseErr} {
			if err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("got %v, want %q", err, cause)
			}
		}
	}
}
