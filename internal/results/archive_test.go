package results

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"auricle/analysis"
	"auricle/internal/testkit"
)

// unpack returns the archive's folder, whose name has a space.
func (l *lab) unpack() string {
	data := l.export(ArchiveName)
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	must(l.t, err)
	files, err := fs.Sub(archive, "study-v1")
	must(l.t, err)
	dir := filepath.Join(l.t.TempDir(), "my study")
	must(l.t, os.CopyFS(dir, files))
	return dir
}

func read(t testing.TB, dir, name string) string {
	data, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return string(data)
}

func checkArchive(l *lab) {
	// To the default report, add the requests that it does not make for this study.
	plan, err := analysis.ParsePlan("plan", []byte(`analyses:
  - {id: all, request: {type: report, bound: 10}}
  - {id: mixed, request: {type: rm_anova, within: [level, band], between: [group], where: {step: [mushra], role: [test]}}}
  - {id: simple, request: {type: simple_effects, factors: [band], by: [level], where: {step: [mushra], role: [test]}}}
  - {id: chance, request: {type: binomial, chance: 0.5, by: [subject], where: {step: [abx]}}}`))
	must(l.t, err)
	must(l.t, l.SavePlan(l.t.Context(), l.sel, plan, "ada"))
	dir := l.unpack()

	sums := strings.Split(strings.TrimSpace(read(l.t, dir, "SHA256SUMS")), "\n")
	equal(l.t, "files", len(sums), 14)
	for _, line := range sums {
		sum, name, _ := strings.Cut(line, "  ")
		equal(l.t, "the hash of "+name, fmt.Sprintf("%x", sha256.Sum256([]byte(read(l.t, dir, name)))), sum)
	}
	equal(l.t, "the experiment", read(l.t, dir, "experiment.yaml"), everyMethod)
	equal(l.t, "it names panel ids or users", strings.Contains(read(l.t, dir, "data/sessions.csv"), "panel_id") || strings.Contains(read(l.t, dir, "plans.json"), "ada"), false)
	equal(l.t, "it speaks of measurements", strings.Contains(read(l.t, dir, "README.md"), "measurements"), false)
	says(l.t, read(l.t, dir, "codebook.csv"), "ratings,score,number", "abx: 1 right", "The answer to “Anything else”")

	t := l.t.(*testing.T)
	t.Run("R", func(t *testing.T) {
		t.Parallel()
		if exec.CommandContext(t.Context(), "Rscript", "--default-packages=NULL", "-e", "find.package('jsonlite')").Run() != nil {
			t.Skip("R with jsonlite is not installed")
		}
		checkScript(t, dir, "Rscript", "reproduce.R")
	})
	t.Run("Python", func(t *testing.T) {
		t.Parallel()
		for _, python := range []string{"python3", "/usr/bin/python3"} {
			if exec.CommandContext(t.Context(), python, "-c", "import scipy").Run() == nil {
				checkScript(t, dir, python, "reproduce.py")
				return
			}
		}
		t.Skip("SciPy is not installed")
	})
}

// tampered has, for each type of request that the scripts recompute, a key of its result.
var tampered = map[string]string{
	"descriptives": "ci_low", "paired_t": "p_holm", "contrasts": "p_hochberg", "one_sample_t": "t", "tost": "p", "one_sample_tost": "mean_diff",
	"wilcoxon": "p", "friedman": "chi_squared", "rm_anova": "f", "anova_bs1534": "p", "simple_effects": "f", "oneway_anova": "f", "pearson": "r",
	"binomial": "p_greater", "discrimination": "ci_high", "win_matrix": "wins", "pairwise_scale": "estimate", "source_confusion": "confusion_percent",
	"tagging_grade": "grade", "screening_bs1534": "excluded", "screening_bs1116": "excluded", "screening_anchor": "excluded",
}

type outcome struct {
	ID      string         `json:"id"`
	Request map[string]any `json:"request"`
	Result  any            `json:"result"`
}

func checkScript(t *testing.T, original, program, script string) {
	dir := filepath.Join(t.TempDir(), "my copy")
	must(t, os.CopyFS(dir, os.DirFS(original)))
	run := func() (string, error) {
		out, err := exec.CommandContext(t.Context(), program, filepath.Join(dir, script)).CombinedOutput()
		return string(out), err
	}
	out, err := run()
	if err != nil || !strings.Contains(out, "agrees with Auricle on all") {
		t.Fatalf("%v\n%s", err, regexp.MustCompile(`(?m)^agrees.*\n`).ReplaceAllString(out, ""))
	}
	t.Log(out[strings.LastIndex(out, "Not recomputed"):])

	// One analysis of each type gets one wrong figure. One more keeps its result, but loses a rating.
	var results map[string][]outcome
	must(t, json.Unmarshal([]byte(read(t, dir, "results.json")), &results))
	left := maps.Clone(tampered)
	wrong := slices.DeleteFunc(results["analyses"], func(o outcome) bool {
		kind := o.Request["type"].(string)
		if o.ID == "chance" {
			return false
		}
		if !tamper(o.Result, left[kind], false) {
			return true
		}
		delete(left, kind)
		return false
	})
	if delete(left, "binomial"); len(left) > 0 {
		t.Errorf("the study has no result of the types %v", left)
	}
	data, err := json.Marshal(map[string]any{"analyses": wrong})
	must(t, err)
	testkit.WriteFile(t, dir, "results.json", data)
	ratings := read(t, dir, "data/ratings.csv")
	at := regexp.MustCompile(`(?m)^s001,.*,abx,abx,.*\n`).FindStringIndex(ratings)
	testkit.WriteFile(t, dir, "data/ratings.csv", []byte(ratings[:at[0]]+ratings[at[1]:]))
	if out, err = run(); err == nil {
		t.Error("the script accepts results that were tampered with")
	}
	for _, o := range wrong {
		says(t, out, "DIFFERS  "+o.ID+" (")
	}
}

// tamper changes the first number under a key by a hundredth of a percent, or adds a subject to the excluded.
func tamper(value any, key string, under bool) bool {
	change := func(x any, under bool) (any, bool) {
		if n, ok := x.(float64); ok && under && n > 0.01 || ok && under && n < -0.01 {
			return n * 1.0001, true
		}
		if names, ok := x.([]any); ok && under && key == "excluded" {
			return append(names, "s999"), true
		}
		return x, tamper(x, key, under)
	}
	done := false
	switch v := value.(type) {
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			if !done {
				v[name], done = change(v[name], name == key)
			}
		}
	case []any:
		for i := 0; i < len(v) && !done; i++ {
			v[i], done = change(v[i], under)
		}
	}
	return done
}

func TestAZIPOfChartsWarnsOfMissingLetters(t *testing.T) {
	r, err := Upload{Name: "t.csv", Data: []byte("subject,trial,condition,score\ns1,t,音,3\n")}.Report("", nil)
	must(t, err)
	var data bytes.Buffer
	must(t, Assets(r, "t").Write(&data))
	says(t, data.String(), "WARNING.txt")
}
