package analysis

import (
	"strings"
	"testing"
)

func FuzzParsePlan(f *testing.F) {
	f.Add([]byte(`{"analyses": [{"id": "a", "request": {"type": "rm_anova", "within": ["condition"], "where": {"trial": ["t1"]}}}]}`))
	f.Add([]byte("analyses:\n  - id: b\n    request: &r {type: descriptives, by: [condition]}\n  - {id: c, request: *r}\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if _, err := ParsePlan("plan.yaml", text); err != nil && !strings.Contains(err.Error(), "fix: ") {
			t.Errorf("no fix is offered for: %v", err)
		}
	})
}
