package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"auricle/internal/testkit"
)

const analysedStudy = `
title: Does bandwidth matter?
sample_rate: 32000
set_volume: false
materials: {band: {synth_band: 1}, castanets: {synth_castanets: 1}}
conditions:
  wide_loud: {factors: {bandwidth: wide, level: loud}, chain: [low_pass: 9000]}
  wide_soft: {factors: {bandwidth: wide, level: soft}, chain: [low_pass: 9000, gain: -4]}
  narrow_loud: {factors: {bandwidth: narrow, level: loud}, chain: [low_pass: 5000]}
  narrow_soft: {factors: {bandwidth: narrow, level: soft}, chain: [low_pass: 5000, gain: -4]}
flow:
  - mushra: {anchors: [low, mid], training: false, practice: 0}
`

// pick sets a select or a file input, by a statement about the control c, and waits for the page to act on it.
func (b *tab) pick(name, statement string, args ...any) {
	b.t.Helper()
	b.run(`{ const c = document.querySelector("[name=`+name+`]"); `+statement+`; c.dispatchEvent(new Event("change", {bubbles: true})) }`, args...)
	b.until(`!document.querySelector("[aria-busy=true]")`)
}

func TestFromAPlanToAPaper(t *testing.T) {
	s := serveText(t, analysedStudy)
	console := plainHTTP("http://" + s.addr + "/console")
	b := newTab(t)
	b.open(plainHTTP(s.console))
	b.open(console + "/experiments/study/results")
	b.follow("Choose the analysis", "No answers yet")
	b.click("[name=within][value=material]")
	b.follow("Try these choices", "These choices are not saved")
	b.follow("Save as the plan", "The plan in use")

	auricle(t, "simulate", s.link, "--subjects", "5")
	b.follow("Results", "Plan fixed before the first answer")
	b.clickText("Saved plans (1)")
	b.audit("results")
	b.follow("Choose the analysis", "The plan in use")
	b.clickText("Keep only some answers")
	b.click(`[name="keep.material"][value=band]`)
	b.follow("Try these choices", "These choices are not saved")
	b.until(`document.querySelector("iframe").contentDocument.body?.textContent.includes("limited to answers where material is castanets")`)
	b.audit("results-analysis")
	b.follow("Charts and tables", "Download all")
	b.audit("results-figures")
	if start := eval[string](b, `fetch(document.querySelector("[aria-label='PDF of Figure 1']").href).then((r) => r.text()).then((text) => text.slice(0, 4))`); start != "%PDF" {
		t.Errorf("a chart's PDF starts with %q", start)
	}
	checkExportCommands(t, s)

	b.follow("Analyse", "Ratings collected elsewhere")
	b.pick("table", `const files = new DataTransfer(); files.items.add(new File([%s], "panel.csv")); c.files = files.files`,
		"Ohr;Stück;age;opus;aac\nA;jazz;31;61,5;40\nA;pop;31;55;42\nB;jazz;44;70,5;44\nB;pop;44;64;51\nC;jazz;27;66;39\nC;pop;27;58;47\n")
	b.untilText("Choose the column for: Subject, Condition, Score.")
	b.audit("analyse-unmapped")
	b.pick("wide", `c.value = "{condition}"`)
	b.pick("subject", `c.value = "Ohr"`)
	b.pick("trial", `c.value = "Stück"`)
	b.click("[name=scores][value=age]")
	b.untilText("Ratings read: 12. Subjects: 3. Conditions: 2.")
	b.audit("analyse-mapped")
	b.run(`document.querySelector("#upload").target = ""`)
	b.follow("Show the report", "62.5") // the mean of opus

	b.open(console + "/analyse/power")
	b.fill("[name=sd]", "10")
	b.follow("Work it out", "34 listeners") // R's power.t.test gives 33.4
	b.audit("analyse-power")
	b.pick("test", `c.value = "choice"`)
	b.fill("[name=proportion]", "0.9")
	b.follow("Work it out", "trials")
}

func checkExportCommands(t *testing.T, s *server) {
	run := func(args ...string) string {
		return auricle(t, append(append(args, "study", "--include-simulated"), s.where...)...)
	}
	expectIn(t, strings.Join(strings.Fields(run("report")), " "), "5 simulated listeners", "fixed before the first answer")
	expectIn(t, run("export", "--format", "webmushra"), "rating_stimulus", ",anchor35,")
	book := filepath.Join(t.TempDir(), "ratings.xlsx")
	run("export", "--out", book)
	fromCSV := auricle(t, "analyze", testkit.WriteFile(t, t.TempDir(), "ratings.csv", []byte(run("export"))), "--json")
	if data, _ := os.ReadFile(book); !strings.HasPrefix(string(data), "PK") || auricle(t, "analyze", book, "--json") != fromCSV {
		t.Error("the workbook does not give the results of the CSV file")
	}
}
