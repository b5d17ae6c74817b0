package webmushra

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/experiments/trial"
)

// experiment writes the experiment file, with the notes as comments at its end.
func (im *importer) experiment(flow part, notes textfile.Problems) ([]byte, error) {
	w := newWriter(im.trials)
	for _, v := range im.volumes {
		w.addMaterial(v.sound, v.material, im.materialNames)
	}
	flow.walk(func(p part) {
		if p.examples != nil {
			for _, s := range p.examples.sounds {
				w.addMaterial(s, exampleName(s), im.materialNames)
			}
		}
	})
	settings := newMap("format", experiments.Format, "id", im.id, "title", im.title)
	if im.language != "en" {
		settings.set("language", im.language)
	}
	if im.rateHz != 0 {
		settings.set("sample_rate", im.rateHz)
	}
	settings.set("set_volume", false)
	steps := []part{flow}
	if flow.parts != nil && !flow.shuffled {
		steps = flow.parts
	}
	entries := w.entries(steps)

	var out bytes.Buffer
	out.WriteString("# Imported from webMUSHRA.\n")
	for _, section := range []*mapping{
		settings, newMap("materials", pathsOf(w.materials)), newMap("conditions", w.conditionFiles()),
		newMap("flow", entries), newMap("thanks", im.thanks, "words", im.words),
	} {
		if len(section.Content) == 0 {
			continue
		}
		encoder := yaml.NewEncoder(&out)
		encoder.SetIndent(2)
		if err := encoder.Encode(&section.Node); err != nil {
			return nil, fmt.Errorf("writing the experiment: %w", err)
		}
		out.WriteString("\n")
	}
	if len(notes) > 0 {
		out.WriteString("# What differs from the webMUSHRA config, by its lines:\n")
	}
	for _, n := range notes {
		fmt.Fprintf(&out, "#   %d: %s\n", n.Line, strings.Join(strings.FieldsFunc(n.Cause, func(r rune) bool { return !unicode.IsPrint(r) }), " "))
	}
	return append(bytes.TrimRight(out.Bytes(), "\n"), '\n'), nil
}

// material is a sound under a material's name.
type material struct {
	name string
	*sound
}

// writer knows the experiment's grid, so that a step can leave out what is the default.
type writer struct {
	materials  []material
	conditions []string
	files      map[string][]material // by condition
	// sparse holds the conditions that some step has for only some of its materials.
	sparse  map[string]bool
	stepIDs names
}

func newWriter(pages []*trialPage) *writer {
	w := &writer{files: map[string][]material{}, sparse: map[string]bool{}, stepIDs: names{"set_volume": true}}
	for _, t := range pages {
		w.materials = append(w.materials, material{t.material, t.source})
		for _, s := range t.stimuli {
			if w.files[s.condition] == nil {
				w.conditions = append(w.conditions, s.condition)
			}
			w.files[s.condition] = append(w.files[s.condition], material{t.material, s.sound})
		}
	}
	return w
}

// materialOf names the first material that is a sound, or gives "" if none is.
func (w *writer) materialOf(s *sound) string {
	if i := slices.IndexFunc(w.materials, func(m material) bool { return m.sound == s }); i >= 0 {
		return w.materials[i].name
	}
	return ""
}

// addMaterial makes a material of a sound that is not rated, unless it is one already.
func (w *writer) addMaterial(s *sound, name string, taken names) {
	if w.materialOf(s) == "" {
		w.materials = append(w.materials, material{taken.claim(name), s})
	}
}

func pathsOf(materials []material) *mapping {
	paths := newMap()
	for _, m := range materials {
		paths.set(m.name, m.Path)
	}
	return paths
}

// conditionFiles is called after entries, which finds the sparse conditions.
func (w *writer) conditionFiles() *mapping {
	conditions := newMap()
	for _, name := range w.conditions {
		if name == referenceName {
			continue // the material itself
		}
		if pattern := w.pattern(w.files[name]); pattern != "" && !w.sparse[name] {
			conditions.set(name, newMap("file", pattern).inline())
		} else {
			conditions.set(name, newMap("files", pathsOf(w.files[name])))
		}
	}
	return conditions
}

// pattern returns one path that gives all of a condition's files, if there is one.
func (w *writer) pattern(files []material) string {
	if len(w.materials) == 1 {
		return files[0].Path
	}
	const placeholder = "{material}"
	pattern := "audio/" + strings.ReplaceAll(strings.TrimPrefix(files[0].Path, "audio/"), files[0].name, placeholder)
	if len(files) < 2 || pattern == files[0].Path || slices.ContainsFunc(files, func(f material) bool { return strings.ReplaceAll(pattern, placeholder, f.name) != f.Path }) {
		return ""
	}
	return pattern
}

func (w *writer) entries(parts []part) (entries []any) {
	for _, p := range parts {
		switch {
		case p.step != nil:
			entries = append(entries, p.step)
		case p.examples != nil:
			entries = append(entries, newMap("page", w.exampleSettings(p.examples)))
		case p.volume != nil:
			volume := newMap("material", w.materialOf(p.volume.sound))
			if p.volume.startDB != 0 {
				volume.set("start_db", p.volume.startDB)
			}
			entries = append(entries, newMap("volume", volume.set("text", p.volume.text)))
		case p.trials != nil:
			entries = append(entries, newMap(p.trials[0].step, w.method(p)))
		case p.shuffled:
			entries = append(entries, newMap("shuffle", w.entries(p.parts)))
		default:
			entries = append(entries, newMap("sequence", w.entries(p.parts)))
		}
	}
	return entries
}

func (w *writer) method(p part) *mapping {
	first, step := p.trials[0], newMap()
	if pool := first.pool; pool != nil {
		if pool == first {
			pool.poolID = w.stepIDs.claim(first.step)
		}
		step.set("id", pool.poolID)
	} else if len(p.trials) == 1 {
		step.set("id", w.stepIDs.claim(first.material))
	}
	setWording(step, p.trials)
	var materials, conditions []string
	uses := map[string]int{}
	for _, t := range p.trials {
		materials = append(materials, t.material)
		for _, s := range t.stimuli {
			if uses[s.condition]++; uses[s.condition] == 1 {
				conditions = append(conditions, s.condition)
			}
		}
	}
	for condition, n := range uses {
		w.sparse[condition] = w.sparse[condition] || n < len(p.trials)
	}
	if len(materials) < len(w.materials) {
		step.set("materials", materials)
	}
	if len(conditions) < len(w.conditions) || uses[referenceName] > 0 || first.fixedOrder {
		step.set("conditions", conditions)
	}
	if len(p.trials) > 1 && !p.shuffled {
		step.set("order", string(trial.Fixed))
	}
	step.Content = append(step.Content, first.settings.Content...)
	return step
}

// setWording gives the step the heading and the text that its pages share, and each material the rest.
func setWording(step *mapping, pages []*trialPage) {
	shared := pages[0].heading
	for _, t := range pages {
		if t.title != shared.title {
			shared.title = ""
		}
		if t.text != shared.text {
			shared.text = ""
		}
	}
	// With all sounds on one page, a scale's question would take the place of the step's title.
	if pages[0].settings.get("together") != nil {
		shared.title = ""
	}
	own := newMap()
	for _, t := range pages {
		wording := newMap()
		if t.title != shared.title {
			wording.set("title", t.title)
		}
		if t.text != shared.text {
			wording.set("instructions", t.text)
		}
		own.set(t.material, wording)
	}
	step.set("title", shared.title).set("instructions", shared.text).set("per_material", own)
}
