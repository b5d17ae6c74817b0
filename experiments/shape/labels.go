package shape

import (
	"cmp"
	"slices"
	"strings"
)

// A key that is not listed here still gets a form field, labelled with the key's own words.
var labels = map[string]string{
	"id": "Name in exports", "loudness": "Match loudness to", "flow": "Session", "set_volume": "Let subjects set the volume first",
	"thanks": "Closing words", "words": "Standard words", "dropout_minutes": "Count as dropped out after", "analysis": "Analysis plan",
	"chain": "Processing", "files": "File for each material", "factors": "Factor levels", "at_s": "Starts at",
	"require_100": "Require one rating of 100", "training": "Start with training", "practice": "Practice trials",
	"pick": "How many for each subject", "comment": "Offer a comment box", "break_every": "Trials between breaks",
	"break_seconds": "Length of breaks", "switching": "On switching sounds", "listen": "Required listening",
	"loop": "Loop the sound", "waveform": "Show the waveform", "cannot_tell": "Offer “cannot tell”",
	"feedback": "Feedback", "ties": "Allow ties", "null_pairs": "Include identical pairs", "on_fail": "On failing",
	"mistakes": "Mistakes allowed", "together": "Show all sounds on one page", "correct": "Right answer",
	"sound_order": "Order of a trial’s sounds", "show_names": "Show the conditions’ names", "during": "Between the trials of", "sounds": "Sounds to play",
	"first": "Always comes first", "labels": "Scale labels", "min": "Lowest value", "max": "Highest value",
	"optional": "May be left blank", "factor": "Use as a factor", "type": "Kind of answer", "subject": "Subject’s measurement",
	"db": "Gain", "ms": "Delay", "lufs": "Loudness", "seconds": "Duration", "in_ms": "Fade in", "out_ms": "Fade out",
	"low_hz": "Lower edge", "high_hz": "Upper edge", "max_gain_db": "Largest gain", "dual_mono": "Measure mono in both ears",
	"seed": "Random seed", "taps": "Filter length", "reverb_s": "Reverberation time", "q": "Working point", "dist": "Sharpness",
}

var kindLabels = map[string]string{
	"mushra": "MUSHRA", "abx": "ABX", "bs1116": "Small impairments (BS.1116)", "acr": "Absolute rating (ACR)",
	"dcr": "Degradation rating (DCR)", "ccr": "Comparison rating (CCR)", "pairwise": "Paired preference", "triangle": "Triangle test",
	"which_reference": "Which is the reference?", "scales": "Your own scales", "page": "Text page", "volume": "Volume setting",
	"left_right": "Left and right check", "huggins": "Headphone check (Huggins)", "antiphase": "Headphone check (antiphase)",
	"attention": "Attention check", "sequence": "Steps in order", "shuffle": "Steps in random order", "latin_square": "Steps in balanced order",
	"groups": "Groups of subjects", "headphone_eq": "Headphone equalisation", "adaptive_eq": "Adaptive equalisation",
	"hear_through": "Hear-through", "wfs": "Wave field synthesis", "level_a": "A-weighted level", "effect": "Tagging effect",
	"low_pass": "Low-pass", "high_pass": "High-pass", "band_pass": "Band-pass", "mono": "Mix to mono",
}

// units are by a key's last word, or by the whole key.
var units = map[string]string{
	"hz": "Hz", "ms": "ms", "s": "s", "seconds": "s", "minutes": "min", "db": "dB", "m": "m", "samples": "samples", "taps": "taps",
	"lufs": "LUFS", "loudness": "LUFS", "sample_rate": "Hz", "azimuth": "°", "elevation": "°",
}

var commonKeys = strings.Fields(`title language materials conditions flow reference anchors instructions question text options
	sounds during repetitions on_fail chain files type points labels ties together azimuth low_hz high_hz max_gain_db min max`)

var namedBy = map[string]string{
	"file": "file", "material": "material", "materials": "material", "real": "material", "files": "material", "corrections": "material", "per_material": "material",
	"condition": "condition", "conditions": "condition", "reference": "condition", "pairs": "condition", "loudspeaker": "loudspeaker",
}

// present words a field for a form, given how many fields its object has.
func (s *Shape) present(siblings int) {
	const fewFields = 3
	name, last := s.Key, s.Key[strings.LastIndex(s.Key, "_")+1:]
	if s.Unit = cmp.Or(units[s.Key], units[last]); s.Type != Number && s.Type != Integer {
		s.Unit = ""
	} else if units[last] != "" && last != "azimuth" {
		name = strings.TrimSuffix(name, "_"+last)
	}
	s.Label = cmp.Or(labels[s.Key], sentence(name))
	s.Common = s.Required || s.Short || siblings <= fewFields || slices.Contains(commonKeys, s.Key)
	if s.Key == "file" {
		s.Label, s.Common = "File name pattern", false
	}
	s.Long = s.Type == Text && strings.Contains(s.Doc, "Markdown")

	inner := s
	for inner.Type == List {
		inner = inner.Item
	}
	switch {
	case inner.Type == Text && inner.Enum == nil:
		inner.Names = namedBy[s.Key]
	case s.Key == "files":
		s.Names, s.Item.Names = namedBy[s.Key], "file"
	case s.Key == "corrections" || s.Key == "per_material":
		s.Names = namedBy[s.Key]
	}
}

// stepGroups sorts the chain's steps into a menu. Those that are not listed are effects.
var stepGroups = map[string]string{
	"Filters":                     "low_pass high_pass band_pass anchor",
	"Level and timing":            "gain loudness level_a mono fade trim delay pad align",
	"Headphones, heads and rooms": "convolve headphone_eq adaptive_eq hear_through wfs",
}

// StepGroup is the part of the menu that a chain step is in.
func StepGroup(kind string) string {
	for group, kinds := range stepGroups {
		if slices.Contains(strings.Fields(kinds), kind) {
			return group
		}
	}
	return "Effects"
}

func kindLabel(name string) string {
	if material, ok := strings.CutPrefix(name, "synth_"); ok {
		return "Synthesised " + material
	}
	return cmp.Or(kindLabels[name], sentence(name))
}

func sentence(key string) string {
	return strings.ToUpper(key[:1]) + strings.ReplaceAll(key[1:], "_", " ")
}
