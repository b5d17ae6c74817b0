package experiments_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"auricle/experiments"
	"auricle/experiments/examples"
	"auricle/experiments/trial"
)

const designFile = `format: 1
title: Égalisation
materials:
  speech: audio/speech.wav
  jazz: audio/jazz.wav
conditions:
  codec: {file: "coded/{material}.wav"}
  equalised:
    factors: {hpeq: generic}
    chain:
      - convolve: {response: brir/az040.wav}
      - headphone_eq: {response: hpir/hd600.wav}
flow:
  - page: {text: "Put on your headphones."}
  - mushra:
      anchors: [low, mid]
`

func TestOneFileUnderTwoNames(t *testing.T) {
	e, problems := experiments.Parse("x.yaml", []byte(`materials: {a: a.wav, b: b.wav}
conditions:
  opus: "opus/{material}.wav"
  aac: {files: {a: aac/a.wav, b: opus/b.wav}}
  quiet: {file: "opus/{material}.wav", chain: [gain: -6]}
flow: [mushra]`))
	if w := e.Warnings; problems != nil || len(w) != 1 || w[0].Line != 4 || w[0].Cause != `conditions "opus" and "aac" both play opus/b.wav` {
		t.Errorf("got the problems %v and the warnings %v", problems, w)
	}
}

func TestAWebMUSHRAConfigIsSentToTheImporter(t *testing.T) {
	_, problems := experiments.Parse("x.yaml", []byte("testname: Part 1: speech\r\npages:\r\n- type: finish\r\n"))
	if len(problems) != 1 || !strings.Contains(problems[0].Fix, "auricle import webmushra") {
		t.Errorf("got %v", problems)
	}
}

func TestAnExampleByItsStepsName(t *testing.T) {
	if source, err := examples.Source("which_reference"); err != nil || !strings.Contains(string(source), "- which_reference:") {
		t.Errorf("got %v and:\n%s", err, source)
	}
}

func TestFileGivesItsStimuli(t *testing.T) {
	e, problems := experiments.Parse(`C:\studies\room-eq.yaml`, []byte(designFile))
	if problems != nil {
		t.Fatal(problems)
	}
	var got []string
	for _, s := range e.Stimuli()[5:] {
		recipe := e.Recipe(s)
		line := s.RatedAs() + " = " + recipe.Source.File
		for _, step := range recipe.Chain {
			line += " > " + step.Kind
		}
		got = append(got, line)
	}
	want := []string{
		"reference = audio/jazz.wav", "codec = coded/jazz.wav", "equalised = audio/jazz.wav > convolve > headphone_eq",
		"low_anchor = audio/jazz.wav > anchor", "mid_anchor = audio/jazz.wav > anchor",
	}
	if e.ID != "room-eq" || !reflect.DeepEqual(got, want) {
		t.Errorf("%s has %q, want %q", e.ID, got, want)
	}
}

func TestSavedAndTypedFormsReadAlike(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(designFile)
	for name, text := range map[string]string{
		"BOM and CRLF":       "\ufeff" + strings.ReplaceAll(designFile, "\n", "\r\n"),
		"UTF-16":             utf16,
		"Windows-1252":       strings.Replace(designFile, "É", "\xc9", 1),
		"Windows path":       strings.Replace(designFile, "audio/jazz.wav", `audio\jazz.wav`, 1),
		"capitals":           strings.NewReplacer("title:", "Title:", "mushra:", "MUSHRA:", "headphone_eq", "headphone-eq", "[low, mid]", "[Low, MID]").Replace(designFile),
		"no-break spaces":    strings.NewReplacer("  ", "\u00a0\u00a0", ": ", ":\u00a0").Replace(designFile),
		"document markers":   "---\n" + designFile + "...\n",
		"merged definitions": strings.Replace(designFile, "    factors: {hpeq: generic}", "    <<: {factors: {hpeq: generic}}", 1),
	} {
		e, problems := experiments.Parse("study.yaml", []byte(text))
		if problems != nil {
			t.Errorf("%s: %v", name, problems)
			continue
		}
		recipe := e.Recipe(trial.Stimulus{Material: "jazz", Condition: "equalised"})
		if got := fmt.Sprint(e.Title, " ", len(e.Stimuli()), " ", recipe.Source.File, " ", len(recipe.Chain), " ", e.Levels("equalised")); got != "Égalisation 10 audio/jazz.wav 2 map[hpeq:generic]" {
			t.Errorf("%s gives %s", name, got)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	e, problems := experiments.Parse("study.yaml", []byte("materials: {010: \"audio\\trumpet.wav\"}\nconditions: {no: , 1.10: }\nflow: [acr]"))
	want := []trial.Stimulus{{Material: "010", Condition: "no"}, {Material: "010", Condition: "1.10"}}
	if problems != nil || !reflect.DeepEqual(e.Stimuli(), want) || e.Recipe(want[0]).Source.File != "audio/trumpet.wav" {
		t.Errorf("got %v from %q, %v", e.Stimuli(), e.Recipe(want[0]).Source.File, problems)
	}
}

func TestEveryProblemIsReportedAtItsLine(t *testing.T) {
	// Each line is followed by what must be said about it, if anything.
	lines := []string{
		"titel: x", `did you mean "title"?`,
		"sample_rate: 44.100", "not a whole number",
		"materials:", "",
		"  a: a.wav", "",
		"  a: b.wav", "also on line 4",
		"  ../up: b.wav", "cannot be a file's name",
		"  empty:", "no audio",
		"conditions:", "",
		"  c:", "",
		"    factors: {score: high}", "already has a column",
		"    chain:", "",
		"      - convolv: r.wav", `did you mean "convolve"?`,
		"      - gain: loud", "not a number",
		"      - gain: {db: -6,5}", "decimals with a point",
		"      - convolve: {}", "needs response",
		"  C:", "already taken",
		"flow:", "",
		"  - mushra:", "",
		"      anchors: [low, high]", "use one of: low, mid",
		"      conditions: [c, cc]", `no condition called "cc"`,
		"      fade_ms: -1", "use 0 or more",
		"  - abx:", "must be one step",
		"    repetitions: 3", "",
		"analysis: [{id: a, request: {type: anova}}]", "anova",
	}
	var text string
	for i := 0; i < len(lines); i += 2 {
		text += lines[i] + "\n"
	}
	_, problems := experiments.Parse("study.yaml", []byte(text))
	said := map[int]string{}
	for _, p := range problems {
		said[p.Line] += p.Error()
	}
	for i := 0; i < len(lines); i += 2 {
		if got, want := said[i/2+1], lines[i+1]; !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("line %q got %q, want %q", lines[i], got, want)
		}
	}
}

func TestFilesThatAreNotExperiments(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for i := range 12 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 8))
	}
	for text, want := range map[string]string{
		"":                                 "no settings",
		"format: 2\nnew_key: 1":            ":1: the file has format 2",
		"materials:\n\ta: a.wav":           ":2: this line is indented with a tab",
		"```yaml\nid: x\n```":              ":1: this line is the fence",
		"id: x\ntitle: Study: part one":    ":2: this is not valid YAML",
		"id: x\ntitle: \"C:\\Users\\me\"":  "forward slashes",
		"id: x\nc: {file: a/{material}}":   ":2: this is not valid YAML",
		"title: a\n---\ntitle: b":          "second document",
		"flow: &self [shuffle: *self]":     "aliases",
		"RIFF\x00\x01\x02\x03WAVEfmt \x10": "fix:",
		bomb:                               "aliases",
	} {
		if e, problems := experiments.Parse("study.yaml", []byte(text)); e != nil || !strings.Contains(problems.Error(), want) {
			t.Errorf("%.40q gives %v, want %q", text, problems, want)
		}
	}
}

func TestDigestIgnoresLayoutOnly(t *testing.T) {
	digest := func(text string) string {
		e, _ := experiments.Parse("study.yaml", []byte(text))
		return e.Digest()
	}
	if digest(designFile) != digest("# a comment\n"+strings.Replace(designFile, "[low, mid]", "\n        - 'low'\n        - mid", 1)) {
		t.Error("a comment or layout changed the digest")
	}
	if digest(designFile) == digest(strings.Replace(designFile, "[low, mid]", "[low]", 1)) {
		t.Error("a setting did not change the digest")
	}
}

// FuzzParse also plans and shows whatever is accepted, since that must then work for subjects.
func FuzzParse(f *testing.F) {
	f.Add(designFile)
	for _, name := range examples.Names() {
		source, _ := examples.Source(name)
		f.Add(string(source))
	}
	f.Add("materials: {a: noise}\nconditions: [b, c]\nflow: [huggins, shuffle: [abx, pairwise], groups: {x: [ranking], y: []}, scales: {scales: [s]}]")
	f.Fuzz(func(t *testing.T, text string) {
		e, problems := experiments.Parse("study.yaml", []byte(text))
		for _, p := range problems {
			if p.Cause == "" || p.Fix == "" {
				t.Errorf("incomplete problem %#v", p)
			}
		}
		if len(problems) == 0 {
			for _, page := range e.Plan(1, func() map[trial.Draw]int { return nil }).Pages {
				if v := e.View(page); len(v.Sounds) != len(page.Sounds) {
					t.Errorf("page %v has the buttons %v", page, v.Sounds)
				}
			}
		}
	})
}
