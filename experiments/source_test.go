package experiments_test

import (
	"reflect"
	"testing"

	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/stimuli/chain"
)

func TestAResponseReplacesItsStepsDefaultModel(t *testing.T) {
	for written, want := range map[string]chain.Source{
		"front.wav":              {File: "front.wav"},
		"subject.external.front": {Subject: "external.front"},
		"subject.open.wav":       {File: "subject.open.wav"},
	} {
		e, problems := experiments.Parse("study.yaml", []byte("materials: {m: m.wav}\nconditions: {c: {chain: [adaptive_eq: {target: "+written+"}]}}"))
		if len(problems) > 0 {
			t.Fatal(problems)
		}
		step := e.Recipe(trial.Stimulus{Material: "m", Condition: "c"}).Chain[0].Step
		if got := reflect.ValueOf(step).Elem().FieldByName("Target").Interface(); got != want {
			t.Errorf("%s gives %+v, want %+v", written, got, want)
		}
	}
}
