package results

import (
	"bytes"
	"encoding/csv"
	"flag"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"auricle/analysis"
	"auricle/experiments/trial"
	"auricle/internal/session"
	"auricle/internal/store"
	"auricle/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

var (
	must = testkit.Must
	seed = flag.Uint64("seed", 1, "the seed of the answers that the tests give")
)

const sounds = `
title: Every method
sample_rate: 16000
set_volume: false
materials: {low: {tone: {frequency_hz: 300, seconds: 0.2}}, high: {tone: {frequency_hz: 900, seconds: 0.2}}}
conditions:
  a: {factors: {level: "-6 dB", band: wide}, chain: [gain: -6]}
  b: {factors: {level: "-6 dB", band: narrow}, chain: [gain: -6, low_pass: 2000]}
  c: {factors: {level: "-12 dB", band: wide}, chain: [gain: -12]}
  d: {factors: {level: "-12 dB", band: narrow}, chain: [gain: -12, low_pass: 2000]}
flow:
  - consent: I agree.
  - groups: {told: [], untold: []}
  - questionnaire: {questions: {age: {min: 18, max: 99}, remark: Anything else, tired: {type: likert}}}
  - mushra: {anchors: [low, mid], training: false, practice: 0, comment: true}
`

const everyMethod = sounds + `
  - bs1116: {conditions: [a, b], training: false, practice: 0, repetitions: 2}
  - abx: {conditions: [a], materials: [low], repetitions: 4, practice: 0}
  - triangle: {conditions: [b], materials: [low], repetitions: 3, practice: 0}
  - which_reference: {conditions: [c], materials: [low], repetitions: 2, practice: 0}
  - pairwise: {conditions: [a, b, c], ties: true, practice: 0}
  - ranking: {conditions: [a, b, c], practice: 0}
  - acr: {conditions: [a, d], practice: 1}
  - dcr: {conditions: [a], practice: 0}
  - ccr: {conditions: [a], practice: 0}
  - scales: {id: profile, conditions: [a, b], materials: [low], practice: 0, scales: {bright: {}, warm: {optional: true}}}
  - scales: {id: together, together: true, conditions: [a, b, c], pick: 1, practice: 0, scales: {natural: {}}}
  - tagging: {conditions: [a, b], practice: 0}
  - real_or_virtual: {practice: 0, sets: {one: {first: {real: low, virtual: high}, second: {real: high, virtual: low}, same: {real: low}}}}
`

// formula is what each subject types.
const formula = "=HYPERLINK(\"x\", \"é,ü\")\n_x0041_ <b>"

// lab is a published study, whose subjects give seeded answers through the real session service.
type lab struct {
	Service
	t         testing.TB
	link, url string
	sel       store.Selection
	// given has each MUSHRA score by "subject material condition", noted as it was given.
	given  map[string]string
	giving *sync.Mutex
}

func newLab(t testing.TB, source string) *lab {
	c, url := testkit.Site(t)
	return &lab{Service{c}, t, testkit.Publish(t, c, source).Link, url, store.Selection{ExperimentID: "study"}, map[string]string{}, &sync.Mutex{}}
}

// alongside gives the lab to a subtest that runs in parallel.
func (l *lab) alongside(t *testing.T) *lab {
	t.Parallel()
	own := *l
	own.t = t
	return &own
}

// take has a new subject answer up to some pages. It returns their token.
func (l *lab) take(pages int, simulated bool) string {
	l.t.Helper()
	token, err := session.Service{Catalogue: l.Catalogue}.Enrol(l.t.Context(), session.Arrival{Link: l.link, Simulated: simulated})
	must(l.t, err)
	l.resume(token, pages)
	return token
}

func (l *lab) resume(token string, pages int) {
	l.t.Helper()
	ctx, sessions := l.t.Context(), session.Service{Catalogue: l.Catalogue}
	for n := range pages {
		s, err := l.DB.SessionPage(ctx, token, int32(n))
		if must(l.t, err); s.Page == nil {
			break
		}
		study, err := l.Study(ctx, "study", s.Version)
		must(l.t, err)
		_, err = sessions.Answer(ctx, token, n, l.answer(s.Subject, *s.Page, study.View(*s.Page)), "Mozilla/5.0 (X11) Gecko/20100101 Firefox/140.0")
		must(l.t, err)
	}
}

func (l *lab) answer(subject string, page trial.Page, view trial.View) trial.Answer {
	a := trial.Answer{Values: map[string]string{}, Plays: map[string]int{}, DurationMS: 1500, DeviceRate: 44100}
	for i, s := range page.Sounds {
		a.Plays[s.Slot], a.Events = 1, append(a.Events, trial.Event{AtMS: 100 * i, Action: "play", Slot: s.Slot, FromS: 0.05})
	}
	var ranks []int
	for _, q := range view.Questions {
		sound := page.Sound(q.Slot).RatedAs()
		name := fnv.New64()
		fmt.Fprint(name, subject, page.Step, page.Trial(), page.Repetition, sound, map[bool]string{true: q.ID}[sound == ""])
		random := rand.New(rand.NewPCG(*seed, name.Sum64()))
		switch {
		case view.Distinct:
			if ranks == nil {
				ranks = random.Perm(len(view.Questions))
			}
			a.Values[q.ID], ranks = strconv.Itoa(ranks[0]+1), ranks[1:]
		case q.ID == "consent":
			a.Values[q.ID] = "agree"
		case q.ID == "warm" && subject == "s001":
		default:
			a.Values[q.ID] = value(random, subject, page, q)
		}
		if page.Step == "mushra" && q.Slot != "" {
			l.giving.Lock()
			l.given[subject+" "+page.Material+" "+sound] = a.Values[q.ID]
			l.giving.Unlock()
		}
	}
	return a
}

// value makes s002 fail the screening of MUSHRA and of real or virtual. Conditions later in the alphabet score lower.
func value(random *rand.Rand, subject string, page trial.Page, q trial.Question) string {
	sound, careless := page.Sound(q.Slot).RatedAs(), subject == "s002"
	switch {
	case q.Input == trial.Choice && q.ID == "choice" && page.Key != "" && page.Key != "none" && random.IntN(2) == 0:
		return page.Key
	case q.Input == trial.Choice:
		return q.Options[random.IntN(len(q.Options))].Value
	case q.Input == trial.Number:
		return strconv.Itoa(18 + random.IntN(50))
	case q.Input != trial.Slider:
		return formula
	case page.Step == "mushra" && careless:
		return map[bool]string{true: "100", false: "50"}[sound == "a"]
	case sound == trial.Reference || page.Item == "same" && !careless || page.Key == "none" && !careless:
		return fmt.Sprint(*q.Max)
	case page.Step == "mushra":
		interaction := map[string]int{"d": 20}[sound]
		return strconv.Itoa(60 - 8*slices.Index([]string{"b", "c"}, sound) - interaction + random.IntN(20))
	}
	steps := int((*q.Max - *q.Min) / q.Step * 0.7)
	return strconv.FormatFloat(*q.Min+q.Step*float64(steps/2+random.IntN(steps/2)), 'f', 1, 64)
}

func (l *lab) export(name string) []byte {
	l.t.Helper()
	file, err := l.Export(l.t.Context(), l.sel, name)
	must(l.t, err)
	var out bytes.Buffer
	must(l.t, file.Write(&out))
	return out.Bytes()
}

// records reads a CSV export. It returns the header too, joined by spaces.
func (l *lab) records(name string) (rows []map[string]string, header string) {
	l.t.Helper()
	lines, err := csv.NewReader(bytes.NewReader(l.export(name))).ReadAll()
	must(l.t, err)
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, cell := range line {
			row[lines[0][i]] = cell
		}
		rows = append(rows, row)
	}
	return rows, strings.Join(lines[0], " ")
}

// text is the report on one line.
func (l *lab) text(try *analysis.Plan) string {
	l.t.Helper()
	a, err := l.Analyse(l.t.Context(), l.sel, try)
	must(l.t, err)
	var text strings.Builder
	must(l.t, a.WriteText(&text))
	return strings.Join(strings.Fields(text.String()), " ")
}

func (l *lab) exclude(subject, reason string) {
	must(l.t, l.DB.Decide(l.t.Context(), "study", store.Decision{Subject: subject, Action: store.Excluded, Reason: reason}))
}

func says(t testing.TB, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in:\n%s", phrase, text[max(0, strings.Index(text, "The answers come from")):])
			return
		}
	}
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
