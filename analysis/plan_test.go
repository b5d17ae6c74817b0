package analysis

import (
	"encoding/json"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

func TestAPlanRoundTripsThroughJSON(t *testing.T) {
	const list = `
- {id: a, request: {type: screening_bs1534, reference: "\U0001F3A7", mid_anchor: [x, y], where: &w {rate: [01, 1.50]}}}
- request: {type: screening_anchor, minimum: 0, where: *w}`
	const want = `{"analyses":[{"id":"a","request":{"type":"screening_bs1534","reference":"🎧","mid_anchor":["x","y"],"where":{"rate":["01","1.50"]}}},` +
		`{"id":"screening_anchor-2","request":{"type":"screening_anchor","minimum":0,"where":{"rate":["01","1.50"]}}}]}`
	var node yaml.Node
	var decoded Plan
	if yaml.Unmarshal([]byte(list), &node) != nil || json.Unmarshal([]byte(want), &decoded) != nil {
		t.Fatal("the samples do not decode")
	}
	fromNode, err := ParsePlanNode("f", node.Content[0])
	if err != nil {
		t.Fatal(err)
	}
	fromJSON, err := ParsePlan("f", []byte(strings.NewReplacer("🎧", `\ud83c\udfa7`, "[", "[\n\t").Replace(want)))
	if err != nil {
		t.Fatal(err)
	}
	for _, plan := range []Plan{fromNode, fromJSON, decoded} {
		if got, err := json.Marshal(plan); err != nil || string(got) != want {
			t.Errorf("got %s (%v), want %s", got, err, want)
		}
	}
}

func TestAllProblemsAreListedWithTheirLines(t *testing.T) {
	_, err := ParsePlan("p.yaml", []byte(`title: ignored
analyses:
  - {id: a, request: {type: anova}}
  - {id: a, request: {type: descriptives, within: [x], level: 95}}
  - {id: b, request: {type: binomial}}
  - {id: c, type: friedman}
  - {id: d, request: {type: shapiro, unit: listener, where: [x]}}
`))
	for _, want := range []string{`:3: unknown type "anova"`, `:4: the id "a" is already used`, `:4: descriptives has no option "within"`,
		`:4: level cannot be "95"`, ":5: binomial needs chance", `:6: unknown key "type"`, `:7: unknown unit`, ":7: keys and values"} {
		if err == nil || !strings.Contains(err.Error(), "p.yaml"+want) {
			t.Errorf("the error lacks %q:\n%v", want, err)
		}
	}
	for _, text := range []string{"", "[]", "analyses:", "analyses: [", "analyses: [3]"} {
		if _, err := ParsePlan("p.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), "fix: ") {
			t.Errorf("%q: error %v", text, err)
		}
	}
}
