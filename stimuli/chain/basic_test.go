package chain

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

// At this rate, a millisecond is eight samples.
const basicRateHz = 8000

func basicSignal(channels ...[]float64) audio.Signal {
	return audio.Signal{RateHz: basicRateHz, Channels: channels}
}

var basicResponses = map[string]audio.Signal{
	"mono":   basicSignal([]float64{1, 1}),
	"stereo": basicSignal([]float64{1, 0.5}, []float64{0, -1}),
	"three":  basicSignal([]float64{1}, []float64{1}, []float64{1}),
	"silent": basicSignal([]float64{0}),
	"nan":    basicSignal([]float64{math.NaN()}),
	"late":   basicSignal([]float64{0, 0, 0, 0, 0, 0.1, 0.03}),
}

// runBasicStep applies the named step with settings given as JSON, and checks that the input survives.
func runBasicStep(t *testing.T, name, settings string, in audio.Signal) (out audio.Signal, notes string, err error) {
	t.Helper()
	step := steps[name].New()
	if err := json.Unmarshal([]byte(settings), step); err != nil {
		t.Fatal(err)
	}
	note := func(text string) { notes += text + "\n" }
	stage, err := step.Prepare(Env{RateHz: in.RateHz, Note: note, Response: func(s Source) (audio.Signal, error) { return basicResponses[s.File], nil }})
	if err != nil {
		return out, notes, err
	}
	before := in.Map(slices.Clone)
	out, err = stage(in, note)
	if !reflect.DeepEqual(in, before) {
		t.Errorf("%s changed its input", name)
	}
	return out, notes, err
}

func runBasicGenerator(t *testing.T, name, settings string) (audio.Signal, error) {
	t.Helper()
	generator := generators[name].New()
	if err := json.Unmarshal([]byte(settings), generator); err != nil {
		t.Fatal(err)
	}
	return generator.Generate(basicRateHz)
}

func TestBasicStepsByHand(t *testing.T) {
	type rows = [][]float64
	for _, c := range []struct {
		name, settings string
		in, want       rows
	}{
		{"convolve", `{"response": {"File": "stereo"}}`, rows{{1, 2}}, rows{{1, 2.5, 1}, {0, -1, -2}}},
		{"convolve", `{"response": {"File": "stereo"}}`, rows{{1, 2}, {3, 4}}, rows{{1, 2.5, 1}, {0, -3, -4}}},
		{"convolve", `{"response": {"File": "mono"}}`, rows{{1, 2}, {3, 4}}, rows{{1, 3, 2}, {3, 7, 4}}},
		{"gain", `{"db": -20}`, rows{{1, -2}}, rows{{0.1, -0.2}}},
		{"mono", `{}`, rows{{1, 2}, {3, -2}}, rows{{2, 0}}},
		{"fade", `{"in_ms": 0.375, "out_ms": 0.25}`, rows{{1, 1, 1, 1, 1, 1}}, rows{{0, 0.25, 0.75, 1, 0.5, 0}}},
		{"trim", `{"start_s": 0.000125, "end_s": 0.000375}`, rows{{1, 2, 3, 4}}, rows{{2, 3}}},
		{"trim", `{"start_s": 0.00025, "length_s": 0.000125}`, rows{{1, 2, 3, 4}}, rows{{3}}},
		{"trim", `{"start_s": 0.00025, "end_s": 1e300}`, rows{{1, 2, 3, 4}}, rows{{3, 4}}},
		{"delay", `{"ms": 0.25}`, rows{{1}}, rows{{0, 0, 1}}},
		{"pad", `{"start_s": 0.000125, "end_s": 0.00025}`, rows{{1}}, rows{{0, 1, 0, 0}}},
		{"pad", `{"length_s": 0.000375}`, rows{{1}}, rows{{1, 0, 0}}},
		// At a quarter of the rate, first-order Butterworth filters are two-tap averages.
		{"low_pass", `{"cutoff_hz": 2000, "order": 1}`, rows{{1, 0, 0}}, rows{{0.5, 0.5, 0}}},
		{"high_pass", `{"cutoff_hz": 2000, "order": 1}`, rows{{1, 0, 0}}, rows{{0.5, -0.5, 0}}},
		{"band_pass", `{"low_hz": 1000, "high_hz": 3000, "order": 1}`, rows{{1, 0, 0, 0}}, rows{{0.5, 0, -0.5, 0}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			out, _, err := runBasicStep(t, c.name, c.settings, basicSignal(c.in...))
			if err != nil || len(out.Channels) != len(c.want) {
				t.Fatalf("got %v, %v, want %v", out, err, c.want)
			}
			fixture.Close(t, slices.Concat(out.Channels...), slices.Concat(c.want...), 1e-12)
		})
	}
}

func TestBasicMistakesAreExplained(t *testing.T) {
	for _, c := range [][3]string{
		{"convolve", `{"response": {"File": "three"}}`, "has 2 channels but the response has 3"},
		{"convolve", `{"response": {"File": "silent"}}`, "silent"},
		{"convolve", `{"response": {"File": "nan"}}`, "NaN"},
		{"headphone_eq", `{"response": [{"File": "mono"}, {"File": "silent"}]}`, "seating 2: channel 1 is silent"},
		{"anchor", `{"kind": "mid"}`, "16000 Hz or more"},
		{"band_pass", `{"low_hz": 900, "high_hz": 300}`, "empty"},
		{"low_pass", `{"cutoff_hz": 4000}`, "below 4000 Hz"},
		{"fade", `{"in_ms": 1000}`, "do not fit"},
		{"trim", `{"start_s": 5}`, "lasts only 0.100 s"},
		{"trim", `{"start_s": 2, "end_s": 1}`, "nothing lies between"},
		{"trim", `{"length_s": 2, "end_s": 1}`, "both"},
		{"pad", `{"end_s": 1e12}`, "end_s comes to"},
		{"loudness", `{}`, "silent"},
		{"tone", `{"frequency_hz": 5000}`, "below 4000 Hz"},
		{"noise", `{"seconds": 0}`, "no samples"},
		{"pink_bursts", `{"burst_ms": 60}`, "do not fit"},
		{"pink_bursts", `{"count": 1000}`, "whole sequence"},
	} {
		var err error
		if _, isStep := steps[c[0]]; isStep {
			_, _, err = runBasicStep(t, c[0], c[1], audio.New(basicRateHz, 2, 800))
		} else {
			_, err = runBasicGenerator(t, c[0], c[1])
		}
		if err == nil || !strings.Contains(err.Error(), c[2]) || !strings.Contains(err.Error(), "\n  fix: ") {
			t.Errorf("%s %s: got %v, want %q and a fix", c[0], c[1], err, c[2])
		}
	}
}

func TestEqualisedAndAnchorSoundsStayInStep(t *testing.T) {
	click := audio.New(basicRateHz, 1, 2000)
	click.Channels[0][700] = 1
	for _, c := range []struct {
		name, settings string
		peak           int
	}{
		{"anchor", `{"kind": "low"}`, 700},
		{"headphone_eq", `{"response": [{"File": "late"}]}`, 700},
		{"headphone_eq", `{"response": [{"File": "late"}, {"File": "late"}]}`, 700},
		{"headphone_eq", `{"response": [{"File": "late"}], "taps": 512, "keep_delay": true}`, 700 + 256 - 5},
	} {
		out, _, err := runBasicStep(t, c.name, c.settings, click)
		if err != nil {
			t.Fatal(err)
		}
		if peak := floats.MaxIdx(out.Channels[0]); peak != c.peak {
			t.Errorf("%s %s: the click is at %d, want %d", c.name, c.settings, peak, c.peak)
		}
	}
}

// BS.1770 gives a 997 Hz tone in one channel the loudness of its RMS level.
func TestLoudnessStepRaisesEvenAFaintTone(t *testing.T) {
	tone, _ := runBasicGenerator(t, "tone", `{"frequency_hz": 997, "level_db": -100, "fade_ms": 0}`)
	for settings, wantDB := range map[string]float64{`{"lufs": -20}`: -20, `{"lufs": -20, "dual_mono": true}`: -23.01} {
		out, notes, err := runBasicStep(t, "loudness", settings, tone)
		if err != nil || !strings.Contains(notes, "-20 LUFS") {
			t.Fatal(notes, err)
		}
		fixture.Close(t, []float64{dsp.DB(dsp.RMS(out.Channels[0]))}, []float64{wantDB}, 0.01)
	}
}

func TestPinkBurstsFollowEngel(t *testing.T) {
	s, err := runBasicGenerator(t, "pink_bursts", `{}`)
	if err != nil || s.Seconds() != 4.5 {
		t.Fatalf("%g s, %v", s.Seconds(), err)
	}
	for period := range slices.Chunk(s.Channels[0], 10000) {
		burst, gap := period[:6000], period[6000:]
		fixture.Close(t, []float64{burst[0], burst[5999], dsp.Energy(gap)}, []float64{0, 0, 0}, 0)
		fixture.Close(t, []float64{dsp.DB(dsp.RMS(burst[400:5600]))}, []float64{-26}, 0.3)
	}
}

func TestNoiseIsSeededAndIndependentPerChannel(t *testing.T) {
	const settings = `{"colour": "white", "channels": 2, "level_db": -20, "fade_ms": 0}`
	s, _ := runBasicGenerator(t, "noise", settings)
	again, _ := runBasicGenerator(t, "noise", settings)
	other, _ := runBasicGenerator(t, "noise", `{"seed": 2, `+settings[1:])
	fixture.Close(t, again.Channels[1], s.Channels[1], 0)
	x := s.Channels[1]
	correlation := func(y []float64) float64 { return floats.Dot(x, y) / dsp.Energy(x) }
	fixture.Close(t, []float64{dsp.DB(dsp.RMS(x)), correlation(s.Channels[0]), correlation(other.Channels[0]), correlation(other.Channels[1])}, []float64{-20, 0, 0, 0}, 0.02)
}
