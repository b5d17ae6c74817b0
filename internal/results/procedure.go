package results

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"auricle/analysis/report"
	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// history sums up how the sessions of one version went.
type history struct {
	study    *publish.Study
	rigs     labSessions
	onRig    int // listeners with ratings
	statuses map[trial.Status]int
	// stepOrders counts, for any two steps, the sessions that were to have the first before the second.
	stepOrders map[[2]string]int
	// The rest is about people who gave ratings and were not excluded.
	browsers, deviceRates map[string]int
	volumesDB, minutes    []float64
	checks                map[string]map[string]int // by kind of step, then outcome
}

func newHistory(study *publish.Study, rigs labSessions) *history {
	return &history{study: study, rigs: rigs, statuses: map[trial.Status]int{}, stepOrders: map[[2]string]int{},
		browsers: map[string]int{}, deviceRates: map[string]int{}, checks: map[string]map[string]int{}}
}

func (h *history) add(r store.Record) {
	h.statuses[r.Status]++
	var steps []string
	for _, page := range r.Plan {
		if page.Kind == trial.Counted && !slices.Contains(steps, page.Step) {
			for _, earlier := range steps {
				h.stepOrders[[2]string{earlier, page.Step}]++
			}
			steps = append(steps, page.Step)
		}
	}
	first := slices.IndexFunc(r.Answers, func(a store.Answer) bool { return r.Plan[a.Page].Kind == trial.Counted })
	if r.Simulated || r.Excluded != "" || first < 0 {
		return
	}
	if _, inLab := h.rigs[r.Subject]; inLab {
		h.onRig++
	} else {
		h.addEquipment(r.Answers[first])
		h.volumesDB = append(h.volumesDB, r.VolumeDB)
	}
	if r.Status == trial.Finished {
		h.minutes = append(h.minutes, r.AnsweredAt.Sub(r.StartedAt).Minutes())
	}
	h.addChecks(responses(h.study, r))
}

func (h *history) addEquipment(a store.Answer) {
	if a.Browser != "" {
		h.browsers[browserName(a.Browser)]++
	}
	if rate := a.Answer.DeviceRate; rate > 0 {
		h.deviceRates[kilohertz(rate)]++
	}
}

// browserName reads a User-Agent header, in which each browser also names those listed after it here.
func browserName(userAgent string) string {
	for _, b := range [][2]string{{"Edg", "Edge"}, {"OPR/", "Opera"}, {"Firefox/", "Firefox"}, {"FxiOS/", "Firefox"}, {"Chrome/", "Chrome"}, {"CriOS/", "Chrome"}, {"Safari/", "Safari"}} {
		if strings.Contains(userAgent, b[0]) {
			return b[1]
		}
	}
	return "another"
}

var checkNames = map[string]string{
	"left_right": "a check of left and right",
	"huggins":    "a headphone check with the Huggins pitch",
	"antiphase":  "a headphone check with tones in opposite phase",
	"attention":  "an attention check",
}

func (h *history) addChecks(outcomes map[string]string) {
	for _, step := range h.study.Steps() {
		if checkNames[step.Kind] == "" {
			continue
		}
		if outcome := outcomes[step.Step.(trial.Responder).Responses(trial.Page{}, trial.Answer{})[0].Name]; outcome != "" {
			if h.checks[step.ID] == nil {
				h.checks[step.ID] = map[string]int{}
			}
			h.checks[step.ID][outcome]++
		}
	}
}

// procedure gives the facts of the methods paragraph.
func (h *history) procedure(decisions []store.Decision) report.Procedure {
	stimuli := stimulusSentences(h.study)
	if len(h.rigs) == 0 { // the notes are about the audio that browsers get
		stimuli = append(stimuli, h.study.Manifest.Notes...)
	}
	return report.Procedure{
		Unfinished: h.statuses[trial.Active] + h.statuses[trial.Declined] + h.statuses[trial.ScreenedOut],
		Listeners:  h.listeners(decisions), Stimuli: stimuli, Order: h.order(), Playback: h.playback(),
		Departures: h.departures(), AllDepartures: true,
	}
}

func (h *history) listeners(decisions []store.Decision) (sentences []string) {
	var reasons []string
	if n := h.statuses[trial.Declined]; n > 0 {
		reasons = append(reasons, fmt.Sprintf("%d declined consent", n))
	}
	if n := h.statuses[trial.ScreenedOut]; n > 0 {
		reasons = append(reasons, fmt.Sprintf("%d failed a check that ended the session", n))
	}
	if reasons != nil {
		sentences = append(sentences, "Of those who did not finish, "+list(reasons)+".")
	}
	gone := map[store.Action]int{}
	for _, d := range decisions {
		gone[d.Action]++
	}
	if n := gone[store.Withdrew]; n > 0 {
		sentences = append(sentences, fmt.Sprintf("A further %d withdrew, and their answers were erased.", n))
	}
	if n := gone[store.Erased]; n > 0 {
		sentences = append(sentences, fmt.Sprintf("The experimenter erased the answers of a further %d.", n))
	}
	return sentences
}

func (h *history) order() (sentences []string) {
	if h.study.HasGroups() {
		sentences = append(sentences, "Listeners were assigned to groups so as to keep their sizes even.")
	}
	for pair := range h.stepOrders {
		if h.stepOrders[[2]string{pair[1], pair[0]}] > 0 {
			sentences = append(sentences, "The order of the test's parts varied between listeners.")
			break
		}
	}
	sentences = append(sentences, h.perStep(func(step experiments.Step) string { return orderOf(step.Step.(trial.Method).Shared()) })...)
	return append(sentences, h.perStep(blindOf)...)
}

func blindOf(step experiments.Step) string {
	text := "listeners were not told which sound was which condition"
	if method, ok := step.Step.(trial.LinedUp); ok {
		if method.Lined().ShowNames {
			text = "listeners saw the name of each sound's condition"
		}
		if method.Lined().SoundOrder == trial.Fixed {
			text += ", and a trial's sounds kept one order"
		}
	}
	return text
}

func orderOf(b *trial.Block) string {
	text := "trials came " + map[trial.Order]string{
		trial.Random: "in a random order for each listener", trial.Fixed: "in one fixed order", trial.LatinSquare: "in an order balanced by a Latin square",
	}[b.Order]
	if b.Repetitions > 1 {
		text += fmt.Sprintf(", with each item presented %d times", b.Repetitions)
	}
	var before []string
	if b.Training {
		before = append(before, "training with all the sounds")
	}
	if b.Practice > 0 {
		before = append(before, count(b.Practice, "uncounted practice trial"))
	}
	if before != nil {
		text += ", after " + list(before)
	}
	if b.BreakEvery > 0 {
		text += fmt.Sprintf(", with a break of at least %g s after every %s", b.BreakSeconds, count(b.BreakEvery, "trial"))
	}
	return text
}

func (h *history) playback() []string {
	sentences := h.perStep(func(step experiments.Step) string {
		p := step.Step.(trial.Method).Shared().Playback
		return fmt.Sprintf("sounds %s, and a switch between them %s, with fades of %g ms",
			map[bool]string{true: "looped", false: "did not loop"}[p.Loop],
			map[bool]string{true: "kept the position", false: "went back to the start"}[p.Switching == "keep"], p.FadeMS)
	})
	if h.onRig > 0 {
		sentences = append(sentences, "For "+count(h.onRig, "listener")+" the lab agent played the sounds, on the rigs that are listed below.")
	}
	if len(h.browsers) > 0 {
		sentences = append(sentences, "The test ran in a web browser: "+tally(h.browsers)+".")
	}
	if len(h.deviceRates) > 0 {
		sentences = append(sentences, "Output devices ran at "+tally(h.deviceRates)+".")
	}
	if len(h.volumesDB) > 0 && slices.Min(h.volumesDB) < 0 {
		sentences = append(sentences, "Listeners set their own level, with a gain of "+span(h.volumesDB, "%.0f")+" dB.")
	}
	for _, step := range h.study.Steps() {
		if outcomes := h.checks[step.ID]; outcomes != nil {
			sentences = append(sentences, fmt.Sprintf("Of the listeners with ratings, %d of %d passed %s.", outcomes["passed"], outcomes["passed"]+outcomes["failed"], checkNames[step.Kind]))
		}
	}
	if n := len(h.minutes); n > 0 {
		slices.Sort(h.minutes)
		sentences = append(sentences, fmt.Sprintf("A finished session took a median of %.1f minutes.", (h.minutes[n/2]+h.minutes[(n-1)/2])/2))
	}
	return sentences
}

func (h *history) departures() []string {
	found := h.study.Departures(h.study.Manifest.Seconds)
	return h.perStep(func(step experiments.Step) string {
		var standard string
		var clauses []string
		for _, d := range found {
			if d.Step == step.ID {
				standard, clauses = d.Standard, append(clauses, d.Text)
			}
		}
		if clauses == nil {
			return ""
		}
		return "the design departs from " + standard + ": " + strings.Join(clauses, "; ")
	})
}

// perStep makes sentences of a clause about each step that gives ratings. One that holds for all names none.
func (h *history) perStep(clause func(experiments.Step) string) (sentences []string) {
	var clauses, all []string
	holders := map[string][]string{}
	for _, step := range (studies{h.study}).methodSteps() {
		all = union(all, step.ID)
		if text := clause(step); text != "" {
			clauses, holders[text] = union(clauses, text), append(holders[text], "“"+step.Name+"”")
		}
	}
	for _, text := range clauses {
		if len(holders[text]) == len(all) {
			sentences = append(sentences, strings.ToUpper(text[:1])+text[1:]+".")
		} else {
			sentences = append(sentences, "In "+list(union(nil, holders[text]...))+", "+text+".")
		}
	}
	return sentences
}

// tally lists values by how many listeners had them, the commonest first.
func tally(counts map[string]int) string {
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) })
	for i, name := range names {
		names[i] = fmt.Sprintf("%s (%s)", name, count(counts[name], "listener"))
	}
	return list(names)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func list(items []string) string {
	if n := len(items); n > 1 {
		return strings.Join(items[:n-1], ", ") + " and " + items[n-1]
	}
	return strings.Join(items, "")
}

// span gives the lowest and the highest value, or the one that they both round to.
func span(values []float64, format string) string {
	return strings.Join(union(nil, fmt.Sprintf(format, slices.Min(values)), fmt.Sprintf(format, slices.Max(values))), " to ")
}

func kilohertz(hz int) string { return decimal(float64(hz)/1000) + " kHz" }
