package report

import (
	"encoding/base64"
	"encoding/csv"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"auricle/analysis"
	"auricle/analysis/internal/compute"
	"auricle/analysis/table"
	"auricle/internal/testkit"
)

// sameResult checks that a report has the result that R gave for an id.
func sameResult(t *testing.T, r *Report, expected string, ids ...string) {
	t.Helper()
	field := func(a any, key string) any { return a.(map[string]any)[key] }
	found, all := analyses(written(r.WriteJSON)), analyses(expected)
	for _, id := range ids {
		want := all[slices.IndexFunc(all, func(a any) bool { return field(a, "id") == id })]
		kind := fmt.Sprint("/", field(field(want, "request"), "type"))
		if !slices.ContainsFunc(found, func(a any) bool { return differences(kind, "", field(a, "result"), field(want, "result")) == nil }) {
			t.Errorf("no result equals R's for %s", id)
		}
	}
}

func TestRawFilesGiveRsResults(t *testing.T) {
	read := func(t *testing.T, name, file string) (*Report, string) {
		_, expected := readCase(t, name)
		ratings, _, err := table.Read(file, must(os.ReadFile(testkit.Shared(t, "stats/real/"+file))), table.Layout{})
		return must(Build(must(ratings, err), Options{})), string(expected)
	}
	t.Run("codec", func(t *testing.T) {
		r, expected := read(t, "real-codec-mushra", "codec-mushra/ratings_formated.csv")
		sameResult(t, r, expected, "descriptives", "descriptives-subject-means", "anova", "paired-t", "wilcoxon", "friedman")
		sameResult(t, r, string(must(os.ReadFile("testdata/codec-mixed.json"))), "mixed")
		says(t, r, "excludes 2 of 21 listeners: listener 17 (", "and listener 6 (")
	})
	t.Run("timbre", func(t *testing.T) {
		r, expected := read(t, "real-timbre-webmushra", "timbre-webmushra/listening_test_results.csv")
		sameResult(t, r, expected, "descriptives", "anova", "paired-t", "wilcoxon", "friedman", "anova-single", "paired-t-single", "wilcoxon-single")
	})
	t.Run("tonemap", func(t *testing.T) {
		r, expected := read(t, "real-tonemap-pairwise", "tonemap-pairwise/ex3_tmo_cmp_data.csv")
		sameResult(t, r, expected, "scale")
	})
	t.Run("phase", func(t *testing.T) {
		const file = "phase-abx/abx_constant_phase_shift/paired_comparison.csv"
		_, expected := read(t, "real-phase-abx", file)
		ratings, _, err := table.Read(file, must(os.ReadFile(testkit.Shared(t, "stats/real/"+file))), table.Layout{})
		sameResults(t, written(planned(must(ratings, err), expected).WriteJSON), expected)
		// The two follow-up files have no converted case, so count their words.
		for _, name := range []string{"castanets", "pnoise"} {
			file := "phase-abx/abx_" + name + "/paired_comparison.csv"
			text := string(must(os.ReadFile(testkit.Shared(t, "stats/real/"+file))))
			r, _ := read(t, "real-phase-abx", file)
			says(t, r, fmt.Sprintf("%s: %d of %d correct", name, strings.Count(text, ",correct,"), strings.Count(text, "correct,")))
		}
	})
}

func TestTheDefaultReportChoosesItsTests(t *testing.T) {
	ratings, expected := readCase(t, "extra/follow-up")
	r := planned(ratings, "analyses: [{request: {type: report, between: [], bound: 4}}]")
	sameResult(t, r, string(expected), "chosen", "simple", "contrasts", "outliers", "icc", "correlations")
	says(t, r, "(multivariate test, Pillai's V = ", "(Huynh–Feldt ε = ", "Hochberg-adjusted p", "The effect of condition by trial", "TOST against ±4")
	sameResults(t, written(planned(ratings, written(r.WriteJSON)).WriteJSON), written(r.WriteJSON))
}

func TestSkewedResidualsBringRankTestsForward(t *testing.T) {
	ratings := table.New()
	for i := range 48 {
		ratings.Append(itoa(i/4), "t", itoa(i%4), float64(i%4+i%3+40*max(0, 1-i%17)))
	}
	r := must(Build(ratings, Options{}))
	says(t, r, "residuals are strongly skewed", "Sign tests")
	if text := written(r.WriteText); strings.Index(text, "Friedman") > strings.Index(text, "Means and spread") {
		t.Error("the findings lack Friedman's test")
	}
}

func TestAPlanShapesTheDefaultReport(t *testing.T) {
	ratings := tableOf(simulatedExport(12))
	q := analysis.Request{Within: []string{"codec"}, Between: []string{"none"}, Screening: []string{"none"}, ExcludeSubjects: []string{"s01"}}
	r := must(Build(ratings, Options{Plan: must(analysis.ReportPlan(ratings, q, []string{"step=mushra", "Material!=jazz", "material=jazz,drums,speech"}))}))
	got := r.outcomes[slices.IndexFunc(r.outcomes, func(o outcome) bool { return o.ID == "anova" })].Request
	want := compute.Request{Type: "rm_anova", Within: []string{"codec"}, ExcludeSubjects: []string{"s01"},
		Where: compute.Selection{"step": {"mushra"}, "material": {"drums", "speech"}, "condition": {"a", "b", "c", "d"}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the ANOVA is %+v", got)
	}
	says(t, r, "No post-screening was applied", "The analysis plan leaves out s01", "material is drums or speech")
	for _, options := range []string{"method: mosh", "between: [codec]", "within: [colour]", "where: {step: nothing}"} {
		if r := planned(ratings, "analyses: [{request: {type: report, "+options+"}}]"); len(r.Problems) != 1 {
			t.Errorf("%s: problems %v", options, r.Problems)
		}
	}
}

// twoVersions has six listeners, of whom 0 to 2 took version 1, and 5 is excluded.
func twoVersions() *table.Table {
	ratings := table.New("version", "excluded")
	for i := range 12 {
		ratings.Append(itoa(i/2), "t", itoa(i%2), float64(i*i%7), itoa(1+i/6), []string{"", "no", "NA", "", "", "had a cold"}[i/2])
	}
	return ratings
}

func TestVersionsAndExclusions(t *testing.T) {
	ratings := twoVersions()
	plan := must(analysis.ParsePlan("plan", []byte("analyses: [{request: {type: rm_anova, within: condition}}]")))
	for _, c := range []struct {
		options   Options
		listeners []int // of each ANOVA
		phrase    string
	}{
		{Options{}, []int{3, 2}, "Each is analysed apart"},
		{Options{PoolVersions: true}, []int{5}, "excluded 1 listener: listener 5 (had a cold)"},
		{Options{PoolVersions: true, KeepExcluded: true}, []int{6}, "this analysis keeps them"},
		{Options{Plan: plan}, nil, "would pool versions 1 and 2"},
		{Options{Plan: plan, PoolVersions: true}, []int{5}, "were analysed together"},
	} {
		r := must(Build(ratings, c.options))
		var listeners []int
		for _, o := range r.outcomes {
			if a, ok := o.result.(compute.ANOVA); ok {
				listeners = append(listeners, a.Subjects)
			}
		}
		if says(t, r, c.phrase); !slices.Equal(listeners, c.listeners) {
			t.Errorf("%s: ANOVAs of %v listeners, want %v", c.phrase, listeners, c.listeners)
		}
		again := must(Build(ratings, Options{KeepExcluded: true, Plan: must(analysis.ParsePlan("plan", []byte(written(r.WriteJSON))))}))
		sameResults(t, written(again.WriteJSON), written(r.WriteJSON))
	}
}

func mushraExport() *table.Table {
	return tableOf(slices.DeleteFunc(simulatedExport(12), func(a answer) bool { return a.cells["method"] != "mushra" }))
}

func TestTheMethodsParagraph(t *testing.T) {
	facts := Procedure{Stimuli: []string{"Stimuli."}, Order: []string{"Order."}, Playback: []string{"Playback."}, Departures: []string{"Departure."}, Unfinished: 3, Plan: PlanAfterFirstAnswer}
	says(t, must(Build(mushraExport(), Options{Procedure: facts})), "12 simulated listeners. Of these, 1 did not finish", "Another 2 began", "6 conditions", "on 3 items",
		"Stimuli. Order. Playback. The test departed from the recommendation in having no mid anchor and fewer than 5 items. Departure.",
		"excluded 1 of 12 listeners", "changed after the first answer")
}

func TestDesignOf(t *testing.T) {
	step := DesignOf(mushraExport()).Steps[0]
	got := fmt.Sprint(step.Method, step.Within, step.Between, step.Reference, step.Screening)
	if want := "mushra[{codec [new old]} {rate [32 64]} {material [drums jazz speech]}] [{group [g0 g1]} {training [no yes]}] [original] [reference]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAssetsAreThoseOfThePage(t *testing.T) {
	ratings := table.New()
	for i := range 8 {
		ratings.Append(itoa(i/2), "t", []string{"=a_1 & b", "[c]"}[i%2], float64(i*i%5-9))
	}
	r, files := must(Build(ratings, Options{})), map[string]string{}
	for _, asset := range r.Assets() {
		if !strings.HasSuffix(asset.Name, ".png") {
			files[asset.Name] = written(asset.Write)
		}
	}
	links := dataLink.FindAllStringSubmatch(written(r.WriteHTML), -1)
	for _, link := range links {
		if string(must(base64.StdEncoding.DecodeString(link[2]))) != files[link[1]] {
			t.Errorf("the page's %s differs", link[1])
		}
	}
	// The first condition has the scores -9, -5, -8 and -8.
	rows := must(csv.NewReader(strings.NewReader(files["table-01.csv"])).ReadAll())
	if len(links) != len(files)-2 || !slices.ContainsFunc(rows, func(row []string) bool { return row[0] == "'=a_1 & b" && row[2] == "-7.50" }) {
		t.Errorf("%d links to %d files, with the table %q", len(links), len(files), rows)
	}
	if tex := files["table-01.tex"]; !strings.Contains(tex, `=a\_1 \& b & 4 & $-$7.50`) || !strings.Contains(tex, "{[}c{]}") {
		t.Error(tex)
	}
}
