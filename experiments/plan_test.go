package experiments_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"auricle/experiments"
	"auricle/experiments/trial"
)

// Every name starts with zz, which no word of a page does.
const stimuli = `
set_volume: false
materials: {zzm1: zzm1.wav, zzm2: zzm2.wav, zzm3: zzm3.wav}
conditions: {zza: "zza/{material}.wav", zzb: "zzb/{material}.wav", zzc: "zzc/{material}.wav", zzd: "zzd/{material}.wav"}
`

const everyStep = `[
  consent: Terms, volume: {}, left_right: {}, huggins: {}, antiphase: {}, break: 1, page: {text: Hello, sounds: [zzm1, {material: zzm2, condition: zza}]},
  attention: {question: Q, options: [x, y], correct: x, material: zzm1},
  questionnaire: {questions: {age: {min: 18}}},
  groups: {zzg1: [mushra: {anchors: [low, mid], attributes: {tone: Timbre, place: Place}, comment: true}], zzg2: [bs1116: {id: zzstep}]},
  latin_square: [abx: {repetitions: 2}, triangle: {repetitions: 1}, which_reference: {repetitions: 1}],
  shuffle: [pairwise: {ties: true, reference: reference}, acr: {pick: 5, break_every: 2}, dcr: {}, ccr: {training: true}],
  ranking: {}, tagging: {}, scales: {scales: {warmth: {}}}, scales: {together: true, scales: {x: {points: [lo, hi]}, y: {}}},
  real_or_virtual: {sets: {zzset: {zzpair: {real: zzm1, virtual: zzm2}, zzsame: {real: zzm1}}}}]`

// TestMain seeds the property tests. Give -rapid.seed to try other cases.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		_ = flag.Set(name, value)
	}
	m.Run()
}

type fataler interface {
	Helper()
	Fatalf(string, ...any)
}

func withFlow(t fataler, flow string, args ...any) *experiments.Experiment {
	t.Helper()
	e, problems := experiments.Parse("zzfile.yaml", []byte(stimuli+"flow: "+fmt.Sprintf(flow, args...)))
	if problems != nil {
		t.Fatalf("%v", problems)
	}
	return e
}

// cohort plans sessions one after another, each knowing the draws of those before it.
type cohort map[trial.Draw]int

func (c cohort) join(e *experiments.Experiment, seed uint64) experiments.Plan {
	plan := e.Plan(seed, func() map[trial.Draw]int { return c })
	for _, d := range plan.Draws {
		c[d]++
	}
	return plan
}

func countedPages(plan experiments.Plan) []trial.Page {
	return slices.DeleteFunc(slices.Clone(plan.Pages), func(p trial.Page) bool { return p.Kind != trial.Counted })
}

func trialsOf(e *experiments.Experiment, seed uint64) []trial.Page {
	return countedPages(cohort{}.join(e, seed))
}

// wantEven demands that exactly n things were counted, and that their counts differ by at most slack.
func wantEven(t fataler, what string, counts map[string]int, n, slack int) {
	t.Helper()
	values := slices.Collect(maps.Values(counts))
	if len(values) != n || slices.Max(values)-slices.Min(values) > slack {
		t.Fatalf("%s: want %d counts within %d of each other, got %v", what, n, slack, counts)
	}
}

func arrangement(page trial.Page) (conditions string) {
	for _, s := range page.Hidden() {
		conditions += s.Condition + " "
	}
	return conditions
}

func TestPlansFollowFromTheSeed(t *testing.T) {
	first, second := withFlow(t, everyStep), withFlow(t, everyStep)
	for seed := range uint64(20) {
		plan := cohort{}.join(first, seed)
		if !reflect.DeepEqual(plan, cohort{}.join(second, seed)) {
			t.Fatalf("seed %d gave two plans", seed)
		}
		if reflect.DeepEqual(plan.Pages, cohort{}.join(first, seed+1).Pages) {
			t.Fatalf("seeds %d and %d gave one plan", seed, seed+1)
		}
		var stored []trial.Page
		if data, err := json.Marshal(plan.Pages); err != nil || json.Unmarshal(data, &stored) != nil || !reflect.DeepEqual(stored, plan.Pages) {
			t.Fatalf("the plan of seed %d does not survive being stored", seed)
		}
	}
}

func TestViewsNameNothing(t *testing.T) {
	e, tasks := withFlow(t, everyStep), map[string]bool{}
	subjects := cohort{}
	for seed := range uint64(2) {
		for _, page := range subjects.join(e, seed).Pages {
			v := e.View(page)
			tasks[v.Task] = true
			if data, _ := json.Marshal(v); strings.Contains(string(data), "zz") || strings.Contains(string(data), "anchor") {
				t.Errorf("a view of %s gives a name away: %s", page.Step, data)
			}
			if len(v.Sounds) != len(page.Sounds) {
				t.Errorf("a page of %s has %d sounds but %d buttons", page.Step, len(page.Sounds), len(v.Sounds))
			}
		}
	}
	if len(tasks) != 13+9+2 { // methods, pages, and training and intro
		t.Errorf("saw only %v", tasks)
	}
}

func TestViewsOfAStepDifferOnlyInTheirCaption(t *testing.T) {
	e, seen := withFlow(t, everyStep), map[string]trial.View{}
	for _, page := range trialsOf(e, 1) {
		v, key := e.View(page), page.Step+page.Section
		v.Caption = ""
		if other, ok := seen[key]; ok && !reflect.DeepEqual(v, other) {
			t.Errorf("%s shows both %+v and %+v", page.Step, v, other)
		}
		seen[key] = v
	}
}

func TestEveryArrangementIsEquallyFrequent(t *testing.T) {
	for method, arrangements := range map[string]int{"abx": 4, "triangle": 6, "which_reference": 2, "ccr": 2, "tagging": 2, "bs1116": 2} {
		rapid.Check(t, func(t *rapid.T) {
			repetitions, seed := rapid.IntRange(1, 13).Draw(t, "repetitions"), rapid.Uint64().Draw(t, "seed")
			e := withFlow(t, "[%s: {repetitions: %d, conditions: [zza, zzb]}]", method, repetitions)
			ofItem, ofCondition, inAll := map[string]map[string]int{}, map[string]int{}, map[string]int{}
			for _, page := range trialsOf(e, seed) {
				if order := arrangement(page); strings.Contains(order, "zz") {
					if ofItem[page.Item] == nil {
						ofItem[page.Item] = map[string]int{}
					}
					ofItem[page.Item][order]++
					ofCondition[order]++
					inAll[strings.ReplaceAll(order, "zzb", "zza")]++
				}
			}
			wantEven(t, method, inAll, arrangements, 1)
			if 3*repetitions >= arrangements {
				wantEven(t, method+" for each condition", ofCondition, 2*arrangements, 1)
			}
			for item, counts := range ofItem {
				wantEven(t, method+" of "+item, counts, min(arrangements, repetitions), 1)
			}
		})
	}
}

func TestTheVirtualSoundIsFirstAsOftenAsSecond(t *testing.T) {
	e := withFlow(t, `[real_or_virtual: {sets: {s: {a: &p {real: zzm1, virtual: zzm2}, b: *p, c: *p, d: *p, x: {real: zzm1}, y: {real: zzm1}}}}]`)
	for seed := range uint64(50) {
		slots := map[string]int{}
		for _, page := range trialsOf(e, seed) {
			for _, s := range page.Sounds {
				if s.Material == "zzm2" {
					slots[s.Slot]++
				}
			}
		}
		wantEven(t, "slots of the virtual sound", slots, 2, 0)
	}
}

func TestPairwiseSidesAndNeighbours(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		names := []string{"zza", "zzb", "zzc", "zzd", "reference"}[:rapid.IntRange(2, 5).Draw(t, "conditions")]
		neighbours, repetitions := rapid.IntRange(0, 2).Draw(t, "neighbours"), rapid.IntRange(1, 4).Draw(t, "repetitions")
		e := withFlow(t, "[pairwise: {conditions: [%s], neighbours: %d, repetitions: %d}]", strings.Join(names, ","), neighbours, repetitions)
		lead, meetings, orders := map[string]int{}, map[string]int{}, map[string]int{}
		for _, page := range trialsOf(e, rapid.Uint64().Draw(t, "seed")) {
			a, b := page.Sound("A").Condition, page.Sound("B").Condition
			lead[a]++
			lead[b]--
			meetings[a]++
			meetings[b]++
			orders[a+b]++
			orders[b+a]--
		}
		opponents := len(names) - 1
		if neighbours > 0 {
			opponents = min(opponents, 2*neighbours)
		}
		for _, name := range names {
			if meetings[name] != 3*opponents*repetitions || max(lead[name], -lead[name]) > 1 {
				t.Fatalf("%s is in %d trials, and %+d more often on the left", name, meetings[name], lead[name])
			}
		}
		if most := slices.Max(slices.Collect(maps.Values(orders))); most > 1 {
			t.Fatalf("a pair comes %d times more often in one order", most)
		}
	})
}

func TestShuffledSlotsAreUniform(t *testing.T) {
	for _, flow := range []string{"[mushra: {conditions: [zza, zzb, zzc]}]", "[ranking: {}]", "[scales: {together: true, scales: {x: {}}}]"} {
		e, counts := withFlow(t, "%s", flow), map[string]int{}
		for seed := range uint64(400) {
			for _, page := range trialsOf(e, seed) {
				for _, s := range page.Hidden() {
					counts[s.Slot+s.Condition]++
				}
			}
		}
		// Each count is binomial with n = 1200 and p = 1/4, so its SD is 15.
		wantEven(t, flow, counts, 16, 7*15)
	}
}

func TestWilliamsSquares(t *testing.T) {
	for n := 2; n <= 9; n++ {
		e := withFlow(t, "[latin_square: [%s]]", strings.Repeat("page: Hello,", n))
		subjects, places, successions := cohort{}, map[string]int{}, map[string]int{}
		for seed := range n * (1 + n%2) {
			pages := subjects.join(e, uint64(seed)).Pages
			for i, page := range pages {
				places[fmt.Sprint(page.Step, " at ", i)]++
				if i > 0 {
					successions[pages[i-1].Step+" then "+page.Step]++
				}
			}
		}
		wantEven(t, "places", places, n*n, 0)
		wantEven(t, "successions", successions, n*(n-1), 0)
	}
}

func TestSharesStayEvenInEachGroup(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k, seed := rapid.IntRange(1, 11).Draw(t, "pick"), rapid.Uint64().Draw(t, "seed")
		e := withFlow(t, "[acr: {pick: %d}, groups: {x: [], y: []}]", k)
		subjects, groups, items := cohort{}, map[string]int{}, map[string]map[string]int{"x": {}, "y": {}}
		for i := range rapid.Uint64Range(24, 40).Draw(t, "subjects") {
			plan := subjects.join(e, seed+i)
			groups[plan.Group]++
			if n := len(countedPages(plan)); n != k {
				t.Fatalf("a subject has %d trials, want %d", n, k)
			}
			for _, page := range countedPages(plan) {
				items[plan.Group][page.Item]++
			}
		}
		wantEven(t, "groups", groups, 2, 1)
		wantEven(t, "items of x", items["x"], 12, 1)
		wantEven(t, "items of y", items["y"], 12, 1)
	})
}

func TestSchedule(t *testing.T) {
	e := withFlow(t, "[mushra: {practice: 1, break_every: 3, attributes: {p: P, q: {first: true}}}]")
	var got []string
	for _, page := range (cohort{}).join(e, 1).Pages {
		got = append(got, strings.TrimSuffix(string(page.Kind)+":"+page.Section, ":"))
	}
	want := strings.Fields("training training training intro:q practice:q trial:q trial:q trial:q break intro:p trial:p trial:p trial:p")
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAttentionChecksComeBetweenTrials(t *testing.T) {
	const check = "attention: {question: Q, options: [x, y], correct: x, during: speech}"
	e := withFlow(t, "[%s, %[1]s, groups: {with: [acr: {id: speech, pick: 7}], without: []}, ranking: {}]", check)
	subjects, places := cohort{}, map[string]int{}
	for seed := range uint64(360) {
		plan, done := subjects.join(e, seed), 0
		for _, page := range plan.Pages {
			if page.Kind == trial.Counted {
				done++
			} else if e.Step(page).Kind == "attention" {
				places[fmt.Sprint(plan.Group, " ", page.Step, " after ", done)]++
			}
		}
	}
	// Seven trials have six gaps, three for each check. Without the trials, the checks stay where they stand.
	want := strings.Split("with attention after 1,with attention after 2,with attention after 3,with attention_2 after 4,with attention_2 after 5,"+
		"with attention_2 after 6,without attention after 0,without attention_2 after 0", ",")
	if got := slices.Sorted(maps.Keys(places)); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLineupsThatAreNotBlind(t *testing.T) {
	for flow, want := range map[string]string{
		"mushra: {anchors: [mid, low], %s}":            "zzc zza reference mid_anchor low_anchor",
		"ranking: {reference: zzb, %s}":                "zzc zza",
		"scales: {together: true, scales: [size], %s}": "zzc zza",
	} {
		e := withFlow(t, "["+flow+"]", "conditions: [zzc, zza], sound_order: fixed, show_names: true")
		for _, page := range trialsOf(e, 1) {
			var names []string
			for _, q := range e.View(page).Questions {
				if names = append(names, q.SoundName); q.SoundName != page.Sound(q.Slot).RatedAs() {
					t.Errorf("%s: %v is called %q", flow, page.Sound(q.Slot), q.SoundName)
				}
			}
			if got := strings.Join(names, " "); got != want {
				t.Errorf("%s: got %q, want %q", flow, got, want)
			}
		}
	}
}

func TestABreakThatOutlastsAPlace(t *testing.T) {
	for flow, want := range map[string]int{"break: 1800": 1, "acr: {break_every: 2, break_seconds: 2400}": 1, "acr: {break_every: 2}, break: 1799": 0} {
		if got := withFlow(t, "[%s, abx: {}]", flow).Warnings; len(got) != want || want > 0 && got[0].Fix != "raise dropout_minutes" {
			t.Errorf("%s: got the warnings %v", flow, got)
		}
	}
}

func TestMistakesInSteps(t *testing.T) {
	for flow, want := range map[string]string{
		"[pairwise: {pairs: [[zza, zzb], [zzc, zzd]]}]":                             "no chain of pairs links",
		"[pairwise: {conditions: [zza]}]":                                           "needs 2 or more conditions",
		"[pairwise: {pairs: [[zza, zza]]}]":                                         "two different conditions",
		"[acr: {id: q}, groups: {x: [abx: {id: q}], y: []}]":                        "another step has the id",
		"[groups: {x: [acr: {id: q}], y: [dcr: {id: q}]}]":                          "another step has the id",
		"[attention: {question: Q, options: [x, y], correct: x, during: dcr}, acr]": `no method step called "dcr"`,
		"[volume: {condition: zza}]":                                                "no material to play",
		"[page: {text: T, sounds: [zzm4]}]":                                         `no material called "zzm4"`,
		"[scales: {scales: [x], show_names: true}]":                                 "share a page",
		"[acr: {pick: 13}]":                                                         "only 12 items",
		"[abx: {conditions: [zze]}]":                                                `no condition called "zze"`,
		"[real_or_virtual: {sets: {s: {p: {real: nowhere}}}}]":                      `no material called "nowhere"`,
		"[scales: {scales: {x: {max: 10, step: 3}}}]":                               "cannot get from 0 up to 10",
		"[huggins: {mistakes: 6}]":                                                  "nobody can fail",
		"[attention: {question: Q, options: [x, y], correct: z}]":                   `no option called "z"`,
		"[questionnaire: {questions: {score: How many}}]":                           "already has a column",
		"[huggins: {}, questionnaire: {questions: {huggins: Heard it}}]":            "already has a column",
		"[questionnaire: {questions: {q: {type: text, min: 1}}}]":                   "no min or max",
		"[groups: {x: [], y: []}, groups: {x: [], z: []}]":                          "needs the same groups",
		"[questionnaire: {questions: {q: {type: likert, options: [only this]}}}]":   "two or more options",
	} {
		if _, problems := experiments.Parse("x.yaml", []byte(stimuli+"flow: "+flow)); len(problems) != 1 || !strings.Contains(problems[0].Cause, want) || problems[0].Line != 5 {
			t.Errorf("%s: want one problem on line 5 about %q, got %v", flow, want, problems)
		}
	}
}

func TestMaterialsCanBeRatedWithoutConditions(t *testing.T) {
	e, problems := experiments.Parse("x.yaml", []byte("{materials: {a: a.wav, b: b.wav}, flow: [acr: {}]}"))
	if problems != nil || len(trialsOf(e, 1)) != 2 {
		t.Errorf("want two trials; problems: %v", problems)
	}
}
