package trial

import "fmt"

// Grid holds the settings that choose a method's stimuli from the experiment's.
type Grid struct {
	Materials  []string `json:"materials" doc:"The materials or scenes to test. Default: all materials."`
	Conditions []string `json:"conditions" doc:"The conditions to test. Default: all."`

	misnamed bool
}

// Set is the stimuli of one material.
type Set struct {
	Material  string
	Reference Stimulus
	Stimuli   []Stimulus
}

// Sets checks the grid and returns each material's stimuli. With a reference, that condition
// is set apart from the others; without one (nil), the chosen conditions are all there is.
func (g *Grid) Sets(c *Checker, reference *string) []Set {
	conditions := c.selection(g.Conditions, c.Conditions, c.Condition)
	if reference == nil && len(c.Conditions) == 0 && g.Conditions == nil {
		conditions = []string{Reference} // the materials themselves are all there is to rate
	}
	if reference != nil && !c.Condition(reference) {
		return nil
	}
	var sets []Set
	for _, material := range c.selection(g.Materials, c.Materials, c.Material) {
		set := Set{Material: material}
		if reference != nil {
			set.Reference = Stimulus{Material: material, Condition: *reference}
			c.Stimulus(&material, reference)
		}
		for _, condition := range conditions {
			if s := (Stimulus{Material: material, Condition: condition}); s != set.Reference && c.Exists(s) {
				set.Stimuli = append(set.Stimuli, s)
				if reference != nil {
					c.Compare(set.Reference, s)
				}
			}
		}
		sets = append(sets, set)
	}
	g.misnamed = len(conditions) < len(g.Conditions)
	if len(sets) == 0 && len(g.Materials) == 0 {
		c.Problem(&g.Materials, c.StepID+" has no materials to test", "add audio under materials, as in \"speech: audio/speech.wav\"")
	}
	return sets
}

// AtLeast checks that every set has n stimuli or more.
func (g *Grid) AtLeast(c *Checker, sets []Set, n int) bool {
	if g.misnamed {
		return false // already reported
	}
	for _, set := range sets {
		if len(set.Stimuli) < n {
			c.Problem(&g.Conditions, fmt.Sprintf("%s needs %d or more conditions to test, but %q has %d", c.StepID, n, set.Material, len(set.Stimuli)),
				"add conditions; an open reference does not count as one")
			return false
		}
	}
	return true
}

// PerMaterial makes one item of each set, with the reference, if any, as its first stimulus.
func PerMaterial(sets []Set) []Item {
	var items []Item
	for _, set := range sets {
		items = append(items, Item{Name: set.Material, Material: set.Material, Stimuli: set.after(set.Stimuli...)})
	}
	return items
}

// PerStimulus makes one item of each stimulus, after its set's reference, if any.
func PerStimulus(sets []Set) []Item {
	var items []Item
	for _, set := range sets {
		for _, s := range set.Stimuli {
			items = append(items, set.Item(s.Condition, s))
		}
	}
	return items
}

// Item makes an item of some stimuli, after the set's reference, if any.
func (s Set) Item(name string, stimuli ...Stimulus) Item {
	return Item{Name: s.Material + "_" + name, Material: s.Material, Stimuli: s.after(stimuli...)}
}

func (s Set) after(stimuli ...Stimulus) []Stimulus {
	if s.Reference == (Stimulus{}) {
		return stimuli
	}
	return append([]Stimulus{s.Reference}, stimuli...)
}

// Optional returns the place of a reference setting, or nil if it is not set.
func Optional(reference *string) *string {
	if *reference == "" {
		return nil
	}
	return reference
}
