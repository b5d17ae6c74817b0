package experiments_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"auricle/experiments/trial"
)

type values = map[string]string

func answerTo(page trial.Page, v values) trial.Answer {
	a := trial.Answer{Values: v, Plays: map[string]int{}}
	for _, s := range page.Sounds {
		a.Plays[s.Slot] = 1
	}
	return a
}

// slotOf finds a condition or a material among the hidden sounds, without the page's key.
func slotOf(page trial.Page, name string) string {
	hidden := page.Hidden()
	return hidden[slices.IndexFunc(hidden, func(s trial.Sound) bool { return s.RatedAs() == name || s.Material == name })].Slot
}

func ordinalOf(page trial.Page, name string) string {
	return values{"A": "first", "B": "second"}[slotOf(page, name)]
}

// rating gives each named condition its value.
func rating(ratings values) func(trial.Page) values {
	return func(page trial.Page) values {
		v := values{}
		for name, value := range ratings {
			v[slotOf(page, name)] = value
		}
		return v
	}
}

func always(v values) func(trial.Page) values { return func(trial.Page) values { return v } }

// choosing picks the first of the slots whose sound occurs that often on the page.
func choosing(occurrences int, slots ...string) func(trial.Page) values {
	return func(page trial.Page) values {
		return values{"choice": slots[slices.IndexFunc(slots, func(slot string) bool {
			return occurrences == len(slices.DeleteFunc(slices.Clone(page.Sounds), func(s trial.Sound) bool { return s.Stimulus != page.Sound(slot) }))
		})]}
	}
}

func tagging(original string) func(trial.Page) values {
	return func(p trial.Page) values {
		return values{"q1": ordinalOf(p, original), "q2": "4", "q3": "2", "q4": "1"}
	}
}

func takingAsReal(material string) func(trial.Page) values {
	return func(p trial.Page) values {
		return values{"choice": ordinalOf(p, material), "similarity": "7", "position": "3"}
	}
}

const (
	onePair   = "materials: [zzm1], conditions: [zza]"
	twoSounds = "materials: [zzm1], conditions: [zza, zzb]"
	realPair  = "real_or_virtual: {sets: {s: {p: {real: zzm1, virtual: zzm2}}}}"
	both      = "both"
)

// Each case answers by what the slots hold, so its rows must be the same however they were dealt.
// A row is written as "trial condition score", then the columns listed under show.
var rowCases = []struct {
	step       string
	answer     func(trial.Page) values
	show, want string
}{
	{"mushra: {anchors: [low], " + onePair + "}", rating(values{"reference": "100", "zza": "61", "low_anchor": "0"}), "role",
		"zzm1 low_anchor 0 low_anchor; zzm1 reference 100 reference; zzm1 zza 61"},
	{"abx: {" + onePair + "}", choosing(2, "A", "B"), "versus", "zzm1_zza zza 1 reference"},
	{"abx: {" + onePair + "}", choosing(1, "A", "B"), "", "zzm1_zza zza 0"},
	{"abx: {cannot_tell: true, " + onePair + "}", always(values{"choice": "cannot_tell"}), "answer", "zzm1_zza zza 0 cannot_tell"},
	{"triangle: {reference: zzb, " + onePair + "}", choosing(1, "A", "B", "C"), "versus", "zzm1_zza zza 1 zzb"},
	{"triangle: {" + onePair + "}", choosing(2, "A", "B", "C"), "", "zzm1_zza zza 0"},
	{"which_reference: {" + onePair + "}", choosing(2, "A", "B"), "", "zzm1_zza zza 1"},
	{"which_reference: {" + onePair + "}", choosing(1, "A", "B"), "", "zzm1_zza zza 0"},
	{"bs1116: {" + onePair + "}", rating(values{"reference": "5", "zza": "3.7"}), "grade reference_grade", "zzm1_zza zza -1.3 3.7 5"},
	{"bs1116: {" + onePair + "}", rating(values{"reference": "4.4", "zza": "5"}), "", "zzm1_zza zza 0.6"},
	{"acr: {" + onePair + "}", always(values{"grade": "4"}), "", "zzm1_zza zza 4"},
	{"dcr: {" + onePair + "}", func(p trial.Page) values {
		return values{"grade": values{"reference reference ": "5", "reference zza ": "2"}[arrangement(p)]}
	}, "role", "zzm1_reference reference 5 reference; zzm1_zza zza 2"},
	{"ccr: {" + onePair + "}", func(p trial.Page) values {
		return values{"grade": values{"reference reference ": "0", "reference zza ": "-2", "zza reference ": "2"}[arrangement(p)]}
	}, "", "zzm1_reference reference 0; zzm1_zza zza -2"},
	{"ranking: {" + twoSounds + "}", rating(values{"zza": "2", "zzb": "1"}), "", "zzm1 zza 2; zzm1 zzb 1"},
	{"scales: {scales: {x: {min: -1, step: 0.5}, y: {points: [lo, hi], optional: true}}, " + onePair + "}", always(values{"x": "-0.5"}), "attribute",
		"zzm1_zza zza -0.5 x; zzm1_zza zza NaN y"},
	{"scales: {together: true, scales: {x: {points: [lo, hi]}}, " + twoSounds + "}", rating(values{"zza": "2", "zzb": "2"}), "", "x_zzm1 zza 2; x_zzm1 zzb 2"},
	{"tagging: {" + onePair + "}", tagging("reference"), "sample question",
		"zzm1_zza zza 1 zzm1 q1; zzm1_zza zza 1 zzm1 q4; zzm1_zza zza 2 zzm1 q3; zzm1_zza zza 4 zzm1 q2"},
	{"tagging: {" + onePair + "}", tagging("zza"), "question", "zzm1_zza zza 0 q1; zzm1_zza zza 1 q4; zzm1_zza zza 2 q3; zzm1_zza zza 4 q2"},
	{realPair, takingAsReal("zzm1"), "attribute set role", "s_p p 0 choice s test; s_p p 3 position s test; s_p p 7 similarity s test"},
	{realPair, takingAsReal("zzm2"), "attribute", "s_p p 1 choice; s_p p 3 position; s_p p 7 similarity"},
	{realPair, always(values{"choice": both, "similarity": "9", "position": "9"}), "answer", "s_p p 1 both; s_p p 9"},
	{"real_or_virtual: {sets: {s: {p: {real: zzm1}}}}", always(values{"choice": both, "similarity": "9", "position": "9"}), "role virtual",
		"s_p p 9 anchor none; s_p p NaN anchor none"},
	// A pairwise row is about the sound in slot A, so both of its forms occur.
	{"pairwise: {" + twoSounds + "}", func(p trial.Page) values { return values{"choice": slotOf(p, "zzb")} }, "versus",
		"zzm1_zza_zzb zza 0 zzb; zzm1_zza_zzb zzb 1 zza"},
	{"pairwise: {ties: true, " + twoSounds + "}", always(values{"choice": "tie"}), "", "zzm1_zza_zzb zza 0.5; zzm1_zza_zzb zzb 0.5"},
}

func TestRows(t *testing.T) {
	for _, c := range rowCases {
		e, lines := withFlow(t, "[%s]", c.step), map[string]bool{}
		for seed := range uint64(12) {
			for _, page := range trialsOf(e, seed) {
				a, method := answerTo(page, c.answer(page)), e.Step(page).Step.(trial.Method)
				if _, err := e.Judge(page, a); err != nil {
					t.Fatalf("%s: %v", c.step, err)
				}
				for _, row := range method.Rows(page, a) {
					line := fmt.Sprintf("%s %s %g", page.Trial(), row.Condition, row.Score)
					for column := range strings.FieldsSeq(c.show) {
						line += " " + row.Columns[column]
					}
					lines[strings.TrimSpace(line)] = true
					checkColumns(t, method, page, row)
				}
			}
		}
		if got := strings.Join(slices.Sorted(maps.Keys(lines)), "; "); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.step, got, c.want)
		}
	}
}

// checkColumns demands that a row's own columns reach the export, and that those about order are true.
func checkColumns(t *testing.T, method trial.Method, page trial.Page, row trial.Row) {
	t.Helper()
	for column := range row.Columns {
		if !slices.Contains(append([]string{"role", "attribute", "material"}, method.Shared().Columns...), column) {
			t.Errorf("%s does not declare its column %s", page.Step, column)
		}
	}
	if got := row.Columns["virtual"]; got != "" && got != "none" && got != ordinalOf(page, "zzm2") {
		t.Errorf("virtual is %s on %v", got, page.Sounds)
	}
	if got := row.Columns["original"]; got != "" && got != ordinalOf(page, "reference") {
		t.Errorf("original is %s on %v", got, page.Sounds)
	}
}

func TestBadAnswersAreRefused(t *testing.T) {
	const questions = "questionnaire: {questions: {n: {min: 1, max: 9, optional: true}, t: {optional: true}, l: {type: likert, optional: true}}}"
	for _, c := range []struct {
		step   string
		answer values
		want   string
	}{
		{"abx: {}", nil, "no answer"},
		{"abx: {}", values{"choice": "X"}, "not one of its options"},
		{"abx: {}", values{"choice": "cannot_tell"}, "not one of its options"},
		{"abx: {}", values{"choice": "A", "comment": "Hello"}, "no question"},
		{"pairwise: {}", values{"choice": "tie"}, "not one of its options"},
		{"acr: {}", values{"grade": "0"}, "not one of its options"},
		{"mushra: {" + onePair + "}", values{"A": "99", "B": "50"}, "top rating"},
		{"mushra: {" + onePair + "}", values{"A": "100", "B": "101"}, "range"},
		{"mushra: {" + onePair + "}", values{"A": "100", "B": "NaN"}, "range"},
		{"bs1116: {}", values{"B": "4.9", "C": "3"}, "top rating"},
		{"bs1116: {}", values{"B": "5", "C": "3.25"}, "steps of 0.1"},
		{"ranking: {" + twoSounds + "}", values{"A": "1", "B": "1"}, "two sounds"},
		{"tagging: {}", values{"q1": "first", "q2": "1", "q3": "1"}, "no answer"},
		{realPair, values{"choice": both, "similarity": "11", "position": "1"}, "range"},
		{questions, values{"n": "10"}, "range"},
		{questions, values{"l": "6"}, "not one of its options"},
		{questions, values{"t": strings.Repeat("é", trial.MaxTextLength+1)}, "longer"},
		{"consent: Terms", nil, "no answer"},
	} {
		e := withFlow(t, "[%s]", c.step)
		pages := cohort{}.join(e, 1).Pages
		page := pages[len(pages)-1]
		if _, err := e.Judge(page, answerTo(page, c.answer)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %.40v: got %v, want an error about %q", c.step, c.answer, err, c.want)
		}
	}
	e := withFlow(t, "[abx: {}]")
	if _, err := e.Judge(trialsOf(e, 1)[0], trial.Answer{Values: values{"choice": "A"}, Plays: map[string]int{"A": 1, "B": 1}}); err == nil {
		t.Error("an answer was accepted although X was never played")
	}
}

func TestFeedbackIsForPracticeOnly(t *testing.T) {
	e := withFlow(t, "[abx: {feedback: true, practice: 4, repetitions: 1}]")
	for _, page := range (cohort{}).join(e, 1).Pages {
		right, wrong := choosing(2, "A", "B")(page), choosing(1, "A", "B")(page)
		var want [2]string
		if page.Kind == trial.Practice {
			want = [2]string{"That was right.", "Not quite. The answer was " + right["choice"] + "."}
		}
		for i, v := range []values{right, wrong} {
			if got, err := e.Judge(page, answerTo(page, v)); err != nil || got.Feedback != want[i] {
				t.Errorf("%s page: got %q (%v), want %q", page.Kind, got.Feedback, err, want[i])
			}
		}
	}
}
