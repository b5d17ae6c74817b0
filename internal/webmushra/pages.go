package webmushra

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// part is a piece of the flow. Just one of its first five fields is set.
type part struct {
	step     *mapping     // a step without audio
	examples *examplePage // a page of text with audio
	volume   *volumePage  // a volume step
	trials   []*trialPage // the pages of one method's step
	parts    []part       // a group
	// shuffled is set if the trials or the parts come in random order.
	shuffled bool
}

const randomMarker = "random"

func (im *importer) readPages(top *node) part {
	pages := top.get("pages")
	items := pages.list()
	if items[0].text == randomMarker {
		im.note(items[0].line, "random has no effect as the first entry of pages itself, so the pages stay in order",
			"put the pages to be shuffled in a list of their own that starts with random, and import again")
		items = items[1:]
	}
	flow := part{parts: im.readEntries(items)}
	if len(flow.parts) == 0 && len(im.problems) == 0 {
		im.problem(pages.line, "none of the pages can be carried over", "see the types of page that can, in docs/webmushra.md")
	}
	return flow
}

func (im *importer) readEntries(entries []*node) (parts []part) {
	for _, entry := range entries {
		switch items := entry.list(); {
		case len(items) > 0 && items[0].text == randomMarker:
			parts = append(parts, group(im.readEntries(items[1:]), true)...)
		case entry.is(yaml.SequenceNode):
			parts = append(parts, group(im.readEntries(items), false)...)
		case entry.is(yaml.MappingNode):
			parts = append(parts, im.readPage(entry)...)
		case entry.text != "":
			im.note(entry.line, fmt.Sprintf("%q is not a page, so it is left out", entry.text), "random must be the first entry of a nested list; a page needs keys, such as type")
		}
	}
	return parts
}

func group(parts []part, shuffled bool) []part {
	if len(parts) < 2 {
		return parts
	}
	return []part{{parts: parts, shuffled: shuffled}}
}

// heading is what every page has.
type heading struct{ title, text string }

func (im *importer) readPage(page *node) (parts []part) {
	if im.finishLine > 0 {
		im.note(page.line, fmt.Sprintf("pages after the finish page on line %d are kept, although webMUSHRA ends there", im.finishLine), "remove their steps if they were not meant to run")
	}
	kind := strings.ToLower(page.get("type").string())
	_, isTrial := methods[kind]
	if !isTrial && !slices.Contains([]string{"generic", "consent", "volume", "finish"}, kind) {
		im.note(page.line, fmt.Sprintf("page %q is left out, since pages of type %q cannot be carried over", cmp.Or(page.get("id").string(), page.get("name").string()), kind),
			"ask its questions with a scales or a questionnaire step, or keep that part in webMUSHRA")
		return nil
	}
	page.ignore("id")
	defer im.noteUnread(page)
	if kind == "generic" {
		return []part{im.readGeneric(page)}
	}
	h := heading{plainText(page.get("name").string()), im.markdown(page.get("content"))}
	switch kind {
	case "consent":
		if !im.flag(page.get("mustConsent"), false) {
			im.note(page.line, "subjects must agree before they go on, although mustConsent was off", "if they need not, change this consent step to a page")
		}
		im.columnNames.claim("consent")
		parts = []part{{step: newMap("consent", h.page())}}
	case "volume":
		parts = []part{{volume: im.readVolume(page, h)}}
	case "finish":
		parts = im.readFinish(page, h)
	default:
		parts = []part{{trials: []*trialPage{im.readTrial(page, kind, h)}}}
	}
	return parts
}

// page gives the settings of a page of text, which must have its text even if that is empty.
func (h heading) page() *mapping {
	return newMap("title", h.title).setNode("text", toNode(h.text))
}

type volumePage struct {
	material, text string
	sound          *sound
	startDB        float64
}

func (im *importer) readVolume(page *node, h heading) *volumePage {
	v := &volumePage{material: fileName(page.get("id").string(), "volume"), text: h.text, sound: im.sound(page, "stimulus")}
	im.setWord("volume_title", h.title, page.line)
	if gain, given := im.optionalNumber(page.get("defaultVolume")); given {
		const lowestGain = 0.001 // -60 dB
		v.startDB = math.Round(20 * math.Log10(min(max(gain, lowestGain), 1)))
		if gain < lowestGain || gain > 1 {
			im.note(page.get("defaultVolume").line, fmt.Sprintf("the volume starts at %g dB, the nearest that the slider has to a gain of %g", v.startDB, gain), "set start_db as you want it")
		}
	}
	if v.startDB != 0 && len(im.trials) > 0 && len(im.volumes) == 0 {
		im.note(page.line, "the trials before this page play at full level, since its volume holds only from here on", "move the volume step before them")
	}
	// In webMUSHRA all volume pages share one gain, which starts as the last of them says.
	for _, earlier := range im.volumes {
		earlier.startDB = v.startDB
	}
	im.volumes = append(im.volumes, v)
	return v
}

// readFinish gives the questionnaire a step, and the rest to the last page.
func (im *importer) readFinish(page *node, h heading) []part {
	im.finishLine = page.line
	page.ignore("writeResults", "showErrors")
	if show := page.get("showResults"); im.flag(show, false) {
		im.note(show.line, "subjects are not shown their results", "share the report with them afterwards")
	}
	im.thanks = im.markdown(page.get("popupContent"))
	if questions := im.readQuestions(page.get("questionnaire")); len(questions.Content) > 0 {
		return []part{{step: newMap("questionnaire", newMap("title", h.title, "text", h.text, "questions", questions))}}
	}
	im.setWord("finished_title", h.title, page.line)
	im.thanks = strings.TrimSpace(h.text + "\n\n" + im.thanks)
	return nil
}
