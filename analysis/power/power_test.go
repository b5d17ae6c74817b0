package power

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"auricle/analysis/table"
)

func TestSizesEqualR(t *testing.T) {
	text, err := os.ReadFile("testdata/power.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		var kind string
		var a, b, c, power float64
		var n int
		g := Goal{Comparisons: 1}
		if _, err := fmt.Sscan(strings.ReplaceAll(line, ",", " "), &kind, &a, &b, &c, &g.Power, &g.Alpha, &n, &power); err != nil {
			t.Fatal(err)
		}
		got, err := map[string]func() (Estimate, error){
			"paired":   func() (Estimate, error) { return g.Paired(a) },
			"anova":    func() (Estimate, error) { return g.ANOVA(int(a), b, c) },
			"binomial": func() (Estimate, error) { return g.Binomial(a, b) },
		}[kind]()
		if err != nil || got.N != n || math.Abs(got.Power-power) > 1e-8 {
			t.Errorf("%s: n = %d with power %.12g (%v)", line, got.N, got.Power, err)
		}
	}
}

// Differences of -10, 0 and 10 have an SD of 10, and a dz of 0.5 takes 34 listeners (Cohen 1988).
func TestPilot(t *testing.T) {
	pilot, g := table.New(), Goal{0.8, 0.05, 1}
	for i, subject := range []string{"x", "y", "z"} {
		pilot.Append(subject, "t", "a", 50)
		pilot.Append(subject, "t", "b", 40+10*float64(i))
		pilot.Append(subject, "t", "anchor", 30*float64(i))
	}
	if e, err := g.Pilot(pilot, []string{"a", "b"}, 5); err != nil || e.N != 34 {
		t.Errorf("%d listeners (%v)", e.N, err)
	}
	for name, estimate := range map[string]func() (Estimate, error){
		"one condition":     func() (Estimate, error) { return g.Pilot(pilot, []string{"a"}, 5) },
		"unknown condition": func() (Estimate, error) { return g.Pilot(pilot, []string{"c"}, 5) },
		"no effect":         func() (Estimate, error) { return g.Paired(math.NaN()) },
		"tiny effect":       func() (Estimate, error) { return g.Paired(1e-5) },
		"power in per cent": func() (Estimate, error) { return Goal{80, 0.05, 1}.Paired(1) },
	} {
		if _, err := estimate(); err == nil || !strings.Contains(err.Error(), "fix: ") {
			t.Errorf("%s: error %v", name, err)
		}
	}
}
