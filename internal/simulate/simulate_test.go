package simulate_test

import (
	"log/slog"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"auricle/analysis/table"
	"auricle/experiments/examples"
	"auricle/internal/publish"
	"auricle/internal/results"
	"auricle/internal/simulate"
	"auricle/internal/store"
	"auricle/internal/testkit"
	"auricle/web"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// pilot has simulated listeners take a published study, and returns their ratings and the report's text.
func pilot(t *testing.T, c *publish.Catalogue, e store.Experiment, subjects int) (table.Rows, string) {
	t.Helper()
	server := httptest.NewServer(web.New(c, slog.Default()))
	defer server.Close()
	testkit.Must(t, simulate.Run(t.Context(), server.URL+web.SubjectPath(e.Link), simulate.Options{Subjects: subjects, Seed: 1}))
	service, all := results.Service{Catalogue: c}, store.Selection{ExperimentID: e.ID, IncludeSimulated: true}
	ratings, err := service.Ratings(t.Context(), all)
	testkit.Must(t, err)
	if done := ratings.All().Where("finished", "true").Where("flags", "").Levels("subject"); len(done) != subjects {
		t.Errorf("only %v of %d listeners finished unflagged", done, subjects)
	}
	analysed, err := service.Analyse(t.Context(), all, nil)
	testkit.Must(t, err)
	var text strings.Builder
	testkit.Must(t, analysed.WriteText(&text))
	return ratings.All(), strings.Join(strings.Fields(text.String()), " ")
}

// For each example: one listener's rows, a phrase of its report, and two conditions of which the first must score higher.
var expected = map[string]struct {
	rows                  int
	phrase, higher, lower string
}{
	"abx":                 {2 * 16, "ABX", "to_8k", "to_16k"},
	"acr":                 {2 * 4, "MOS", "wideband", "muffled"},
	"bs1116":              {3 * 3, "difference grade", "to_10k", "to_7k"},
	"ccr":                 {2 * 3 * 2, "CMOS", "wideband", "muffled"},
	"dcr":                 {2 * 4, "DMOS", "reference", "muffled"},
	"designs":             {6 + 4*3 + 3, "Friedman", "", ""},
	"headphone-eq":        {4 * 3 * 6, "hpeq", "indbrir_geneq", "indbrir_noeq"},
	"lab-headphone-eq":    {4 * 3 * 6, "runs only on a rig", "", ""},
	"lab-real-or-virtual": {22 * 3, "runs only on a rig", "", ""},
	"hear-through":        {3 * 7, "hidden reference", "all_pass", "passive"},
	"wave-field":          {2 * 2 * 8, "ABX", "uncompensated", "hybrid"},
	"mushra":              {3 * 6, "hidden reference", "mid_anchor", "low_anchor"},
	"pages":               {2 * 2, "MOS", "plain", "muffled"},
	"pairwise":            {2 * 6, "Bradley–Terry", "", ""},
	"ranking":             {2 * 3, "Friedman", "open", "in_ear"},
	"real-or-virtual":     {22 * 3, "rendered binaurally", "", ""},
	"scales":              {2*3*2 + 2*3, "brightness", "plain", "small_radio"},
	"tagging":             {5 * 10 * 4, "the best effect is", "", ""},
	"triangle":            {2 * 12, "Triangle test", "down_1db", "down_02db"},
	"which-reference":     {2 * 16, "Which is the reference", "", ""},
}

func TestExamplesRunToTheirReports(t *testing.T) {
	c, _ := testkit.Site(t)
	drafts, err := publish.Drafts(nil, examples.Names())
	testkit.Must(t, err)
	for _, draft := range drafts {
		t.Run(draft.Name, func(t *testing.T) {
			t.Parallel()
			e, warnings, err := c.Publish(t.Context(), draft, nil)
			testkit.Must(t, err)
			if len(warnings) > 0 {
				t.Errorf("warnings: %v", warnings)
			}
			want, subjects := expected[e.ID], 4
			if slices.Contains(slices.Concat(examples.Demo, examples.Lab), e.ID) || e.ID == "pages" {
				subjects = 2
			}
			rows, report := pilot(t, c, e, subjects)
			if rows.Len() != subjects*want.rows || !strings.Contains(report, want.phrase) {
				t.Errorf("want %d rows and %q; got %d rows and:\n%.1500s", subjects*want.rows, want.phrase, rows.Len(), report)
			}
			mean := func(condition string) float64 { return stat.Mean(rows.Where("condition", condition).Scores(), nil) }
			if want.higher != "" && !(mean(want.higher) > mean(want.lower)) {
				t.Errorf("%s has a mean of %g, and %s of %g", want.higher, mean(want.higher), want.lower, mean(want.lower))
			}
		})
	}
}

const tinyAudio = `
sample_rate: 32000
materials: {m1: {noise: {seconds: 0.2}}, m2: {noise: {seconds: 0.2, seed: 1}}}
conditions: {dull: {chain: [low_pass: 2000]}, soft: {chain: [low_pass: 8000]}}
loudness: -26
`

func TestAllMethodsInOneFlow(t *testing.T) {
	c, _ := testkit.Site(t)
	rows, report := pilot(t, c, testkit.Publish(t, c, tinyAudio+`
flow:
  - attention: {question: Q, options: [a, b, c, d], correct: a, on_fail: stop}
  - shuffle: [mushra: {}, bs1116: {}, acr: {}, dcr: {}, ccr: {}, ranking: {}, pairwise: {}, tagging: {}, scales: {scales: {x: {}}},
      abx: {repetitions: 2}, triangle: {repetitions: 2}, which_reference: {repetitions: 2},
      real_or_virtual: {sets: {s: {p: {real: m1, virtual: m2}, same: {real: m1}}}}]`), 3)
	for method, want := range map[string]int{
		"mushra": 6, "bs1116": 4, "acr": 4, "dcr": 6, "ccr": 6, "ranking": 4, "pairwise": 2, "tagging": 16, "scales": 4,
		"abx": 8, "triangle": 8, "which_reference": 8, "real_or_virtual": 6,
	} {
		if got := rows.Where("method", method).Len(); got != 3*want {
			t.Errorf("%s has %d rows, want %d", method, got, 3*want)
		}
	}
	for heading := range strings.SplitSeq("MUSHRA,Small impairments,Absolute category,Degradation category,Comparison category,Ranking,"+
		"Pairwise preference,Tagging,Ratings,ABX,Triangle test,Which is the reference,Real or virtual", ",") {
		if !strings.Contains(report, heading) {
			t.Errorf("the report lacks %q", heading)
		}
	}
}
