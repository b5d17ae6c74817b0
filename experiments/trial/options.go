package trial

import (
	"cmp"
	"fmt"
)

// Listed is an answer that the experiment file lists.
type Listed struct {
	Label string `json:"label" short:"true" required:"true" doc:"What the subject sees."`
	Value string `json:"value" doc:"What is stored, if not the label."`
}

// Options turns listed answers into a choice's options.
func Options(listed []Listed) []Option {
	var options []Option
	for _, o := range listed {
		options = append(options, Option{cmp.Or(o.Value, o.Label), o.Label})
	}
	return options
}

// CheckOptions checks that a list offers a real choice.
func CheckOptions(c *Checker, listed *[]Listed) {
	if len(*listed) < 2 {
		c.Problem(listed, "a choice needs two or more options", "list them, as in \"options: [yes, no]\"")
	}
	seen := map[string]bool{}
	for i, o := range Options(*listed) {
		if seen[o.Value] {
			c.Problem(&(*listed)[i], fmt.Sprintf("option %q is listed twice", o.Value), "list it once")
		}
		seen[o.Value] = true
	}
}

// SlotOptions offers sounds as the answers to a choice.
func SlotOptions(sounds []Sound) []Option {
	options := make([]Option, len(sounds))
	for i, s := range sounds {
		options[i] = Option{s.Slot, s.Slot}
	}
	return options
}

// Ordinals are the answers that name the sounds in slots A and B of a pair heard in turn.
var Ordinals = [2]string{"first", "second"}

// OrdinalButtons labels slots A and B as the first and the second sound.
func OrdinalButtons(w Words) []Button {
	return []Button{{"A", w("first_sound")}, {"B", w("second_sound")}}
}

// OrdinalOptions offers the first sound, the second, and one more answer whose value is its word's key.
func OrdinalOptions(w Words, third string) []Option {
	return []Option{{Ordinals[0], w("first")}, {Ordinals[1], w("second")}, {third, w(third)}}
}

// Grades offers the whole numbers from high down to low, worded by the keys scale_high to scale_low.
func Grades(w Words, scale string, low, high int) []Option {
	var options []Option
	for grade := high; grade >= low; grade-- {
		options = append(options, Option{fmt.Sprint(grade), w(fmt.Sprintf("%s_%d", scale, grade))})
	}
	return options
}

// GradeLabels lists the words of the keys scale_1 to scale_5.
func GradeLabels(w Words, scale string) []string {
	labels := make([]string, 5)
	for i := range labels {
		labels[i] = w(fmt.Sprintf("%s_%d", scale, i+1))
	}
	return labels
}
