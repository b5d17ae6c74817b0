package edit

import (
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"pgregory.net/rapid"

	"auricle/experiments"
	"auricle/experiments/examples"
)

const study = `# Pilot, spring term
title: Codecs # working title

materials:
  speech: audio/speech.wav

conditions:
  # The one to beat
  opus: &coded
    file: "opus/{material}.wav"
    chain:
      - &cut {trim: {length_s: 5}}
      - gain: -6
  aac:
    <<: *coded
  dull:
    chain: [*cut, mono]

flow:
  - huggins

  - mushra: {conditions: [opus, dull], anchors: low}
`

func TestChangesTouchOnlyTheirPlace(t *testing.T) {
	const cut, gain = "      - &cut {trim: {length_s: 5}}\n", "      - gain: -6\n"
	for name, test := range map[string]struct {
		change   Change
		replaced []string
	}{
		"comment stays":   {Set("Speech: codecs", "title"), []string{"title: Codecs", "title: 'Speech: codecs'"}},
		"new key settles": {Set("x", "id"), []string{"title: Codecs", "id: x\ntitle: Codecs"}},
		"short form":      {Set(-3, "conditions", "opus", "chain", "1", "gain", "db"), []string{"gain: -6", "gain:\n          db: -3"}},
		"bare step":       {Set(3, "flow", "0", "huggins", "rounds"), []string{"- huggins", "- huggins:\n      rounds: 3"}},
		"list of one":     {Change{Op: "add", Path: []string{"flow", "1", "mushra", "anchors"}, Value: "mid"}, []string{"anchors: low", "anchors: [low, mid]"}},
		"through alias":   {Set(4, "conditions", "dull", "chain", "0", "trim", "length_s"), []string{"length_s: 5", "length_s: 4"}},
		"over a merge":    {Set("b.wav", "conditions", "aac", "file"), []string{"<<: *coded\n", "<<: *coded\n    file: b.wav\n"}},
		"unlink":          {Change{Op: "unlink", Path: []string{"conditions", "dull", "chain", "0"}}, []string{"[*cut,", "[{trim: {length_s: 5}},"}},
		"move":            {Change{Op: "move", Path: []string{"conditions", "opus", "chain", "0"}, To: 1}, []string{cut + gain, gain + cut}},
		"anchor moves on": {Change{Op: "remove", Path: []string{"conditions", "opus", "chain", "0"}}, []string{cut, "", "[*cut,", "[&cut {trim: {length_s: 5}},"}},
		"rename follows":  {Change{Op: "rename", Path: []string{"conditions", "dull"}, Text: "muffled"}, []string{"dull", "muffled"}},
	} {
		got, err := Apply("study.yaml", study, test.change)
		if want := strings.NewReplacer(test.replaced...).Replace(study); err != nil || got != want {
			t.Errorf("%s: got %v\n%s\nwant\n%s", name, err, got, want)
		}
	}
}

func TestImpossibleChangesAreRefused(t *testing.T) {
	for _, c := range []Change{
		{Op: "set"}, {Op: "burn", Path: []string{"title"}}, Set(1, "flow", "7"), Set(1, "title", "x"), {Op: "add", Path: []string{"title"}},
		{Op: "rename", Path: []string{"conditions", "aac"}, Text: "opus"}, {Op: "set", Path: []string{"analysis"}, Text: "&a [*a]"},
	} {
		if text, err := Apply("study.yaml", study, c); err == nil {
			t.Errorf("%+v gave\n%s", c, text)
		}
	}
}

func TestExamplesSurviveARoundTrip(t *testing.T) {
	for _, name := range examples.Names() {
		source, _ := examples.Source(name)
		before, _ := experiments.Parse(name, source)
		text, err := Apply(name, string(source), Set(before.Title, "title"))
		after, problems := experiments.Parse(name, []byte(text))
		if err != nil || problems != nil || !slices.Equal(after.Stimuli(), before.Stimuli()) {
			t.Fatalf("%s: %v %v\n%s", name, err, problems, text)
		}
		for _, mark := range []string{"#", "&", "*", "\n\n"} {
			if got, want := strings.Count(text, mark), strings.Count(string(source), mark); got != want {
				t.Errorf("%s has %q %d times, but had it %d times", name, mark, got, want)
			}
		}
	}
}

func TestAnyTextIsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.StringOf(rapid.RuneFrom([]rune("ab1 \n\t:#-*&'\"<{[é🎧"))).Draw(t, "text")
		text, err := Apply("study.yaml", study, Set(want, "thanks"), Set(want, "flow", "1", "mushra", "title"))
		var file struct {
			Thanks string
			Flow   []any
		}
		if err != nil || yaml.Unmarshal([]byte(text), &file) != nil || file.Thanks != want ||
			file.Flow[1].(map[string]any)["mushra"].(map[string]any)["title"] != want {
			t.Fatalf("%v\n%s", err, text)
		}
	})
}

func TestProblemsAreLocated(t *testing.T) {
	text := strings.NewReplacer("[opus, dull]", "[opus, dul]", "gain: -6", "gain: loud").Replace(study)
	d, _ := Parse("study.yaml", text)
	_, problems := experiments.Parse("study.yaml", []byte(text))
	var got []string
	for _, p := range problems {
		got = append(got, strings.Join(d.Values().Locate(p), "/"))
	}
	if want := []string{"conditions/opus/chain/1/gain/db", "flow/1/mushra/conditions/1"}; !slices.Equal(got, want) {
		t.Errorf("%v are at %q, want %q", problems, got, want)
	}
}
