package experiments

import (
	"reflect"
	"strings"

	"auricle/experiments/decode"
	"auricle/experiments/trial"
	"auricle/stimuli/chain"
)

// Recipe says how one stimulus is made: a source or a mix of parts, and then a chain.
type Recipe struct {
	Source chain.Source
	Parts  []Part
	Chain  []Located
	// Live, if set, takes the result as its source. LiveLine is where it is asked for.
	Live     *Live
	LiveLine int
	// Line is where the source is named.
	Line int
}

// Part is one sound of a scene.
type Part struct {
	// Recipe makes the signal that is sent to the loudspeaker, or else to the headset.
	Recipe
	AtS         float64
	Loudspeaker string
	// ToEars stands in for the way from there to the ears, where there is no rig.
	ToEars []Located
}

// Located is a chain step with its line in the file.
type Located struct {
	Link
	Line int
}

// Recipe returns how a stimulus is made.
func (e *Experiment) Recipe(s trial.Stimulus) Recipe {
	recipe := e.materialRecipe(s.Material)
	if c := e.condition(s.Condition); c != nil {
		if path, line := e.conditionFile(c, s.Material); path != "" {
			recipe = Recipe{Source: chain.Source{File: path}, Line: line}
		} else if c.Scene != nil {
			recipe = Recipe{Parts: e.parts(c.Scene, s.Material), Line: e.line(&c.Scene)}
		}
		recipe.Live, recipe.LiveLine = c.Live, e.line(&c.Live)
		recipe.Chain = append(recipe.Chain, e.located(c.Chain)...)
		recipe.Chain = append(recipe.Chain, e.correction(c, s.Material)...)
	}
	if s.Anchor != "" {
		recipe.Chain = append(recipe.Chain, builtIn("anchor", recipe.Line, map[string]any{"kind": s.Anchor}))
	}
	if e.Loudness != nil {
		recipe.Chain = append(recipe.Chain, builtIn("loudness", e.line(&e.Loudness), map[string]any{"lufs": *e.Loudness, "dual_mono": true}))
	}
	return recipe
}

func (e *Experiment) materialRecipe(name string) Recipe {
	if m := find(e.Materials, func(m material) bool { return m.Name == name }); m != nil {
		return Recipe{Source: m.Source, Chain: e.located(m.Chain), Line: e.line(m)}
	}
	if s := find(e.Scenes, func(s scene) bool { return s.Name == name }); s != nil {
		return Recipe{Parts: e.parts(s.Parts, ""), Line: e.line(s)}
	}
	return Recipe{}
}

// conditionFile returns a condition's ready-made file for a material, if it has one.
func (e *Experiment) conditionFile(c *condition, material string) (path string, line int) {
	if f := find(c.Files, func(f file) bool { return f.Material == material }); f != nil {
		return cleanPath(f.Path), e.line(f)
	}
	return strings.ReplaceAll(cleanPath(c.File), "{material}", material), e.line(&c.File)
}

func (e *Experiment) exists(s trial.Stimulus) bool {
	c := e.condition(s.Condition)
	if c == nil || c.Files == nil {
		return true
	}
	path, _ := e.conditionFile(c, s.Material)
	return path != ""
}

// located leaves out the steps that were reported as unknown.
func (e *Experiment) located(links []Link) []Located {
	var steps []Located
	for i, link := range links {
		if link.Step != nil {
			steps = append(steps, Located{link, e.line(&links[i])})
		}
	}
	return steps
}

// builtIn returns the step that "kind: {values}" would give in a file.
func builtIn(kind string, line int, values map[string]any) Located {
	step := find(chain.Steps(), func(k chain.Kind[chain.Step]) bool { return k.Name == kind }).New()
	settings := reflect.ValueOf(step).Elem()
	for _, f := range decode.Fields(settings.Type()) {
		if value, ok := values[f.Key]; ok {
			settings.FieldByIndex(f.Index).Set(reflect.ValueOf(value))
		}
	}
	return Located{Link{kind, step}, line}
}
