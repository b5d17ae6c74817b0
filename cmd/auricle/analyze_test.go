package main

import (
	"fmt"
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
		{[]string{"--plan", dir + "expected.json", "--where", "trial=x"}, "--where shapes the default report"},
		{[]string{"--where", "colour=red"}, "names no column"},
		{[]string{"--screening", "strict"}, `unknown screening "strict"`},
		{[]string{"--equivalence", "5", "--assets", filepath.Dir(page)}, "files to"},
		{[]string{"--score", "points"}, `no column named "points"`},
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
	if _, err := os.Stat(filepath.Join(filepath.Dir(page), "figure-01.pdf")); err != nil {
		t.Error(err)
	}
	if html, err := os.ReadFile(page); err != nil || !strings.Contains(string(html), "<svg") {
		t.Errorf("the page has no chart (%v)", err)
	}
}

func TestPowerCommand(t *testing.T) {
	for args, want := range map[string]string{"--difference 5 --sd 10": "34 listeners", "--effect 1 --sd 2": "one description"} {
		var out strings.Builder
		root := rootCommand()
		root.SetOut(&out)
		root.SetArgs(strings.Fields("power " + args))
		if err := root.Execute(); !strings.Contains(fmt.Sprint(out.String(), err), want) {
			t.Errorf("%s: %s%v", args, &out, err)
		}
	}
}
