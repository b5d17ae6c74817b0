package chain

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"auricle/stimuli/adaptive"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
	"auricle/stimuli/measure"
)

// headsetResponse passes an impulse through a step whose files are those of the reference plant.
func headsetResponse(t *testing.T, name, settings string) (audio.Signal, error) {
	t.Helper()
	const rateHz = 44100
	step := steps[name].New()
	if err := json.Unmarshal([]byte(settings), step); err != nil {
		t.Fatal(err)
	}
	stage, err := step.Prepare(Env{RateHz: rateHz, Note: func(string) {}, Response: func(s Source) (audio.Signal, error) {
		switch {
		case s.File != "":
			return audiofile.Read(fixture.Path(t, "dsp/plant/"+s.File+".wav"))
		case s.Direction != nil:
			return s.Generator.(DirectionalGenerator).GenerateAt(rateHz, *s.Direction)
		}
		return s.Generator.Generate(rateHz)
	}})
	if err != nil {
		return audio.Signal{}, err
	}
	return stage(audio.Signal{RateHz: rateHz, Channels: [][]float64{{1}}}, func(string) {})
}

func mustRespond(t *testing.T, name, settings string) audio.Signal {
	t.Helper()
	response, err := headsetResponse(t, name, settings)
	if err != nil {
		t.Fatalf("%s: %v", settings, err)
	}
	return response
}

func TestAdaptiveStepRanksItsVariants(t *testing.T) {
	left := func(keys string) []float64 {
		return mustRespond(t, "adaptive_eq", `{"azimuth": 40, "seconds": 0.8, `+keys+`}`).Channels[0]
	}
	target := left(`"variant": "target"`)
	for _, bestFirst := range [][]string{
		{`"variant": "least_squares"`, `"variant": "whitened"`, `"variant": "conventional"`, `"variant": "unequalised"`},
		{`"real_azimuth": 80`, `"real_azimuth": 80, "removal": "offline"`, `"real_azimuth": 80, "removal": "none"`},
	} {
		var residuals []float64
		for _, keys := range bestFirst {
			residuals = append(residuals, measure.ResidualDB(target, left(keys)))
		}
		if !slices.IsSorted(residuals) || residuals[0] > -15 {
			t.Errorf("%q gave residuals of %.1f dB", bestFirst, residuals)
		}
	}
}

func TestAdaptiveStepRendersNoDivergence(t *testing.T) {
	_, err := headsetResponse(t, "adaptive_eq",
		`{"variant": "hybrid", "target": {"File": "h_int_az080"}, "external": {"File": "h_ext_az080"}, "headphone": {"File": "h_hp"}}`)
	if !errors.Is(err, adaptive.ErrDiverged) {
		t.Errorf("got %v, want divergence", err)
	}
}

func TestWFSStepSystemsAgreeBelowAliasing(t *testing.T) {
	lowPass, err := dsp.ButterworthLowPass(8, 800, 44100)
	if err != nil {
		t.Fatal(err)
	}
	low := func(h []float64) []float64 { return lowPass.Filter(append(h, make([]float64, 4096-len(h))...)) }
	for _, place := range []string{`"azimuth": 10`, `"azimuth": -10, "distance_m": 5`} {
		truth := mustRespond(t, "wfs", `{"system": "true_source", `+place+`}`).Channels[0]
		for _, system := range []string{"hybrid", "array", "full_array"} {
			got := mustRespond(t, "wfs", `{"system": "`+system+`", `+place+`}`).Channels[0]
			// Being out of step by the 32 samples of delay would give more than 0 dB.
			if miss := measure.ResidualDB(low(truth), low(got)); !(miss < -10) {
				t.Errorf("%s, %s: %.1f dB from the true source", system, place, miss)
			}
		}
	}
}

func TestWFSStepChannels(t *testing.T) {
	behind := mustRespond(t, "wfs", `{"azimuth": 180, "output": "channels"}`)
	if len(behind.Channels) != 18 || dsp.Energy(slices.Concat(behind.Channels[:16]...)) != 0 || dsp.Energy(behind.Channels[17]) == 0 {
		t.Error("want a source behind the listener on the headphone alone, after 16 silent channels")
	}
	pair := mustRespond(t, "wfs", `{"system": "array", "output": "channels", "loudspeakers": [{"front_m": 1, "left_m": -0.1}, {"front_m": 1, "left_m": 0.1}]}`)
	if len(pair.Channels) != 2 || !(math.Abs(dsp.Energy(pair.Channels[0])/dsp.Energy(pair.Channels[1])-1) < 1e-9) {
		t.Error("want two equal channels from a symmetric pair")
	}
}

func TestHeadsetStepsRefuseWhatCannotWork(t *testing.T) {
	for _, c := range [][3]string{
		{"wfs", `{"open_ear": {"File": "h_open_az000"}}`, "SOFA"},
		{"wfs", `{"system": "true_source", "output": "channels"}`, "no channels"},
		{"wfs", `{"system": "array", "azimuth": 180}`, "no loudspeaker"},
		{"adaptive_eq", `{"real_internal": {"File": "h_int_az040"}}`, "real_external"},
	} {
		if _, err := headsetResponse(t, c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want an error about %q", c[1], err, c[2])
		}
	}
}
