package experiments

import (
	"cmp"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/experiments/decode"
	"auricle/stimuli/chain"
)

// sourceKeys are the keys of a material or a response. One more key may name a generator.
type sourceKeys struct {
	File      string        `json:"file" short:"true" doc:"An audio or SOFA file, relative to the experiment file."`
	Subject   string        `json:"subject" doc:"The subject's own measurement: hptf or isolation, or for a loudspeaker brir.NAME (at the ear, under the headset), open.NAME (without it) or external.NAME."`
	Azimuth   *float64      `json:"azimuth" min:"-360" max:"360" doc:"Degrees counter-clockwise from the front, in a SOFA file or a model."`
	Elevation *float64      `json:"elevation" min:"-90" max:"90" doc:"Degrees above the horizon."`
	Fallback  *chain.Source `json:"fallback" doc:"What to use for a subject who has not been measured."`
}

var measurementName = regexp.MustCompile(`^(hptf|isolation|(brir|open|external)\.[^./]+)$`)

// audioExtension tells a file such as subject.open.wav from a loudspeaker's measurement.
var audioExtension = regexp.MustCompile(`(?i)\.(wav|flac|aiff?|mp3|sofa)$`)

func (e *Experiment) decodeSource(n *yaml.Node, source *chain.Source) {
	*source = chain.Source{} // a step's default generator must not outlive what replaces it
	known := &yaml.Node{Kind: yaml.MappingNode, Line: n.Line}
	generators := 0
	for _, p := range e.sourcePairs(n) {
		if slices.ContainsFunc(decode.Fields(reflect.TypeFor[sourceKeys]()), func(f decode.Field) bool { return strings.EqualFold(f.Key, p.Key.Value) }) {
			known.Content = append(known.Content, p.Key, p.Value)
			continue
		}
		generators++
		if _, generator := e.decoder.Variant(p, reflect.TypeFor[chain.Generator](), "key or generator", "file", "chain", "azimuth", "fallback"); generator != nil {
			source.Generator = generator.(chain.Generator)
		}
	}
	var keys sourceKeys
	e.decoder.Decode(known, &keys, "the audio")
	source.File, source.Subject, source.Fallback = cleanPath(keys.File), keys.Subject, keys.Fallback
	if name, ok := strings.CutPrefix(keys.File, "subject."); ok && measurementName.MatchString(name) && !audioExtension.MatchString(name) {
		source.File, source.Subject = "", name
	}
	if keys.Azimuth != nil || keys.Elevation != nil {
		source.Direction = &chain.Direction{AzimuthDeg: *cmp.Or(keys.Azimuth, new(0.0)), ElevationDeg: *cmp.Or(keys.Elevation, new(0.0))}
	}

	switch given := generators + min(len(source.File), 1) + min(len(source.Subject), 1); {
	case given == 0:
		e.problem(n.Line, "no audio is given here", "write a file's path, or a generator as in {noise: {seconds: 5}}")
	case given > 1 && (generators == 0 || source.Generator != nil):
		e.problem(n.Line, "this gives more than one of a file, a subject's measurement and a generator", "keep one")
	case source.Subject != "" && !measurementName.MatchString(source.Subject):
		e.problem(n.Line, "subjects have no measurement called "+source.Subject, "use hptf or isolation, or brir.NAME, open.NAME or external.NAME with a loudspeaker's name")
	case source.Fallback != nil && source.Subject == "":
		e.problem(n.Line, "only a subject's measurement can have a fallback", "remove it")
	}
}

// sourcePairs reads a bare value as a generator's name if it is one, or else as a file.
func (e *Experiment) sourcePairs(n *yaml.Node) []decode.Pair {
	if n.Kind == yaml.MappingNode {
		return e.decoder.Pairs(n)
	}
	if slices.ContainsFunc(chain.Generators(), func(k chain.Kind[chain.Generator]) bool { return k.Name == n.Value }) {
		return []decode.Pair{{Key: n, Value: &yaml.Node{Kind: yaml.MappingNode, Line: n.Line}}}
	}
	return []decode.Pair{{Key: &yaml.Node{Kind: yaml.ScalarNode, Value: "file", Line: n.Line}, Value: n}}
}

// cleanPath turns a Windows path into one with slashes. In double quotes YAML has already
// read "audio\trumpet.wav" as holding a tab, so such escapes are undone.
func cleanPath(path string) string { return pathSeparators.Replace(strings.TrimSpace(path)) }

var pathSeparators = strings.NewReplacer(`\`, "/", "\a", "/a", "\b", "/b", "\x1b", "/e", "\f", "/f", "\n", "/n", "\r", "/r", "\t", "/t", "\v", "/v", "\x00", "/0")
