package experiments

import (
	"bytes"
	"flag"
	"os"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"auricle/experiments/examples"
)

var updateReference = flag.Bool("update-reference", false, "rewrite the key reference")

func TestKeyReferenceIsCurrent(t *testing.T) {
	const path = "../docs/reference/experiment-file.md"
	want := []byte(Shape().Reference())
	if *updateReference {
		if err := os.WriteFile(path, want, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s is out of date (%v); run: go generate ./experiments", path, err)
	}
}

func TestSchemaAgreesWithTheDecoder(t *testing.T) {
	data, err := Shape().Schema()
	if err != nil {
		t.Fatal(err)
	}
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(data))
	compiler := jsonschema.NewCompiler()
	if err != nil || compiler.AddResource("auricle.json", document) != nil {
		t.Fatal("the schema is not JSON:", err)
	}
	schema := compiler.MustCompile("auricle.json")

	const grid = "materials: {a: a.wav}\nconditions: {x: x.wav, y: y.wav}\n"
	valid := map[string]bool{
		grid + "flow: [huggins, page: Hello, break: 30, mushra: {anchors: low}]":                                      true,
		grid + "flow: [shuffle: [abx, acr], groups: {one: [dcr], two: }]":                                             true,
		grid + "flow: [questionnaire: {questions: [age]}, pairwise: {pairs: [[x, y]]}]":                               true,
		"materials: {a: noise, b: {tone: 440, chain: [mono, gain: -6]}}\nconditions: {x: {factors: {kbps: 64}}}":      true,
		"conditions: {x: {chain: [convolve: {response: {subject: hptf, fallback: {file: h.sofa, azimuth: 30}}}]}}":    true,
		"conditions: {x: {chain: [convolve: h.wav, headphone_eq: {response: [one.wav, {modelled_headphone: 3}]}]}}\n": true,

		"titel: Test":                            false,
		"sample_rate: 100":                       false,
		"sample_rate: 44100.5":                   false,
		"language: xx":                           false,
		"set_volume: perhaps":                    false,
		"materials: {a: {file: a.wav, noise: }}": false,
		"materials: {a: {azimuth: 3}}":           false,
		"materials: {a: {noise: purple}}":        false,
		"conditions: {x: {chain: [gain]}}":       false,
		"conditions: {x: {chain: [gain: 900]}}":  false,
		"conditions: {x: {chain: [gian: 1]}}":    false,

		grid + "flow: [mushra: {anchors: [high]}]":   false,
		grid + "flow: [{mushra: , abx: }]":           false,
		grid + "flow: [page: {title: No text}]":      false,
		grid + "flow: [shuffle: [abx: {pick: lot}]]": false,
	}
	for _, name := range examples.Names() {
		source, _ := examples.Source(name)
		valid[string(source)] = true
	}
	for source, want := range valid {
		var value any
		if err := yaml.Unmarshal([]byte(source), &value); err != nil {
			t.Fatal(err)
		}
		if err := schema.Validate(value); (err == nil) != want {
			t.Errorf("the schema says %v of:\n%s", err, source)
		}
		if _, problems := Parse("test.yaml", []byte(source)); (len(problems) == 0) != want {
			t.Errorf("the decoder says %v of:\n%s", problems, source)
		}
	}
}
