package results

import (
	"strings"
	"testing"

	"auricle/experiments"
	"auricle/internal/publish"
)

func TestTheMethodsParagraphOwnsUpToShownNames(t *testing.T) {
	e, problems := experiments.Parse("x.yaml", []byte("{materials: {m: m.wav}, conditions: {a: a.wav, b: b.wav}, flow: [mushra, ranking: {show_names: true, sound_order: fixed}]}"))
	if problems != nil {
		t.Fatal(problems)
	}
	text := strings.Join(newHistory(&publish.Study{Experiment: e}, nil).order(), " ")
	for _, want := range []string{"“mushra”, listeners were not told", "“ranking”, listeners saw the name of each sound's condition, and a trial's sounds kept one order."} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in: %s", want, text)
		}
	}
}
