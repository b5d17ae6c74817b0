package experiments

import (
	"math"
	"strings"
	"testing"

	"auricle/experiments/trial"
)

func fiveExcerpts(t *testing.T, flow string) *Experiment {
	t.Helper()
	e, problems := Parse("test.yaml", []byte("set_volume: false\nmaterials: {a: a.wav, b: b.wav, c: c.wav, d: d.wav, e: e.wav}\nconditions: [w, x, y, z]\nflow: ["+flow+"]"))
	if problems != nil {
		t.Fatal(problems)
	}
	return e
}

func TestDeparturesFromTheRecommendations(t *testing.T) {
	for _, test := range []struct {
		flow    string
		seconds float64
		want    []string
	}{
		{"mushra: {anchors: [low, mid], conditions: [x, y, z]}, abx, acr", 12, nil},
		{"mushra: {anchors: [low, mid]}", 10, []string{"is 5, where 6"}},
		{"mushra: {anchors: low, conditions: x, training: false, fade_ms: 2}", 13, []string{"no mid anchor", "13.0 s", "no training", "2 ms"}},
		{"bs1116: {conditions: [x, y, z]}", 10, nil},
		{"bs1116: {conditions: [x, y], repetitions: 2}", 5, []string{"20 trials", "10 to 25 s"}},
		{"bs1116: {conditions: [x, y], repetitions: 2, break_every: 10}", 20, nil},
		{"dcr: {practice: 0}", 8, []string{"no practice"}},
	} {
		got := fiveExcerpts(t, test.flow).Departures(func(trial.Stimulus) float64 { return test.seconds })
		if len(got) != len(test.want) {
			t.Fatalf("%s: got %v, want %q", test.flow, got, test.want)
		}
		for i, d := range got {
			if !strings.Contains(d.Text, test.want[i]) || d.Line != 4 {
				t.Errorf("%s: got %+v, want %q on line 4", test.flow, d, test.want[i])
			}
		}
	}
}

func TestEstimateAveragesGroups(t *testing.T) {
	// Half of the subjects have 20 trials of 3 s + 8 s of sound + 4 s for the answer, and half have none.
	got := fiveExcerpts(t, "groups: {one: [acr: {practice: 0}], two: []}").Estimate(func(trial.Stimulus) float64 { return 8 })
	if got.Trials != 10 || math.Abs(got.Minutes-2.5) > 1e-9 {
		t.Errorf("got %+v, want 10 trials in 2.5 minutes", got)
	}
}
