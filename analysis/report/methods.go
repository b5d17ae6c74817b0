package report

import (
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/internal/prose"
	"auricle/analysis/table"
)

// Procedure holds the facts of the methods paragraph that a table cannot tell. Text is in whole
// sentences, and what is empty is left unsaid.
type Procedure struct {
	Listeners  []string // about those who are not in the table
	Stimuli    []string // the materials, and their processing
	Order      []string // of trials and of sounds
	Playback   []string
	Departures []string // from the standard; the report adds those that the table shows
	// AllDepartures says that Departures lists them all, so that the report adds none.
	AllDepartures bool
	// Unfinished counts all subjects who began and did not finish, with or without ratings in the table.
	Unfinished int
	Plan       PlanTiming
}

// PlanTiming says when the analysis plan, or the choice of the default one, was last changed.
type PlanTiming int

// The timings. The zero value says nothing.
const (
	PlanTimingUnknown PlanTiming = iota
	PlanBeforeFirstAnswer
	PlanAfterFirstAnswer
)

// account collects the sentences of the methods paragraph.
type account struct{ design, departures, exclusions, analyses []string }

// used tells of an analysis that the results rest on, which a check is not.
func (p part) used(format string, args ...any) {
	if !p.aside {
		addOnce(&p.account.analyses, format, args...)
	}
}

// within starts a sentence with the part of the report that it is about, if there are several.
func (p part) within(sentence string) string {
	if len(p.path) == 0 {
		return capital(sentence)
	}
	return "In “" + strings.Join(p.path, " · ") + "”, " + sentence
}

// describeTask tells what the listeners of one step did.
func (p part) describeTask() {
	rows := p.rows.Scored()
	material := materialColumn(rows)
	conditions := slices.Compact(slices.Sorted(slices.Values(append(rows.Levels("condition"), rows.Without("versus", "").Levels("versus")...))))
	items, perListener := len(rows.Levels(material)), []int{}
	for _, subject := range rows.GroupBy("subject") {
		perListener = append(perListener, len(subject.Levels(material)))
	}
	text := fmt.Sprintf("the task was to judge %s (%s) on %s", prose.Count(len(conditions), "condition"), prose.List(conditions), prose.Count(items, either(material == "trial", "trial", "item")))
	if fewest, most := slices.Min(perListener), slices.Max(perListener); fewest < items {
		text += fmt.Sprintf(", of which each listener heard %s", either(fewest == most, itoa(most), itoa(fewest)+" to "+itoa(most)))
	}
	if attributes := levels(rows.Without("attribute", ""), "attribute"); len(attributes) > 1 {
		text += ", for " + prose.List(attributes)
	}
	task := tasks[p.method]
	if p.method == "mushra" && len(p.role("reference")) == 0 {
		task = "on a scale from 0 to 100"
	} else if p.method == "mushra" && !p.options.Procedure.AllDepartures {
		p.describeDepartures(rows, items)
	}
	addOnce(&p.account.design, "%s", p.within(strings.TrimSuffix(text+", "+task, ", ")+"."))
}

var tasks = map[string]string{
	"mushra":          "in a multi-stimulus test with a hidden reference (MUSHRA, ITU-R BS.1534-3)",
	"bs1116":          "in a triple-stimulus test with a hidden reference (ITU-R BS.1116-3)",
	"acr":             "by absolute category rating (ITU-T P.800)",
	"dcr":             "by degradation category rating (ITU-T P.800)",
	"ccr":             "by comparison category rating (ITU-T P.800)",
	"ranking":         "by ranking them",
	"abx":             "in an ABX test",
	"triangle":        "in a triangle test",
	"which_reference": "by telling which of two sounds was the reference",
	"pairwise":        "in paired comparisons",
	"real_or_virtual": "by telling which of two sounds was real",
}

// describeDepartures lists where the table itself falls short of BS.1534-3.
func (p part) describeDepartures(rows table.Rows, items int) {
	const fewestItems, mostSignals = 5, 12
	var found []string
	for _, anchor := range []string{"low", "mid"} {
		if len(p.role(anchor+"_anchor")) == 0 {
			found = append(found, "no "+anchor+" anchor")
		}
	}
	if items < fewestItems {
		found = append(found, fmt.Sprintf("fewer than %d items", fewestItems))
	}
	if slices.ContainsFunc(rows.GroupBy("trial"), func(trial table.Group) bool { return len(trial.Levels("condition")) > mostSignals }) {
		found = append(found, fmt.Sprintf("more than %d signals in a trial", mostSignals))
	}
	if found != nil {
		addOnce(&p.account.departures, "%s", p.within("the test departed from the recommendation in having "+prose.List(found)+"."))
	}
}

// methods returns a paragraph on the test and one on its analysis.
func (b *builder) methods(rows table.Rows) []string {
	if rows.Scored().Len() == 0 {
		return nil
	}
	facts, a := b.options.Procedure, b.account
	all, simulated := len(rows.Levels("subject")), len(subjectsWhere(rows, "simulated", trueSpellings))
	people := []string{fmt.Sprintf("The answers come from %s%s.", prose.Count(all, either(simulated == all, "simulated listener", "listener")),
		either(simulated > 0 && simulated < all, fmt.Sprintf(", %d of them simulated", simulated), ""))}
	partial := len(subjectsWhere(rows, "finished", falseSpellings))
	if partial > 0 {
		people = append(people, fmt.Sprintf("Of these, %d did not finish; their answers were used wherever a test allowed.", partial))
	}
	if absent := facts.Unfinished - partial; absent > 0 {
		people = append(people, fmt.Sprintf("Another %d began but did not finish, and %s no answers here.", absent, prose.Pick(absent, "has", "have")))
	}
	timing := map[PlanTiming][]string{
		PlanBeforeFirstAnswer: {"The analysis plan was fixed before the first answer."},
		PlanAfterFirstAnswer:  {"The analysis plan was set or changed after the first answer, so its tests are exploratory."},
	}[facts.Plan]
	return []string{
		strings.Join(slices.Concat(people, facts.Listeners, a.design, facts.Stimuli, facts.Order, facts.Playback, a.departures, facts.Departures), " "),
		strings.Join(slices.Concat(a.exclusions, a.analyses, []string{"The significance level was 5 %."}, timing), " "),
	}
}
