package webmushra

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// combine makes one step of pages wherever subjects meet the same screens with the same chances
// of each order. Steps that must stay apart, but test the same conditions, are pooled under one id.
// Either lets the report compare materials.
func (im *importer) combine(flow part) part {
	c := combiner{byWording: asksSeveralQuestions(im.trials)}
	flow = c.combine(flow)
	first := map[string]*trialPage{}
	flow.walk(func(p part) {
		if len(p.trials) == 0 || p.trials[0].isTraining() {
			return
		}
		t := p.trials[0]
		if key := fmt.Sprint(t.step, t.named, c.question(t), t.conditionSet()); first[key] == nil {
			first[key] = t
		} else {
			t.pool, first[key].pool = first[key], first[key]
		}
	})
	for _, t := range im.trials {
		if t.isTraining() {
			im.note(t.line, "a page that is named as training gives ratings, as it did in webMUSHRA; it is kept out of the other pages' step",
				"to leave such trials uncounted, replace them with practice or training in the main step")
		}
	}
	return flow
}

func (p part) walk(visit func(part)) {
	visit(p)
	for _, child := range p.parts {
		child.walk(visit)
	}
}

type combiner struct {
	// byWording holds the methods whose pages belong together only if they are worded alike.
	byWording map[string]bool
}

func (c combiner) combine(p part) part {
	if p.parts == nil {
		return p
	}
	var parts []part
	for _, child := range p.parts {
		if child = c.combine(child); child.parts != nil && !child.shuffled && !p.shuffled {
			parts = append(parts, child.parts...)
		} else {
			parts = append(parts, child)
		}
	}
	if p.shuffled {
		return c.shuffle(parts)
	}
	return c.sequence(parts)
}

// shuffle gives one step only if it can take every part, since a step moves as a block.
func (c combiner) shuffle(parts []part) part {
	var pages []*trialPage
	for _, p := range parts {
		if len(p.trials) != 1 || !c.alike(p, parts[0]) {
			return part{parts: parts, shuffled: true}
		}
		pages = append(pages, p.trials...)
	}
	return part{trials: pages, shuffled: true}
}

// sequence joins neighbours. Ratings made side by side depend on their company, so they need the same conditions.
func (c combiner) sequence(parts []part) part {
	joined := parts[:1]
	for _, p := range parts[1:] {
		last := &joined[len(joined)-1]
		if c.alike(*last, p) && (p.trials[0].perStimulus || p.trials[0].conditionSet() == last.trials[0].conditionSet()) {
			last.trials = append(last.trials, p.trials...)
		} else {
			joined = append(joined, p)
		}
	}
	if len(joined) == 1 {
		return joined[0]
	}
	return part{parts: joined}
}

// alike reports whether two parts are pages in a fixed order, each of one screen, that ask the same in the same way.
func (c combiner) alike(a, b part) bool {
	if a.trials == nil || b.trials == nil || a.shuffled || b.shuffled {
		return false
	}
	s, t := a.trials[0], b.trials[0]
	return s.isOneScreen() && t.isOneScreen() && s.step == t.step && s.settings.equal(t.settings) &&
		s.isTraining() == t.isTraining() && s.listsReference() == t.listsReference() && c.question(s) == c.question(t) &&
		(!s.fixedOrder || slices.EqualFunc(s.stimuli, t.stimuli, func(a, b stimulus) bool { return a.condition == b.condition }))
}

func (c combiner) question(t *trialPage) string {
	if c.byWording[t.step] {
		return t.wording()
	}
	return ""
}

// asksSeveralQuestions finds the methods that present the same audio under different wordings,
// such as once for timbre and once for width. Those ratings must not be pooled.
func asksSeveralQuestions(pages []*trialPage) map[string]bool {
	several, wordings := map[string]bool{}, map[string]string{}
	for _, t := range pages {
		if t.isTraining() {
			continue
		}
		audio := t.step + t.source.From + t.sorted(func(s stimulus) string { return s.From })
		if wording, seen := wordings[audio]; seen && wording != t.wording() {
			several[t.step] = true
		}
		wordings[audio] = t.wording()
	}
	return several
}

var (
	digits   = regexp.MustCompile(`\d+`)
	training = regexp.MustCompile(`(?i)(^|[^a-z])(training|practi[cs]e|warm.?up|familiari[sz]|übung|uebung|entra[iî]nement|entrenamiento|práctica)`)
)

// wording is the page's text without the numbers that count trials.
func (t *trialPage) wording() string { return digits.ReplaceAllString(t.title+"\x00"+t.text, "") }

func (t *trialPage) isTraining() bool  { return training.MatchString(t.material + " " + t.title) }
func (t *trialPage) isOneScreen() bool { return !t.perStimulus || len(t.stimuli) == 1 }

// listsReference reports whether the material itself is a stimulus. A step has it for all its materials or for none.
func (t *trialPage) listsReference() bool {
	return slices.ContainsFunc(t.stimuli, func(s stimulus) bool { return s.condition == referenceName })
}

func (t *trialPage) conditionSet() string {
	return t.sorted(func(s stimulus) string { return s.condition })
}

func (t *trialPage) sorted(of func(stimulus) string) string {
	var values []string
	for _, s := range t.stimuli {
		values = append(values, of(s))
	}
	slices.Sort(values)
	return strings.Join(values, "\x00")
}
