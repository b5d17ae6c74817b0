// Package subject renders what subjects see. It is given views, which name no condition unless the experiment asks for it.
package subject

import (
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"
	"golang.org/x/text/width"

	"auricle/experiments/trial"
)

// scriptWords gives scripts the words that they put on the page, with their placeholders still in.
func scriptWords(w trial.Words) map[string]string {
	words := map[string]string{}
	for _, key := range strings.Fields(`play stop not_rated seconds loading load_failed sounds_stopped audio_failed saving saved save_waiting save_refused
		answered_elsewhere rig_waiting play_first need_listen need_whole need_rating need_answer need_number need_top need_wait`) {
		words[key] = w(key)
	}
	return words
}

func hasReference(v trial.View) bool {
	return len(v.Sounds) > 0 && v.Sounds[0].Slot == trial.ReferenceSlot
}

// unasked lists the sounds that have no question of their own.
func unasked(v trial.View) []trial.Button {
	return slices.DeleteFunc(slices.Clone(v.Sounds), func(b trial.Button) bool {
		return slices.ContainsFunc(v.Questions, func(q trial.Question) bool { return q.Slot == b.Slot })
	})
}

func buttonOf(v trial.View, slot string) trial.Button {
	return v.Sounds[slices.IndexFunc(v.Sounds, func(b trial.Button) bool { return b.Slot == slot })]
}

func playLabel(b trial.Button, w trial.Words) string {
	if b.Label == w("play") {
		return b.Label
	}
	return w("play_sound", "sound", b.Label)
}

// breakable lets a long name wrap after its underscores.
func breakable(name string) string { return strings.ReplaceAll(name, "_", "_\u200b") }

func ratingLabel(q trial.Question, w trial.Words) string {
	return w("rating_of", "sound", strings.TrimSpace(q.Slot+" "+q.SoundName))
}

// optionsClass says how a choice is laid out. One that would not fit on a phone's line is stacked,
// or crowded if it shares the line with a sound. A graded one is a short numbered scale.
func optionsClass(q trial.Question) string {
	const phoneLine, mostGrades, longestGrade = 52, 7, 36
	line, graded := 0, len(q.Options) <= mostGrades
	for _, o := range q.Options {
		_, err := strconv.ParseFloat(o.Value, 64)
		line, graded = line+columns(o.Label)+6, graded && err == nil && columns(o.Label) <= longestGrade
	}
	switch {
	case line <= phoneLine:
		return "options"
	case q.Slot != "":
		return "options crowded"
	case graded:
		return "options stacked graded"
	default:
		return "options stacked"
	}
}

// columns measures text in Latin letters. A Chinese or Japanese character is as wide as two.
func columns(text string) (n int) {
	for _, r := range text {
		if n++; width.LookupRune(r).Kind() == width.EastAsianWide {
			n++
		}
	}
	return n
}

func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func bounds(q trial.Question) templ.Attributes {
	attributes := templ.Attributes{}
	for name, value := range map[string]*float64{"min": q.Min, "max": q.Max, "value": q.Start} {
		if value != nil {
			attributes[name] = number(*value)
		}
	}
	if q.Step > 0 {
		attributes["step"] = number(q.Step)
	}
	return attributes
}

// limits shows the range of a typed number.
func limits(q trial.Question) string {
	switch {
	case q.Input != trial.Number || q.Min == nil && q.Max == nil:
		return ""
	case q.Max == nil:
		return "≥ " + number(*q.Min)
	case q.Min == nil:
		return "≤ " + number(*q.Max)
	default:
		return number(*q.Min) + " – " + number(*q.Max)
	}
}

// scaleLabels falls back on the numbers at the ends.
func scaleLabels(q trial.Question) []string {
	if len(q.Labels) == 0 {
		return []string{number(*q.Min), number(*q.Max)}
	}
	return q.Labels
}

// divisions is the number of equal parts that a scale's labels cut it into.
func divisions(q trial.Question) int {
	if q.Banded {
		return len(q.Labels)
	}
	return len(q.Labels) - 1
}
