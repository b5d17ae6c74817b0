package chain

import (
	"reflect"
	"strings"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/effects"
	"auricle/stimuli/internal/fixture"
)

func TestCombStepReplacesSettingsAndKeepsEachChannelsTail(t *testing.T) {
	stage, err := (&combStep{Preset: "echo", DelayMs: new(0.25)}).Prepare(Env{RateHz: 8000})
	if err != nil {
		t.Fatal(err)
	}
	in := audio.Signal{RateHz: 8000, Channels: [][]float64{{1, 0}, {0, -1}}}
	out, err := stage(in, nil)
	if err != nil {
		t.Fatal(err)
	}
	fixture.Close(t, out.Channels[0], []float64{1, 0, 0.5, 0}, 0)
	fixture.Close(t, out.Channels[1], []float64{0, -1, 0, -0.5}, 0)
	fixture.Close(t, in.Channels[0], []float64{1, 0}, 0)
}

func TestEffectKeysOfferEveryPreset(t *testing.T) {
	offered := func(settings any) []string {
		return strings.Split(reflect.TypeOf(settings).Field(0).Tag.Get("enum"), ",")
	}
	var all []Step
	for _, name := range offered(effectStep{}) {
		all = append(all, &effectStep{Preset: name})
	}
	for _, name := range offered(combStep{}) {
		all = append(all, &combStep{Preset: name})
	}
	if want := len(effects.Presets()) + len(effects.CombPresets()); len(all) != want {
		t.Errorf("the keys offer %d presets of %d", len(all), want)
	}
	for _, name := range []string{"echo", "reverb", "overdrive", "tube", "telephone", "flanger", "wah", "comb"} {
		all = append(all, steps[name].New())
	}
	for _, step := range all {
		if _, err := step.Prepare(Env{RateHz: 8000}); err != nil {
			t.Errorf("%+v: %v", step, err)
		}
	}
}
