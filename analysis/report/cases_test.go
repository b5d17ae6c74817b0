package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"auricle/analysis"
	"auricle/analysis/table"
	"auricle/internal/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// readCase finds real cases beside the checkout, and the others in testdata.
func readCase(t testing.TB, name string) (ratings *table.Table, expected []byte) {
	t.Helper()
	dir := filepath.Join("testdata", name)
	if strings.HasPrefix(name, "real-") {
		dir = testkit.Shared(t, "stats/cases/"+name)
	}
	ratings, _, err := table.Read(name, must(os.ReadFile(filepath.Join(dir, "ratings.csv"))), table.Layout{})
	if err != nil {
		t.Fatal(err)
	}
	return ratings, must(os.ReadFile(filepath.Join(dir, "expected.json")))
}

func eachCase(t *testing.T, test func(t *testing.T, ratings *table.Table, expected []byte)) {
	names := []string{"real-codec-mushra", "real-phase-abx", "real-timbre-webmushra", "real-tonemap-pairwise"}
	for _, file := range slices.Concat(must(filepath.Glob("testdata/sim-*/ratings.csv")), must(filepath.Glob("testdata/extra/*/ratings.csv"))) {
		names = append(names, must(filepath.Rel("testdata", filepath.Dir(file))))
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			ratings, expected := readCase(t, name)
			test(t, ratings, expected)
		})
	}
}

func written(write func(io.Writer) error) string {
	var b bytes.Buffer
	return must(&b, write(&b)).String()
}

func analyses(text string) []any {
	var doc struct{ Analyses []any }
	return must(&doc, json.Unmarshal([]byte(text), &doc)).Analyses
}

func planned(ratings *table.Table, plan string) *Report {
	return must(Build(ratings, Options{Plan: must(analysis.ParsePlan("plan", []byte(plan)))}))
}

// differences compares decoded JSON. P-values must agree relatively, however small they are.
func differences(path, key string, got, want any) (found []string) {
	switch want := want.(type) {
	case map[string]any:
		got, _ := got.(map[string]any)
		if request, ok := want["request"].(map[string]any); ok {
			path += fmt.Sprint("/", request["type"])
		}
		for key, value := range want {
			if _, present := got[key]; strings.HasPrefix(key, "info_") || present && key == "r_messages" {
				continue
			} else if !present {
				found = append(found, path+": lacks "+key)
			}
			found = append(found, differences(path+"."+key, key, got[key], value)...)
		}
		for key := range got {
			if _, present := want[key]; !present {
				found = append(found, path+": has the extra key "+key)
			}
		}
		return found
	case []any:
		if got, ok := got.([]any); ok && len(got) == len(want) {
			for i := range want {
				found = append(found, differences(fmt.Sprintf("%s[%d]", path, i), key, got[i], want[i])...)
			}
			return found
		}
	case float64:
		tolerance := 1e-8 * math.Abs(want)
		if key != "p" && !strings.HasPrefix(key, "p_") && key != "mauchly_p" {
			tolerance += 1e-10
		}
		if strings.Contains(path, "bias_reduced") {
			tolerance = 1e-6 // R's brglm stops short of full convergence
		}
		switch { // lme4 and we both search for an optimum, and resampling has its own error
		case strings.Contains(path, "mixed_model"):
			tolerance = 2e-4*math.Abs(want) + 1e-12
		case strings.Contains(path, "median_permutation") && strings.HasPrefix(key, "p"):
			tolerance = map[string]float64{"p": 0.003, "p_hochberg": 0.01}[key]
		case strings.Contains(path, "/bootstrap") && strings.Contains(key, "_"):
			tolerance = 0.003*math.Abs(want) + 1e-10
		}
		if got, ok := got.(float64); ok && math.Abs(got-want) <= tolerance {
			return nil
		}
	}
	if reflect.DeepEqual(got, want) {
		return nil
	}
	return []string{fmt.Sprintf("%s = %v, want %v", path, got, want)}
}

func sameResults(t *testing.T, got, want string) {
	t.Helper()
	for _, difference := range differences("analyses", "", analyses(got), analyses(want)) {
		t.Error(difference)
	}
}

func TestEveryRequestEqualsR(t *testing.T) {
	eachCase(t, func(t *testing.T, ratings *table.Table, expected []byte) {
		r := planned(ratings, string(expected))
		if r.Problems != nil || r.Warnings != nil || len(r.outcomes) == 0 {
			t.Errorf("%d results, with problems %v and warnings %v", len(r.outcomes), r.Problems, r.Warnings)
		}
		sameResults(t, written(r.WriteJSON), string(expected))
	})
}

func TestTheDefaultPlanCanBeRunAgain(t *testing.T) {
	eachCase(t, func(t *testing.T, ratings *table.Table, _ []byte) {
		first := written(must(Build(ratings, Options{})).WriteJSON)
		sameResults(t, written(planned(ratings, first).WriteJSON), first)
	})
}
