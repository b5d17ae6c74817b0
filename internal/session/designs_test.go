package session_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"auricle/experiments/trial"
	"auricle/internal/results"
	"auricle/internal/session"
	"auricle/internal/store"
	"auricle/internal/testkit"
)

const sixItems = `
sample_rate: 8000
set_volume: false
materials: {m1: {tone: {seconds: 0.2}}, m2: {tone: {seconds: 0.2}}}
conditions: {a: {}, b: {}, c: {}}
flow: `

// designed is a study with a flow over six items.
type designed struct {
	session.Service
	t         *testing.T
	link, url string
}

func design(t *testing.T, flow string) designed {
	c, url := testkit.Site(t)
	return designed{session.Service{Catalogue: c}, t, testkit.Publish(t, c, sixItems+flow).Link, url}
}

// crowd enrols subjects all at once.
func (d designed) crowd(n int) []string {
	tokens := make([]string, n)
	var group errgroup.Group
	for i := range tokens {
		group.Go(func() (err error) {
			tokens[i], err = d.Enrol(d.t.Context(), session.Arrival{Link: d.link})
			return err
		})
	}
	testkit.Must(d.t, group.Wait())
	return tokens
}

// reply answers a session's current page.
func (d designed) reply(token, question, value string) session.Receipt {
	d.t.Helper()
	state, _, err := d.State(d.t.Context(), token)
	testkit.Must(d.t, err)
	receipt, err := d.Answer(d.t.Context(), token, state.Position, trial.Answer{Values: map[string]string{question: value}, Plays: map[string]int{"A": 1}}, "")
	testkit.Must(d.t, err)
	return receipt
}

// wantEach demands that in each of two groups every item is held by that many subjects who are still in the study.
func (d designed) wantEach(subjects int) {
	d.t.Helper()
	held := map[string]int{}
	testkit.Must(d.t, d.DB.EachRecord(d.t.Context(), store.Selection{ExperimentID: "study"}, func(r store.Record) error {
		for _, page := range r.Plan {
			if page.Kind == trial.Counted && (r.Status == trial.Finished || r.Status == trial.Active && r.Idle.Minutes() < 30) {
				held[r.Group+" "+page.Item]++
			}
		}
		return nil
	}))
	if counts := slices.Collect(maps.Values(held)); len(held) != 12 || slices.Min(counts) != subjects || slices.Max(counts) != subjects {
		d.t.Errorf("want %d of each, got %v", subjects, held)
	}
}

func TestCoverageSurvivesCrowdsAndDropouts(t *testing.T) {
	d := design(t, "[consent: Terms, groups: {x: [], y: []}, acr: {pick: 2, practice: 0}]")
	tokens := d.crowd(36)
	d.wantEach(6)

	// One finishes and keeps their place for good; one declines; one goes quiet.
	d.reply(tokens[0], "consent", "agree")
	d.reply(tokens[0], "grade", "3")
	d.reply(tokens[0], "grade", "3")
	if got := d.reply(tokens[1], "consent", "decline").Status; got != trial.Declined {
		t.Errorf("declining gives the status %s", got)
	}
	conn, err := pgx.Connect(t.Context(), d.url)
	testkit.Must(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), "UPDATE sessions SET answered_at = now() - interval '31 minutes' WHERE token = ANY($1)", tokens[:7])
	testkit.Must(t, err)
	d.crowd(6 + 12)
	d.wantEach(8)
}

func TestAttentionChecksFlagOrStop(t *testing.T) {
	d := design(t, `[attention: {question: Q, options: [x, y], correct: x}, attention: {question: Q, options: [x, y], correct: y, on_fail: stop}]`)
	for _, answers := range []string{"xy", "yy", "xx"} {
		token := d.crowd(1)[0]
		d.reply(token, "answer", answers[:1])
		d.reply(token, "answer", answers[1:])
	}
	var got []string
	testkit.Must(t, d.DB.EachRecord(t.Context(), store.Selection{ExperimentID: "study"}, func(r store.Record) error {
		got = append(got, fmt.Sprint(r.Status, r.Flags))
		return nil
	}))
	if want := []string{"finished[]", "finished[attention]", "screened_out[attention_2]"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestQuestionnaireFactorReachesTheANOVA(t *testing.T) {
	d := design(t, "[acr: {practice: 0, materials: [m1]}, questionnaire: {questions: {musician: {options: [pro, lay], factor: true}}}]")
	for i, kind := range []string{"lay", "lay", "pro", "pro"} {
		token := d.crowd(1)[0]
		for range 3 {
			d.reply(token, "grade", []string{"1", "2", "4", "5"}[i])
		}
		d.reply(token, "musician", kind)
	}
	d.wantF18("musician")
}

func TestGroupsWithTheirOwnConditionsAreCompared(t *testing.T) {
	d := design(t, "[groups: {x: [acr: &q {id: q, practice: 0, materials: [m1], conditions: [a]}], y: [acr: {<<: *q, conditions: [b]}]}]")
	grades := map[string][]string{"x": {"1", "2"}, "y": {"4", "5"}}
	for _, token := range d.crowd(4) {
		s, err := d.DB.SessionPage(t.Context(), token, 0)
		testkit.Must(t, err)
		d.reply(token, "grade", grades[s.Group][0])
		grades[s.Group] = grades[s.Group][1:]
	}
	d.wantF18("group")
}

// wantF18 checks the report of subjects with the means 1, 2 and 4, 5: sums of squares of 9 between and 1 within, on 1 and 2 df.
func (d designed) wantF18(factor string) {
	t := d.t
	analysed, err := results.Service{Catalogue: d.Catalogue}.Analyse(t.Context(), store.Selection{ExperimentID: "study"}, nil)
	testkit.Must(t, err)
	var text strings.Builder
	testkit.Must(t, analysed.WriteJSON(&text))
	var decoded struct {
		Analyses []struct {
			Result struct{ Effects []map[string]any }
		}
	}
	testkit.Must(t, json.Unmarshal([]byte(text.String()), &decoded))
	for _, analysis := range decoded.Analyses {
		for _, effect := range analysis.Result.Effects {
			if effect["effect"] == factor && fmt.Sprintf("%.6f", effect["f"]) == "18.000000" {
				return
			}
		}
	}
	t.Errorf("want F = 18 for %s, got %+v", factor, decoded)
}
