package render_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"auricle/experiments"
	"auricle/internal/blobs"
	"auricle/internal/render"
	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

// onRig renders an experiment for a subject whose brir.front is a gain of a half, and returns its channels by name.
func onRig(t *testing.T, source string) (map[string]map[string][]float64, error) {
	f := newFolder(t)
	f.wav("click.wav", 8000, []float64{0.5})
	f.wav("half.wav", 8000, []float64{0.5}, []float64{0.5})
	f.wav("quarter.wav", 8000, []float64{0.25}, []float64{0.125})
	e, problems := experiments.Parse("study.yaml", []byte(source))
	testkit.Must(t, problems.Err())
	store, files := blobs.New(blobs.Disk(t.TempDir())), render.Folder(f.dir)
	sounds, err := render.Renderer{Store: store}.ForRig(t.Context(), e, files, render.Subject{
		RateHz: 8000, Measurements: map[string]string{"brir.front": "half.wav"}, Read: files,
		Keep: func(ctx context.Context, wav []byte) (string, error) { return store.Put(ctx, wav) },
	})
	if err != nil {
		return nil, err
	}
	rendered := map[string]map[string][]float64{}
	for _, s := range sounds {
		data, err := store.Get(t.Context(), s.Hash)
		testkit.Must(t, err)
		var signal audio.Signal
		signal, err = audiofile.Decode("sound", data)
		testkit.Must(t, err)
		rendered[s.Material] = map[string][]float64{}
		for c, name := range s.Channels {
			rendered[s.Material][name] = signal.Channels[c]
		}
	}
	return rendered, nil
}

func TestScenesGoToNamedChannels(t *testing.T) {
	got, err := onRig(t, `
materials: {click: click.wav}
loudspeakers: {front: subject.brir.front, rear: {response: {subject: brir.rear, fallback: quarter.wav}}}
headset: quarter.wav
scenes:
  all:
    - {material: click, loudspeaker: rear, at_s: 0.00025}
    - {material: click, virtual: front}
    - {material: click, virtual: rear, at_s: 0.000125}`)
	testkit.Must(t, err)
	for name, want := range map[string][]float64{"rear": {0, 0, 0.5}, "headphone.left": {0.25, 0.125, 0}, "headphone.right": {0.25, 0.0625, 0}} {
		if !slices.EqualFunc(got["all"][name], want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%s is %v, want %v", name, got["all"][name], want)
		}
	}
}

func TestSceneLoudnessIsMatchedAtTheEars(t *testing.T) {
	got, err := onRig(t, `
loudness: -30
materials: {hum: {tone: {seconds: 1}}}
loudspeakers: {front: subject.brir.front}
scenes: {real: [{material: hum, loudspeaker: front}], virtual: [{material: hum, virtual: front}]}`)
	testkit.Must(t, err)
	// The room halves what the loudspeaker plays, so it must play twice what the headset does.
	if ratio := slices.Max(got["real"]["front"]) / slices.Max(got["virtual"]["headphone.left"]); math.Abs(ratio-2) > 1e-4 {
		t.Errorf("the loudspeaker's signal is %g times the headset's, want 2", ratio)
	}
}

func TestARigRefusesUnnamedChannels(t *testing.T) {
	if _, err := onRig(t, `materials: {many: {noise: {seconds: 0.1, channels: 4}}}`); err == nil || !strings.Contains(err.Error(), "4 channels") {
		t.Errorf("four channels gave %v", err)
	}
}
