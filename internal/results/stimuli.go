package results

import (
	"cmp"
	"fmt"
	"path"
	"reflect"
	"slices"
	"strings"

	"auricle/analysis/report"
	"auricle/experiments"
	"auricle/experiments/decode"
	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/stimuli/chain"
)

// stimulusSentences tells a methods paragraph what the stimuli were, and how they were made.
func stimulusSentences(study *publish.Study) []string {
	m := study.Manifest
	if len(m.Stimuli) == 0 {
		return nil
	}
	var seconds []float64
	var layouts, anchors, used []string
	for _, s := range m.Stimuli {
		seconds, used = append(seconds, m.Seconds(s.Stimulus)), union(used, s.Condition)
		layouts = union(layouts, cmp.Or(map[int]string{1: "mono", 2: "two-channel"}[s.Channels], fmt.Sprintf("%d-channel", s.Channels)))
		if s.Anchor != "" {
			anchors = union(anchors, map[string]string{trial.LowAnchor: "3.5 kHz", trial.MidAnchor: "7 kHz"}[s.RatedAs()])
		}
	}
	sentences := []string{fmt.Sprintf("The stimuli were %s, at %s, and lasted %s s.", strings.Join(layouts, " or "), kilohertz(m.SampleRate), span(seconds, "%.1f"))}
	var materials, conditions recipes
	for _, material := range study.Materials {
		origin := "from a file"
		if material.Source.Generator != nil {
			origin = "synthesised"
		}
		materials.add(material.Name, material.Chain, append([]string{origin}, processing(material.Chain)...))
	}
	for _, c := range study.Conditions {
		var steps []string
		switch {
		case !slices.Contains(used, c.Name):
			continue
		case c.File != "" || c.Files != nil:
			steps = []string{"ready-made files"}
		case c.Scene != nil:
			steps = []string{"a scene"}
		case len(c.Chain) == 0:
			steps = []string{"unprocessed"}
		}
		if steps = append(steps, processing(c.Chain)...); c.Corrections != nil {
			steps = append(steps, "corrected in timing or length")
		}
		conditions.add(c.Name, c.Chain, steps)
	}
	sentences = slices.Concat(sentences, materials.sentence("materials"), conditions.sentence("conditions"))
	if anchors != nil {
		sentences = append(sentences, "Anchors were the reference low-passed at "+list(anchors)+".")
	}
	if study.Loudness != nil {
		sentences = append(sentences, fmt.Sprintf("Every stimulus was matched to %g LUFS (ITU-R BS.1770).", *study.Loudness))
	} else {
		sentences = append(sentences, "Auricle did not match their loudness.")
	}
	return sentences
}

// recipes gathers the names of things by how they were made.
type recipes struct {
	ways []way
}

type way struct {
	text  string
	names []string
	chain []experiments.Link
	// varies is set if the chains differ in what the text leaves unsaid.
	varies bool
}

func (r *recipes) add(name string, links []experiments.Link, steps []string) {
	text := strings.Join(steps, ", then ")
	i := slices.IndexFunc(r.ways, func(w way) bool { return w.text == text })
	if i < 0 {
		i, r.ways = len(r.ways), append(r.ways, way{text: text, chain: links})
	}
	w := &r.ways[i]
	w.names, w.varies = append(w.names, name), w.varies || !reflect.DeepEqual(links, w.chain)
}

func (r *recipes) sentence(things string) []string {
	const mostWays, mostNames = 12, 12
	if len(r.ways) == 0 {
		return nil
	}
	if len(r.ways) > mostWays {
		return []string{fmt.Sprintf("The %s were made in %d ways, which the experiment file gives.", things, len(r.ways))}
	}
	var parts []string
	for _, w := range r.ways {
		names := list(w.names)
		if n := len(w.names); n > mostNames {
			names = fmt.Sprintf("%d %s", n, things)
		}
		if w.varies {
			w.text += ", each with its own responses or settings"
		}
		parts = append(parts, names+" ("+w.text+")")
	}
	return []string{"The " + things + " were " + strings.Join(parts, "; ") + "."}
}

// processing words each step of a chain, with those of its plain settings that are not the default.
func processing(links []experiments.Link) (steps []string) {
	kinds := chain.Steps()
	for _, link := range links {
		text := strings.ReplaceAll(link.Kind, "_", " ")
		if i := slices.IndexFunc(kinds, func(k chain.Kind[chain.Step]) bool { return k.Name == link.Kind }); i >= 0 {
			given, defaults := reflect.ValueOf(link.Step).Elem(), reflect.ValueOf(kinds[i].New()).Elem()
			var settings []string
			for _, f := range decode.Fields(given.Type()) {
				if v := given.FieldByIndex(f.Index); !reflect.DeepEqual(v.Interface(), defaults.FieldByIndex(f.Index).Interface()) {
					settings = append(settings, setting(f.Key, reflect.Indirect(v))...)
				}
			}
			if len(settings) == 1 && strings.ContainsAny(settings[0][:1], "-0123456789") { // its key is only a unit
				text += " of " + settings[0]
			} else if settings != nil {
				text += " with " + list(settings)
			}
		}
		steps = append(steps, text)
	}
	return steps
}

var units = map[string]string{"hz": "Hz", "db": "dB", "ms": "ms", "s": "s", "deg": "degrees", "lufs": "LUFS", "m": "m"}

// setting words a key such as cutoff_hz with its value. It gives nothing for a list or a group of settings.
func setting(key string, v reflect.Value) []string {
	if !v.IsValid() {
		return nil
	}
	words := strings.Split(key, "_")
	name, unit := strings.Join(words, " "), units[words[len(words)-1]]
	source, isSource := v.Interface().(chain.Source)
	switch {
	case isSource && source.Subject != "":
		return []string{"the listener's own measured " + name}
	case isSource && source.File != "":
		return []string{"the " + name + " " + path.Base(source.File)}
	case isSource:
		return []string{"a modelled " + name}
	case v.Kind() == reflect.Struct || v.Kind() == reflect.Slice || v.Kind() == reflect.Map:
		return nil
	case unit != "":
		return []string{strings.TrimSpace(fmt.Sprint(strings.Join(words[:len(words)-1], " "), " ", v.Interface(), " ", unit))}
	}
	return []string{fmt.Sprint(name, " ", v.Interface())}
}

// stimulusFacts says what was done to the audio. A note that does not hold for all stimuli names those it holds for.
func stimulusFacts(study *publish.Study) report.Fact {
	m := study.Manifest
	lines := []string{fmt.Sprintf("Version %d of %q has %d stimuli at %d Hz, rendered by engine version %d.",
		study.Version, study.ID, len(m.Stimuli), m.SampleRate, m.EngineVersion)}
	lines = append(lines, m.Notes...)
	var all, notes []string
	for _, s := range m.Stimuli {
		all = append(all, s.Notes...)
	}
	summary, holders := summaries(all), map[string][]render.Stimulus{}
	for _, s := range m.Stimuli {
		for _, note := range summarised(s.Notes, summary) {
			notes, holders[note] = union(notes, note), append(holders[note], s)
		}
	}
	var single []string
	for _, note := range notes {
		if line := note + scope(holders[note], m.Stimuli); len(holders[note]) > 1 {
			lines = append(lines, line)
		} else {
			single = append(single, line)
		}
	}
	const mostSingle = 8
	if len(single) > mostSingle {
		single = []string{fmt.Sprintf("The manifest has %d more notes that each hold for one stimulus, such as: %s", len(single), single[0])}
	}
	return report.Fact{Heading: "Stimuli", Lines: append(lines, single...)}
}

// scope names some of the stimuli as briefly as it can: not at all, by material, by condition, or one by one.
func scope(some, all []render.Stimulus) string {
	if len(some) == len(all) {
		return ""
	}
	var names []string
	for _, name := range []func(render.Stimulus) string{
		func(s render.Stimulus) string { return s.Material },
		func(s render.Stimulus) string { return s.RatedAs() },
		func(s render.Stimulus) string { return s.Material + "/" + s.RatedAs() },
	} {
		names = nil
		for _, s := range some {
			names = union(names, name(s))
		}
		others := slices.DeleteFunc(slices.Clone(all), func(s render.Stimulus) bool { return !slices.Contains(names, name(s)) })
		if len(others) == len(some) {
			break
		}
	}
	const mostNames = 6
	if len(names) > mostNames {
		return fmt.Sprintf(" (%d of the stimuli)", len(some))
	}
	return " (" + strings.Join(names, ", ") + ")"
}
