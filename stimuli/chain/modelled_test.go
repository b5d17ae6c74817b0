package chain

import (
	"strings"
	"testing"
)

func TestStandInsAreLabelledAndWorkByDefault(t *testing.T) {
	for _, kind := range Generators() {
		family, _, _ := strings.Cut(kind.Name, "_")
		if family != "modelled" && family != "synth" {
			continue
		}
		g := kind.New()
		if m, ok := g.(Modelled); !ok || !strings.Contains(m.Label(), family) {
			t.Errorf("%s is not labelled as a stand-in", kind.Name)
		}
		if s, err := g.Generate(8000); err != nil || s.Peak() == 0 {
			t.Errorf("%s: peak %g, error %v", kind.Name, s.Peak(), err)
		}
	}
}
