package trial

import (
	"fmt"
	"slices"

	"auricle/experiments/decode"
)

// Checker lets a step look at its experiment and report mistakes. A place is a pointer to
// the setting at fault; where the file does not give that setting, the step's line is used.
type Checker struct {
	// StepID is unique within the experiment.
	StepID                        string
	Materials, Scenes, Conditions []string
	// Methods names the flow's steps that give ratings.
	Methods []string
	// Exists reports whether a condition is defined for a material.
	Exists func(Stimulus) bool
	// Use has stimuli rendered.
	Use func(...Stimulus)
	// Compare notes that subjects will hear a stimulus against a reference.
	Compare func(reference, s Stimulus)
	// FirstSound is the first stimulus that a method uses. Call it only after all checks.
	FirstSound func() Stimulus
	// Column claims a column of the rating table.
	Column func(place any, name string)
	// Problem stops the experiment from being published; Warn does not.
	Problem, Warn func(place any, cause, fix string)
	// Overrun is set once the flow has too many items for its other steps to be checked.
	Overrun bool

	items int
}

// Known checks that a name is one of those defined.
func (c *Checker) Known(noun string, name *string, defined []string) bool {
	if slices.Contains(defined, *name) {
		return true
	}
	c.Problem(name, fmt.Sprintf("there is no %s called %q", noun, *name), decode.Suggest(*name, defined))
	return false
}

// Material checks the name of a material or a scene.
func (c *Checker) Material(name *string) bool {
	return c.Known("material", name, slices.Concat(c.Materials, c.Scenes))
}

// Condition checks the name of a condition. Reference always is one.
func (c *Checker) Condition(name *string) bool {
	return *name == Reference || c.Known("condition", name, c.Conditions)
}

// Stimulus checks and uses one named sound.
func (c *Checker) Stimulus(material, condition *string) {
	if !c.Material(material) || !c.Condition(condition) {
		return
	}
	s := Stimulus{Material: *material, Condition: *condition}
	if !c.Exists(s) {
		c.Problem(condition, fmt.Sprintf("condition %q has no file for material %q", *condition, *material), "add it under the condition's files")
		return
	}
	c.Use(s)
}

// OptionalStimulus is Stimulus for a sound that need not be given.
func (c *Checker) OptionalStimulus(material, condition *string) {
	if *material != "" {
		c.Stimulus(material, condition)
	} else if *condition != Reference {
		c.Problem(condition, fmt.Sprintf("condition %q is given, but no material to play in it", *condition), "add material, or remove condition")
	}
}

// selection returns the valid names of a list, or all by default.
func (c *Checker) selection(given, all []string, valid func(*string) bool) []string {
	if given == nil {
		return all
	}
	var names []string
	for i, name := range given {
		if slices.Contains(names, name) {
			c.Problem(&given[i], fmt.Sprintf("%q is listed twice", name), "list it once")
		} else if valid(&given[i]) {
			names = append(names, name)
		}
	}
	return names
}
