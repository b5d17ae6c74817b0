package webmushra

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/experiments/trial"
)

// method says how a type of page is run.
type method struct {
	step string
	// Reference is set if the page has an open reference, and perStimulus if each stimulus has its own screen.
	reference, perStimulus bool
	read                   func(im *importer, page *node, t *trialPage)
}

var methods = map[string]method{
	"mushra":                 {"mushra", true, false, (*importer).readMUSHRA},
	"bs1116":                 {"bs1116", true, true, (*importer).readBS1116},
	"paired_comparison":      {"which_reference", true, true, (*importer).readPairedComparison},
	"likert_multi_stimulus":  {"scales", false, false, (*importer).readLikert},
	"likert_single_stimulus": {"scales", false, true, (*importer).readLikert},
	"ranking":                {"ranking", false, false, (*importer).readRanking},
}

// trialPage is a page that gives ratings. Its audio becomes one material.
type trialPage struct {
	method
	heading
	line     int
	material string
	// source is the reference, or else one of the stimuli.
	source  *sound
	stimuli []stimulus
	// settings are the step's keys that follow from this page alone.
	settings *mapping
	// fixedOrder is set if the stimuli are shown in their order, and named if with their names.
	fixedOrder, named bool
	// added names the sounds that the page adds to those it lists.
	added names
	// pool is the first page of the steps that are reported together with this one, if any are.
	pool *trialPage
	// poolID is kept by that first page.
	poolID string
}

type stimulus struct {
	condition string
	*sound
}

func (im *importer) readTrial(page *node, kind string, h heading) *trialPage {
	t := &trialPage{method: methods[kind], heading: h, line: page.line, material: im.materialName(page), settings: newMap(), added: names{}}
	if t.reference {
		t.source, t.added[referenceName] = im.sound(page, "reference"), true
	}
	t.read(im, page, t)
	t.settings.set("practice", 0)
	stimuli := cmp.Or(page.get("stimuli"), &node{line: page.line})
	if !stimuli.is(yaml.MappingNode) || len(stimuli.items) == 0 {
		im.problem(stimuli.line, fmt.Sprintf("page %q has no stimuli by name", t.material), "indent one \"name: path\" for each under stimuli, without dashes")
		return t
	}
	listed := stimuli.items
	if t.fixedOrder {
		listed = inBrowserOrder(listed)
	}
	for _, n := range listed {
		s := stimulus{im.conditionName(n, t.added), im.sound(stimuli, n.key)}
		if t.source == nil || s.condition == referenceName {
			t.source = s.sound
		}
		t.stimuli = append(t.stimuli, s)
	}
	im.trials = append(im.trials, t)
	return t
}

// inBrowserOrder puts the keys that are whole numbers first, ascending, as JavaScript does.
func inBrowserOrder(entries []*node) []*node {
	rank := func(n *node) uint64 {
		if index, err := strconv.ParseUint(n.key, 10, 32); err == nil && strconv.FormatUint(index, 10) == n.key {
			return index
		}
		return math.MaxUint64
	}
	return slices.SortedStableFunc(slices.Values(entries), func(a, b *node) int { return cmp.Compare(rank(a), rank(b)) })
}

func (im *importer) readMUSHRA(page *node, t *trialPage) {
	var anchors []any
	for _, a := range []struct{ key, old, kind, ratedAs string }{
		{"createAnchor35", "anchor35", "low", trial.LowAnchor},
		{"createAnchor70", "anchor70", "mid", trial.MidAnchor},
	} {
		if n := page.get(a.key); im.flag(n, false) {
			anchors, t.added[a.ratedAs] = append(anchors, a.kind), true
			im.note(n.line, fmt.Sprintf("%s is rated as %s, and is made with Auricle's own low-pass filter", a.old, a.ratedAs), "use the new name when you compare with earlier results")
		}
	}
	t.settings.set("anchors", anchors).set("require_100", false)
	im.readSideBySide(page, t)
	t.settings.set("training", false)
}

func (im *importer) readRanking(page *node, t *trialPage) {
	page.ignore("forceRankAll", "showResetButton")
	im.note(page.line, "subjects give every sound its own rank, and 1 is the best, where webMUSHRA had them eliminate sounds and gave 1 to the worst",
		"reword the instructions, and reverse earlier scores before you compare them")
	if stimuli := page.get("stimuli"); stimuli != nil && len(stimuli.items) == 1 {
		im.problem(stimuli.line, "there is only one stimulus to rank", "add another")
	}
	im.readSideBySide(page, t)
}

// readSideBySide reads the keys of the pages that show all their sounds at once.
func (im *importer) readSideBySide(page *node, t *trialPage) {
	page.ignore("strict")
	if n := page.get("randomize"); !im.flag(n, true) {
		t.fixedOrder = true
		t.settings.set("sound_order", string(trial.Fixed))
		im.note(n.line, "the sounds of a trial keep one order, since randomize is off, so their place can bias the ratings", "to shuffle them, delete sound_order")
	}
	if n := page.get("showConditionNames"); im.flag(n, false) {
		t.named = true
		t.settings.set("show_names", true)
		im.note(n.line, "subjects see the conditions' names, since showConditionNames is on, so these trials are not blind", "to hide them, delete show_names")
	}
	if im.flag(page.get("switchBack"), false) {
		t.settings.set("switching", "restart")
	}
	im.readPlayback(page, t)
}

func (im *importer) readBS1116(page *node, t *trialPage) {
	im.note(page.line, "as BS.1116 asks, grades have one decimal and one of each pair must be 5; webMUSHRA had two decimals and no such rule", "say so in the instructions")
	im.readPlayback(page, t)
	t.settings.set("training", false)
}

func (im *importer) readPairedComparison(page *node, t *trialPage) {
	t.settings.set("repetitions", 1)
	if n := page.get("unforced"); n.string() != "" && (n.quoted || !strings.EqualFold(n.string(), "false")) {
		t.settings.set("cannot_tell", true)
		im.setWord("cannot_tell", plainText(n.string()), n.line)
	}
	im.readPlayback(page, t)
}

func (im *importer) readPlayback(page *node, t *trialPage) {
	// Without enableLooping, webMUSHRA hides the loop's controls but still starts again at the end.
	if !im.flag(page.get("enableLooping"), true) {
		t.settings.set("loop", false)
	}
	if shown := im.readWaveform(page, t); t.reference && !shown {
		t.settings.set("waveform", false)
		if n := page.get("enableLooping"); im.flag(n, false) {
			im.note(n.line, "sounds repeat, but subjects cannot choose a part to loop, which is done on the waveform", "set waveform: true to let them")
		}
	}
	t.settings.set("listen", trial.ListenOptional)
}

func (im *importer) readWaveform(page *node, t *trialPage) bool {
	n := page.get("showWaveform")
	shown := im.flag(n, false)
	if shown && !t.reference {
		im.note(n.line, "no waveform is shown on a page without a reference, since it could give a sound away", "reword any text that mentions it")
	}
	return shown
}

func (im *importer) readLikert(page *node, t *trialPage) {
	scales := im.readScales(page, t.perStimulus)
	if !t.perStimulus {
		t.settings.set("together", true)
	} else if most, _ := im.optionalNumber(page.get("maxStimuli")); most >= 1 && page.get("stimuli") != nil && most < float64(len(page.get("stimuli").items)) {
		t.settings.set("pick", int(most))
	}
	im.readWaveform(page, t)
	listen := trial.ListenOptional
	switch n := page.get("mustPlayback"); {
	case n.string() == "ended":
		listen = trial.ListenWhole
	case n.string() == "processUpdate":
		listen = trial.ListenStart
	case n.string() != "" && !strings.EqualFold(n.string(), "false"):
		listen = trial.ListenWhole
		im.note(n.line, fmt.Sprintf("mustPlayback is %q, which is neither ended nor processUpdate; each sound must be heard to its end", n.string()), "set listen as you want it")
	}
	t.settings.set("scales", scales).set("switching", "restart").set("listen", listen)
}
