package stimuli_test

import (
	"io"
	"math"
	"strings"
	"testing"

	"auricle/stimuli/adaptive"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/effects"
	"auricle/stimuli/headphone"
	"auricle/stimuli/hearthrough"
	"auricle/stimuli/measure"
	"auricle/stimuli/parametric"
	"auricle/stimuli/wfs"
)

func second[T any](_ T, err error) error        { return err }
func third[T, U any](_ T, _ U, err error) error { return err }

func wantRefusals(t *testing.T, given string, errs map[string]error) {
	t.Helper()
	for name, err := range errs {
		if err == nil || !strings.Contains(err.Error(), "fix: ") {
			t.Errorf("%s, given %s: got %v, want an error with a fix", name, given, err)
		}
	}
}

var good = audio.Signal{RateHz: 48000, Channels: [][]float64{{1, 0.5}, {1, 0.25}}}

// alone gives s to the functions that take one signal.
func alone(s audio.Signal) map[string]error {
	return map[string]error{
		"WriteWAV":         audiofile.WriteWAV(io.Discard, s),
		"WritePCMWAV":      audiofile.WritePCMWAV(io.Discard, s, 16),
		"EncodeFLAC":       second(audiofile.EncodeFLAC(s)),
		"Anchor":           second(dsp.Anchor(s, dsp.LowAnchorHz)),
		"LoudnessLUFS":     second(dsp.LoudnessLUFS(s)),
		"GainToLoudnessDB": second(dsp.GainToLoudnessDB(s, -23)),
		"Resample":         second(dsp.Resample(s, 44100)),
		"ResampleResponse": third(dsp.ResampleResponse(s, 44100)),
		"Comb":             second(hearthrough.Comb(s, 4)),
		"FromBlocks":       second(parametric.FromBlocks(s, 2)),
		"Averaged":         second(parametric.Set{{Signal: s}}.Averaged()),
	}
}

// beside gives s, with a good signal, to the functions that combine several.
func beside(s audio.Signal) map[string]error {
	both, set := []audio.Signal{good, s}, parametric.Set{{Signal: good}}
	sources := []adaptive.Source{{Internal: s, External: good}}
	headset := parametric.Headset{Open: set, External: set, Leak: set, Headphone: good}
	processor, _ := parametric.NewProcessor(nil, set)
	head := wfs.FreeField(func(float64) (audio.Signal, error) { return s, nil })
	return map[string]error{
		"ConvolveSignal":       second(dsp.ConvolveSignal(good, s)),
		"Average":              second(measure.Average(both)),
		"Spread":               second(measure.Spread(both, 1)),
		"ILDErrorDB":           second(measure.ILDErrorDB(good, s, 100, 1000)),
		"Isolation":            third(measure.Isolation(good, s, 16)),
		"ErrorCurves":          third(measure.ErrorCurves([]measure.Pair{{Reference: good, Condition: s}})),
		"Invert":               second(headphone.Invert(both, headphone.DefaultSettings())),
		"adaptive.New":         second(adaptive.New(good, sources, adaptive.DefaultSettings(), 0)),
		"LeastSquares":         second(adaptive.LeastSquares(good, sources[0], adaptive.DefaultSettings())),
		"Response":             second(hearthrough.Headset{Isolation: good}.Response(s)),
		"Through":              second(set.Through(s)),
		"Capture":              second(headset.Capture(parametric.Source{Signal: s})),
		"Hear":                 second(headset.Hear(parametric.Scene{Open: s, External: s, Leak: s}, processor)),
		"wfs.Design":           second(wfs.Design(wfs.Frontal(), wfs.Polar(0, 2), wfs.Listener{Open: head, Internal: head, Headphone: good}, wfs.DefaultSettings())),
		"NewRenderer":          second(wfs.NewRenderer(both...)),
		"SpectralDistortionDB": second(wfs.Result{Target: good, Achieved: s}.SpectralDistortionDB()),
	}
}

func TestUnusableSignalsAreErrors(t *testing.T) {
	for given, s := range map[string]audio.Signal{
		"nothing":          {},
		"no rate":          {Channels: good.Channels},
		"no samples":       audio.New(48000, 2, 0),
		"unequal channels": {RateHz: 48000, Channels: [][]float64{{1, 0.5}, {1}}},
		"NaN":              good.Scaled(math.NaN()),
	} {
		wantRefusals(t, given, alone(s))
		wantRefusals(t, given, beside(s))
	}
	wantRefusals(t, "another rate", beside(audio.Signal{RateHz: 44100, Channels: good.Channels}))
}

func TestImpossibleArgumentsAreErrors(t *testing.T) {
	driving, _ := wfs.Drive(wfs.Frontal(), wfs.Polar(0, 2), 48000, 0.5)
	equaliser, _ := adaptive.New(good, []adaptive.Source{{Internal: good, External: good}}, adaptive.DefaultSettings(), 0)
	wantRefusals(t, "an impossible argument", map[string]error{
		"effects.New":      second(effects.New(effects.Presets()["kazoo"], 48000)),
		"AtEars":           second(driving.AtEars(wfs.Line(2, 0.1, 1), nil)),
		"Filter":           second(equaliser.Filter(1)),
		"NoiseScenes":      third(parametric.NoiseScenes(0)),
		"GainToLoudnessDB": second(dsp.GainToLoudnessDB(good, -80)),
	})
}
