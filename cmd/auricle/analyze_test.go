package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnalyzeCommand(t *testing.T) {
	const dir = "../../analysis/report/testdata/sim-two-level/"
	page := filepath.Join(t.TempDir(), "new", "report.html")
	for _, c := range []struct {
		args []string
		want string // in the output or the error
	}{
		{nil, "Scores depend on condition"},
		{[]string{"--plan", dir + "expected.json", "--json"}, `"id": "anova-2x2"`},
		{[]string{"--out", page}, "Wrote"},
		{[]string{"--out", filepath.Join(t.TempDir(), "ratings.csv")}, "--out writes HTML"},
		{[]string{"--reference", "Old"}, "use none, or one of new, old"},
		{[]string{"--plan", dir + "../sim-tagging/expected.json"}, `the table has no text column "question"`},
	} {
		var out strings.Builder
		root := rootCommand()
		root.SetOut(&out)
		root.SetErr(&out)
		root.SetArgs(append([]string{"analyze", dir + "ratings.csv"}, c.args...))
		if err := root.Execute(); err != nil {
			out.WriteString(err.Error())
		}
		if !strings.Contains(strings.Join(strings.Fields(out.String()), " "), c.want) {
			t.Errorf("%v: no %q in\n%s", c.args, c.want, out.String())
		}
	}
	if html, err := os.ReadFile(page); err != nil || !strings.Contains(string(html), "<svg") {
		t.Errorf("the page has no chart (%v)", err)
	}
}
