package report

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"auricle/analysis"
	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/table"
)

var dataLink = regexp.MustCompile(`download="([^"]+)"[^>]* href="data:[^,]+,([^"]*)"`)

// says checks both formats for phrases, whatever the line breaks.
func says(t *testing.T, r *Report, phrases ...string) {
	t.Helper()
	for format, write := range map[string]func(io.Writer) error{"text": r.WriteText, "HTML": r.WriteHTML} {
		text := strings.Join(strings.Fields(strings.ReplaceAll(written(write), "&#39;", "'")), " ")
		for _, phrase := range phrases {
			if !strings.Contains(text, phrase) {
				t.Errorf("the %s does not say %q", format, phrase)
			}
		}
	}
}

func TestAwkwardCasesAreExplained(t *testing.T) {
	for name, phrases := range map[string][]string{
		"sim-zero-variance":             {"reference and transparent do not vary", "not defined", "consider leaving it out"},
		"sim-more-levels-than-subjects": {"too few listeners to test sphericity", "GG by trace"},
		"sim-two-level":                 {"No sphericity correction is needed"},
		"sim-missing-cells":             {"Dropped from this ANOVA", "s03 (lacks", "s07 (lacks", "s10 (lacks"},
		"sim-replicates":                {"Repeats were averaged", "number of listeners, not of ratings"},
		"sim-rank-ties":                 {"Zeros", "normal approximation", "none: all zeros"},
		"sim-abx":                       {"one-sided", "Too few trials to succeed", "does not prove", "guessing (33.3 %)"},
		"sim-pairwise-always-wins":      {"winner won every comparison", "bias-reduced (Firth)"},
		"sim-pairwise-disconnected":     {"{a, b, c} and {x, y} were never compared", "Group {x, y}"},
		"sim-tagging-blanks":            {"Answers to Q1–Q4", "tied, are fx1 and fx3", "There is no grade for"},
	} {
		t.Run(name, func(t *testing.T) {
			ratings, expected := readCase(t, name)
			says(t, must(Build(ratings, Options{})), phrases...)
			says(t, planned(ratings, string(expected)), phrases...)
		})
	}
}

// The requests in expected.json were chosen for each design, so the default plan should find them.
func TestTheDefaultPlanFindsTheDesign(t *testing.T) {
	for name, c := range map[string]struct {
		options Options
		ids     []string
	}{
		"real-codec-mushra":     {ids: []string{"screening", "descriptives", "anova", "paired-t", "wilcoxon"}},
		"real-timbre-webmushra": {ids: []string{"anova", "anova-single", "paired-t-single"}},
		"real-tonemap-pairwise": {ids: []string{"scale"}},
		"sim-mushra-2x3x3":      {Options{Reference: "indbrir_indeq"}, []string{"screening", "anova-OVS", "paired-t-COL"}},
		"sim-mixed-unbalanced":  {ids: []string{"anova"}},
		"sim-replicates":        {ids: []string{"anova"}},
		"sim-screening-anchor":  {ids: []string{"screening", "descriptives"}},
		"sim-source-confusion":  {ids: []string{"screening", "confusion-by-set", "oneway-choice-set1", "rm-anova-similarity-set1"}},
		"sim-tagging":           {ids: []string{"grade"}},
	} {
		t.Run(name, func(t *testing.T) {
			ratings, expected := readCase(t, name)
			sameResult(t, must(Build(ratings, c.options)), string(expected), c.ids...)
		})
	}
}

func TestGuessesAreStated(t *testing.T) {
	ratings, _ := readCase(t, "sim-mushra-2x3x3")
	says(t, must(Build(ratings, Options{})), "Nobody was screened", "would exclude s04 and s09")
	if _, err := Build(ratings, Options{Reference: "typo"}); err == nil {
		t.Error("an unknown reference was accepted")
	}
	ratings, _ = readCase(t, "real-codec-mushra")
	says(t, must(Build(ratings, Options{})), "“Reference” was taken as the hidden reference", "falls back to condition alone")
}

func TestAFlowOfEveryMethod(t *testing.T) {
	ratings := tableOf(simulatedExport(12))
	r := must(Build(ratings, Options{}))
	says(t, r, "All listeners are simulated", "Not finished: s03", "s02 is flagged, but not excluded for it: attention and huggins",
		"s07 (reference below 90 on 3 of 3 items)", "complete grid of codec × rate, which leaves out low_anchor and original",
		"group × codec × rate × material", "By training", "The column age is left out", "Nobody rated every material",
		"a scored highest (MOS", "(DMOS", "(CMOS", "a ranked best", "Kendall's W", "half a win", "duo-trio", "d vs original", "Attribute: warmth")
	var titles []string
	for _, m := range methods {
		titles = append(titles, m.title)
	}
	says(t, r, titles...)
	if text := written(r.WriteText); strings.Contains(text, "Not computed") {
		t.Error("something was not computed:\n" + text)
	}
	sameResults(t, written(planned(ratings, written(r.WriteJSON)).WriteJSON), written(r.WriteJSON))
}

func TestARunningStudyAlwaysHasAReport(t *testing.T) {
	answers := simulatedExport(4)
	plan := must(analysis.ParsePlan("plan", []byte(written(must(Build(tableOf(answers), Options{})).WriteJSON))))
	random := rand.New(rand.NewPCG(2, 1))
	check := func(answers []answer, o Options) {
		r := must(Build(tableOf(answers), o))
		page := dataLink.ReplaceAllString(written(r.WriteHTML), "")
		for _, garbled := range []string{"NaN", "+Inf", "-Inf", "%!"} {
			if at := strings.Index(page, garbled); at >= 0 {
				t.Fatalf("%d answers, method %q: ...%s", len(answers), o.Method, page[max(0, at-200):at+10])
			}
		}
		if got := len(analyses(written(r.WriteJSON))); got != len(r.outcomes) || written(r.WriteText) == "" {
			t.Fatalf("%d answers: the output is incomplete", len(answers))
		}
	}
	for _, n := range []int{0, 1, 3, 20, 150, 250, 450} {
		check(answers[:n], Options{})
		check(answers[:n], Options{Plan: plan})
	}
	for _, method := range Methods() {
		random.Shuffle(len(answers), func(i, j int) { answers[i], answers[j] = answers[j], answers[i] })
		check(answers[:10+random.IntN(200)], Options{})
		check(answers[:40], Options{Method: method}) // mostly the wrong method
	}
}

func TestAnUnfinishedGroupDoesNotCostTheANOVA(t *testing.T) {
	answers := slices.DeleteFunc(simulatedExport(5), func(a answer) bool {
		return a.cells["method"] != "dcr" || a.cells["group"] == "g1" && a.trial == "jazz"
	})
	for _, a := range answers {
		delete(a.cells, "training")
	}
	says(t, must(Build(tableOf(answers), Options{})), "Scores depend on condition", "an ANOVA of 3 listeners", "By group")
}

func TestRowOrderDoesNotMatter(t *testing.T) {
	answers := simulatedExport(6)
	want := written(must(Build(tableOf(answers), Options{})).WriteJSON)
	slices.Reverse(answers)
	sameResults(t, written(must(Build(tableOf(answers), Options{})).WriteJSON), want)
}

func TestRelabellingAndRescalingLeaveTheANOVAAlone(t *testing.T) {
	const plan = `analyses: [{request: {type: rm_anova, within: [condition, material], between: group, where: {method: mushra}}}]`
	pValues := func(answers []answer) (p []any) {
		for _, e := range planned(tableOf(answers), plan).outcomes[0].result.(compute.ANOVA).Effects {
			p = append(p, e.P, e.Corrected().P)
		}
		return p
	}
	answers := simulatedExport(15)
	want := pValues(answers)
	scramble := func(s string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(s))) }
	for i, a := range answers {
		a.cells["group"] = scramble(a.cells["group"])
		answers[i] = answer{scramble(a.subject), a.trial, scramble(a.condition), 1000 - a.score/7, a.cells}
	}
	if found := differences("p", "p", pValues(answers), want); found != nil || len(want) != 14 {
		t.Error(len(want), found)
	}
}

// If only Q4 varies, a resampled grade is a binomial count, whose quantiles are known.
func TestBootstrapMatchesTheBinomial(t *testing.T) {
	const n, yes = 20, 8
	ratings := table.New("sample", "question")
	for s := range n {
		for q, score := range []float64{0, 1, 1, float64(min(1, max(0, yes-s)))} {
			ratings.Append(itoa(s), "t", "fx", score, "music", fmt.Sprint("q", q+1))
		}
	}
	row := planned(ratings, "analyses: [{request: {type: tagging_bootstrap, draws: 50000}}]").outcomes[0].result.(compute.Listing[compute.BootstrapRow]).Rows[0]
	var want []float64
	for _, p := range []float64{0.025, 0.975} {
		k := 0.0
		for (distuv.Binomial{N: n, P: 1.0 * yes / n}).CDF(k) < p {
			k++
		}
		want = append(want, 5*k/n)
	}
	if math.Abs(row.CILow-want[0])+math.Abs(row.CIHigh-want[1]) > 1e-9 {
		t.Errorf("interval [%g, %g], want %v", row.CILow, row.CIHigh, want)
	}
}

func TestPlansThatDoNotSuitTheTable(t *testing.T) {
	ratings, _ := readCase(t, "sim-mixed-unbalanced")
	r := planned(ratings, `analyses:
- {request: {type: descriptives, by: [colour]}}
- {request: {type: binomial, chance: 0.5}}
- {request: {type: rm_anova, within: [trial], between: [condition]}}
- {request: {type: screening_bs1534, reference: a, where: {condition: b}}}
- {request: {type: descriptives, exclude_subjects: [s1]}}`)
	var lines []int
	for _, p := range r.Problems {
		lines = append(lines, p.Line)
	}
	if !reflect.DeepEqual(lines, []int{2, 3, 4, 5}) || len(r.Warnings) != 1 || !strings.HasPrefix(r.Warnings[0], "plan:6:") {
		t.Errorf("problems:\n%v\nwarnings: %v", r.Problems, r.Warnings)
	}
}

func TestThePageIsInert(t *testing.T) {
	const text = `"><script>%s</script>`
	answers := simulatedExport(4)
	for i := range answers {
		answers[i].subject += text
		answers[i].condition += text
	}
	page := written(must(Build(tableOf(answers), Options{Title: text, Facts: []Fact{{text, []string{text}}}})).WriteHTML)
	if found := regexp.MustCompile(`<script|style=|src=|href="[^#d]|href="data:text/html|%!`).FindString(page); found != "" {
		t.Errorf("the page contains %q", found)
	}
	styles := regexp.MustCompile(`(?s)<style>(.*?)</style>`).FindAllStringSubmatch(page, -1)
	hash := sha256.Sum256([]byte(styles[0][1]))
	if len(styles) != 1 || !strings.Contains(ContentSecurityPolicy(), base64.StdEncoding.EncodeToString(hash[:])) {
		t.Error("the policy does not allow the page's one style element")
	}
}

func TestPValuesKeepTheirSideOfTheLevel(t *testing.T) {
	for p, want := range map[float64]string{0.0496: ".0496", 0.05004: ".05004", 0.05: ".050", 0.0009: "< .001", 1: "1.000", 0.25: ".250"} {
		if got := pValue(p); got != want {
			t.Errorf("pValue(%g) = %q, want %q", p, got, want)
		}
	}
}

func TestTheMethodsAdmitThatNobodyPassedTheScreening(t *testing.T) {
	ratings := table.New()
	ratings.Append("s1", "item", "reference", 50)
	r := must(Build(ratings, Options{Figures: []Figure{{Chart: chart.Line{}}}}))
	says(t, r, "excluded 1 of 1 listener. As that left nobody, all listeners were analysed")
	if strings.Contains(written(r.WriteText), "Further figures") || !strings.Contains(written(r.WriteHTML), "Further figures") {
		t.Error("the heading of the figures belongs on the page alone")
	}
}
