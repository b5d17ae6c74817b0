package results

import (
	"fmt"
	"math"
	"net/url"
	"strings"
	"testing"

	"auricle/analysis"
	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/session"
	"auricle/internal/store"
	"auricle/internal/testkit"
)

const (
	early = "The analysis plan was fixed before the first answer."
	late  = "The analysis plan was set or changed after the first answer"
)

func TestTheMethodsParagraphSaysWhatHappened(t *testing.T) {
	t.Parallel()
	l := newLab(t, sounds)
	sessions := session.Service{Catalogue: l.Catalogue}
	for range 5 {
		l.take(math.MaxInt, false)
	}
	l.take(3, false) // stops after one trial
	l.take(1, false) // stops before any
	_, err := sessions.Answer(t.Context(), l.take(0, false), 0, trial.Answer{Values: map[string]string{"consent": "decline"}}, "")
	must(t, err)
	must(t, sessions.Withdraw(t.Context(), l.take(math.MaxInt, false)))
	l.take(math.MaxInt, true)
	l.exclude("s005", "no")

	text := l.text(nil)
	says(t, text, "The answers come from 6 listeners. Of these, 1 did not finish", "Another 2 began but did not finish", "1 declined consent", "A further 1 withdrew",
		"The stimuli were mono, at 16 kHz, and lasted 0.2 s.", "low and high (synthesised)", "b (gain of -6 dB, then low pass with cutoff 2000 Hz)", "low-passed at 3.5 kHz and 7 kHz",
		"assigned to groups", "Trials came in a random order for each listener.", "fades of 5 ms", "Firefox (5 listeners)", "44.1 kHz (5 listeners)",
		"departs from ITU-R BS.1534-3: there is no training phase; the number of excerpts is 2", "The experimenter excluded 1 listener", "s005 (reason: no)", early)
	for _, wrong := range []string{"simulated", "fewer than 5 items", "order of the test's parts", "own level"} {
		equal(t, "the report says "+wrong, strings.Contains(text, wrong), false)
	}
}

// choose returns the plan of the default form with some fields changed.
func (l *lab) choose(changes url.Values) (analysis.Plan, error) {
	choices, err := l.Choices(l.t.Context(), l.sel)
	must(l.t, err)
	form, _ := choices.Form(analysis.Plan{})
	for field, values := range changes {
		form[field] = values
	}
	return choices.Plan(form)
}

func (l *lab) save(changes url.Values) analysis.Plan {
	l.t.Helper()
	plan, err := l.choose(changes)
	must(l.t, err)
	must(l.t, l.SavePlan(l.t.Context(), l.sel, plan, "ada"))
	return plan
}

func TestPlansAreKeptWithTheirTime(t *testing.T) {
	t.Parallel()
	l := newLab(t, sounds)
	l.take(math.MaxInt, true)
	l.take(0, false) // has arrived, but not answered
	first := url.Values{"screening": nil, "within": {"level", "band"}}
	l.save(first)
	for range 4 {
		l.take(math.MaxInt, false)
	}
	says(t, l.text(nil), early, "before any answer, the plan became the standard analysis (within subjects: level, band; screening: none)")
	says(t, l.text(&analysis.Plan{}), late, "This report does not follow that plan", "s002")

	l.save(url.Values{"keep.material": {"low"}})
	says(t, l.text(nil), late, "when 4 listeners had answered", "limited to answers where material is low")
	l.save(first)
	says(t, l.text(nil), early, "when 4 listeners had answered")
	l.sel.IncludeSimulated = true
	says(t, l.text(nil), late, "when 1 listener had answered")
	l.sel.IncludeSimulated = false

	for n := 2; n <= 5; n++ {
		must(t, l.DB.Decide(t.Context(), "study", store.Decision{Subject: fmt.Sprintf("s%03d", n), Action: store.Erased, Reason: "a pilot"}))
	}
	l.save(url.Values{"bound": {"5"}})
	l.take(math.MaxInt, false)
	says(t, l.text(nil), late, "The experimenter erased the answers of a further 4.")

	testkit.Publish(t, l.Catalogue, sounds+"thanks: Goodbye")
	plans, err := l.Plans(t.Context(), l.sel)
	must(t, err)
	equal(t, "plans of the new version", fmt.Sprint(plans.Version, len(plans.Saved)), "2 0")
}

func TestChoicesFollowFromTheDesignAlone(t *testing.T) {
	t.Parallel()
	l := newLab(t, everyMethod)
	choices, err := l.Choices(t.Context(), l.sel)
	must(t, err)
	equal(t, "choices", fmt.Sprint(choices.Within, choices.Between, choices.Screening), "[level band material] [group] [reference mid_anchor difference_grades identical_pairs]")
	plan, err := l.choose(nil)
	equal(t, "an untouched form gives the default report", err == nil && plan.Analyses == nil, true)

	plan = l.save(url.Values{"keep.band": {"wide"}, "between": nil, "within": nil, "bound": {"2.5"}})
	equal(t, "a filter keeps the reference, which has no level", fmt.Sprintf("%q", plan.Analyses[0].Request.Where["band"]), `["wide" ""]`)
	plans, err := l.Plans(t.Context(), l.sel)
	must(t, err)
	form, whole := choices.Form(plans.InUse())
	equal(t, "the saved plan as a form", fmt.Sprint(form["keep.band"], form["between"], form["within"], form["bound"], whole), "[wide] [] [] [2.5] true")

	for _, wrong := range []url.Values{{"within": {"age"}}, {"keep.material": nil}, {"bound": {"-1"}}, {"bound": {"Inf"}}, {"bound": {"NaN"}}, {"screening": {"mid_anchor"}}} {
		_, err := l.choose(wrong)
		equal(t, fmt.Sprint("the fault of ", wrong), fault.KindOf(err), fault.Invalid)
	}
}

func TestConditionsThatReadAlikeAreNotCalledTheSame(t *testing.T) {
	t.Parallel()
	l := newLab(t, `
sample_rate: 44100
materials: {tone: {tone: {seconds: 0.2}}}
conditions:
  one: {chain: [convolve: {response: {modelled_headphone: {head: 1}}}]}
  two: {chain: [convolve: {response: {modelled_headphone: {head: 2}}}]}
  soft: {chain: [gain: -6]}
  again: {chain: [gain: -6]}
flow: [acr: {}]`)
	study, err := l.Study(t.Context(), "study", 1)
	must(t, err)
	says(t, strings.Join(stimulusSentences(study), " "), "one and two (convolve with a modelled response, each with its own responses or settings); soft and again (gain of -6 dB).")
}
