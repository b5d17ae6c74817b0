package webmushra

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/analysis/table"
	"auricle/experiments"
)

func (im *importer) readQuestions(list *node) *mapping {
	questions := newMap()
	if list != nil && list.kind != yaml.SequenceNode && (list.text != "" || list.items != nil) {
		im.problem(list.line, "the questionnaire is not a list", "start each question with a dash, as in \"- type: text\"")
	}
	for _, item := range list.list() {
		if !item.is(yaml.MappingNode) {
			continue
		}
		label := plainText(item.get("label").string())
		if q := im.readQuestion(item, label); q != nil {
			questions.set(im.columnName(item, label), q)
			im.noteUnread(item)
		}
	}
	return questions
}

func (im *importer) readQuestion(item *node, label string) *mapping {
	kind := item.get("type").string()
	q := newMap("question", label)
	switch kind {
	case "text", "long_text":
		q.set("type", kind)
	case "number":
		q.set("type", kind)
		im.readLimits(item, q)
	case "likert":
		points := im.readPoints(item.get("response").list())
		if points == nil {
			im.note(item.line, fmt.Sprintf("the question %q is left out, since it has no answers to choose from", label), "list them under response, and import again")
			return nil
		}
		var options []any
		values := names{}
		for _, p := range points {
			value := values.claim(p.value)
			if value != p.value {
				im.note(p.line, fmt.Sprintf("this answer is stored as %q, since another has the value %q", value, p.value), "give each answer its own value")
			}
			if value == p.label {
				options = append(options, p.label)
			} else {
				options = append(options, newMap("label", p.label, "value", value).inline())
			}
		}
		q.set("type", "choice").set("options", options)
	default:
		im.note(item.line, fmt.Sprintf("webMUSHRA has no questions of type %q, so this one takes text", kind), "set its type in the experiment file")
		q.set("type", "text")
	}
	if im.flag(item.get("optional"), false) {
		q.set("optional", true)
	}
	return q
}

func (im *importer) readLimits(item *node, q *mapping) {
	low, hasLow := im.optionalNumber(item.get("min"))
	high, hasHigh := im.optionalNumber(item.get("max"))
	if hasLow && hasHigh && low > high {
		im.note(item.line, "min is above max, so both are left out", "set them in the experiment file")
		hasLow, hasHigh = false, false
	}
	if hasLow {
		q.set("min", low)
	}
	if hasHigh {
		q.set("max", high)
	}
	if preset := item.get("default"); preset.string() != "" {
		im.note(preset.line, "the answer starts blank, so that a default cannot be taken for an answer", "make the question optional if it may be passed over")
	}
}

// columnName keeps a question's name, unless the export has a column of that name.
func (im *importer) columnName(item *node, label string) string {
	given := item.get("name").string()
	wanted := fileName(cmp.Or(given, table.Fold(label)), "")
	if table.Fold(wanted) == "" {
		wanted = "unnamed"
	} else if isReservedColumn(wanted) {
		wanted = "subject_" + wanted
	}
	name := wanted
	for n := 2; im.columnNames[table.Fold(name)]; n++ {
		name = fmt.Sprintf("%s_%d", wanted, n)
	}
	im.columnNames[table.Fold(name)] = true
	if given != "" && name != given {
		im.note(item.line, fmt.Sprintf("question %q is called %q, since the export cannot have another column of that name", given, name),
			"use the new name when you compare with earlier results")
	}
	return name
}

// isReservedColumn asks the experiment format, which alone knows the export's columns.
func isReservedColumn(name string) bool {
	_, problems := experiments.Parse(ExperimentFile, []byte("flow: [questionnaire: {questions: ["+strconv.Quote(name)+"]}]"))
	return len(problems) > 0
}

// point is one answer of a Likert scale.
type point struct {
	label, value string
	line         int
}

const noAnswer = "—"

func (im *importer) readPoints(items []*node) (points []point) {
	for _, item := range items {
		value, label := cmp.Or(item.get("value").string(), strings.TrimSpace(item.text)), plainText(item.get("label").string())
		if value == "" && label == "" {
			continue
		}
		for _, key := range []string{"img", "imgSelected", "imgHigherResponseSelected"} {
			if item.get(key).string() != "" {
				im.note(item.line, "the pictures of a scale's points are left out; each point shows its label, or else its value", "check that the labels say enough")
			}
		}
		im.noteUnread(item)
		points = append(points, point{cmp.Or(label, value), cmp.Or(value, label), item.line})
	}
	// One point, such as "I have listened", is how webMUSHRA makes a tick box.
	if len(points) == 1 {
		im.note(points[0].line, fmt.Sprintf("a choice needs two answers, so %q stands beside %q", noAnswer, points[0].label), "reword it in the experiment file")
		points = append(points, point{noAnswer, noAnswer, points[0].line})
	}
	return points
}

// ratingWord heads a scale, which has no question of its own in webMUSHRA, in each of its languages.
var ratingWord = map[string]string{"en": "Rating", "de": "Bewertung", "fr": "Évaluation", "es": "Valoración"}

// readScales reads a Likert page's response: one list of points, or a list of such lists.
func (im *importer) readScales(page *node, several bool) *mapping {
	response := cmp.Or(page.get("response"), &node{line: page.line})
	lists := []*node{response}
	if items := response.list(); len(items) > 0 && items[0].is(yaml.SequenceNode) {
		lists = items
	}
	if len(lists) > 1 && !several {
		im.problem(response.line, "a likert_multi_stimulus page can have only one scale", "give each scale its own page")
	}
	scales, optional := newMap(), !im.flag(page.get("mustRate"), false)
	for i, list := range lists {
		name, question := "rating", ratingWord[im.language]
		if len(lists) > 1 {
			name, question = fmt.Sprint(name, i+1), fmt.Sprint(question, " ", i+1)
		}
		scale := newMap("question", question, "points", im.scoredPoints(list))
		if optional {
			scale.set("optional", true)
		}
		scales.set(name, scale)
	}
	return scales
}

// scoredPoints keeps the points' values if they are distinct numbers, and otherwise counts from 1.
func (im *importer) scoredPoints(list *node) []any {
	points := im.readPoints(list.list())
	if points == nil {
		im.problem(list.line, "this scale has no points", "list them under response, each with a value and a label")
	}
	var labels, valued []any
	var counted []string
	seen, inOrder := map[float64]bool{}, true
	for i, p := range points {
		value, ok := (&node{text: p.value}).number()
		if ok {
			seen[value] = true
		}
		inOrder = inOrder && value == float64(i+1)
		labels, valued = append(labels, p.label), append(valued, newMap("label", p.label, "value", value).inline())
		counted = append(counted, fmt.Sprintf("%q as %d", p.value, i+1))
	}
	if len(seen) < len(points) {
		im.note(list.line, "scores must be distinct numbers, so this scale stores "+strings.Join(counted, ", "), "to score them otherwise, give each point a value in the experiment file")
	} else if !inOrder {
		return valued
	}
	return labels
}
