package webmushra

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/analysis/textfile"
)

// Limits on a config. They lie far above real use, and stop aliases from expanding without end.
const (
	maxBytes = 4 << 20
	maxNodes = 300_000
	maxDepth = 24
)

// node is a value of the config, with aliases written out. A nil node is an absent one.
type node struct {
	kind   yaml.Kind
	line   int
	key    string  // of a map's value
	text   string  // of a scalar, as it was written: 010 and 1.10 stay so
	quoted bool    // of a scalar
	items  []*node // of a list or a map
	read   bool    // the importer has asked for this key
}

func (n *node) is(kind yaml.Kind) bool { return n != nil && n.kind == kind }

func (n *node) get(key string) *node {
	if !n.is(yaml.MappingNode) {
		return nil
	}
	for _, item := range n.items {
		if item.key == key {
			item.read = true
			return item
		}
	}
	return nil
}

// ignore marks keys as having no bearing on the study.
func (n *node) ignore(keys ...string) {
	for _, key := range keys {
		n.get(key)
	}
}

// string is the value as text. A list's items are joined as a browser would show them.
func (n *node) string() string {
	if n == nil {
		return ""
	}
	parts := []string{n.text}
	for _, item := range n.list() {
		parts = append(parts, item.string())
	}
	return strings.TrimSpace(parts[0] + strings.Join(parts[1:], ","))
}

func (n *node) list() []*node {
	if !n.is(yaml.SequenceNode) {
		return nil
	}
	return n.items
}

// number reads a value as webMUSHRA does, for which 010 is 8 and 0xff is 255.
func (n *node) number() (float64, bool) {
	if whole, err := strconv.ParseInt(n.string(), 0, 64); err == nil {
		return float64(whole), true
	}
	x, err := strconv.ParseFloat(n.string(), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// optionalNumber reads a number that can be done without.
func (l *log) optionalNumber(n *node) (float64, bool) {
	x, ok := n.number()
	if !ok && n.string() != "" {
		l.note(n.line, fmt.Sprintf("%s is %q, which is not a number, so it is left out", n.key, n.string()), "write digits, with a point for decimals, and import again")
	}
	return x, ok
}

// flag reads a switch as webMUSHRA does. Only false and 0 are off: "no" and "off" are text, and so on.
func (l *log) flag(n *node, absent bool) bool {
	switch text := strings.ToLower(n.string()); {
	case text == "":
		return absent
	case !n.quoted && (text == "false" || text == "0"):
		return false
	case !slices.Contains([]string{"true", "yes", "on", "1"}, text):
		l.note(n.line, fmt.Sprintf("%s is the text %q, which counts as on, since webMUSHRA takes only a bare false for off", n.key, n.string()),
			"if you meant off, write false without quotes and import again")
	}
	return true
}

// noteUnread lists the keys of a map that nothing has asked for.
func (l *log) noteUnread(n *node) {
	for _, item := range n.items {
		// Anchors that are turned off are often copied to pages that cannot have any.
		idle := strings.HasPrefix(item.key, "createAnchor") && strings.EqualFold(item.text, "false")
		if !item.read && !idle && n.is(yaml.MappingNode) {
			l.note(item.line, fmt.Sprintf("the key %q is left out, since webMUSHRA does not read it here", item.key),
				"if it was meant to have an effect, check its spelling, capitals and indentation")
		}
	}
}

var syntaxError = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)

// parse returns the config's top-level map, or nil after logging why there is none.
func parse(data []byte, l *log) *node {
	if len(data) > maxBytes {
		l.problem(0, fmt.Sprintf("the file is larger than %d MB", maxBytes>>20), "give the YAML config, not audio or an archive")
		return nil
	}
	text, warning, err := textfile.Decode(data)
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		l.problem(0, cause, "give the YAML config, saved as UTF-8")
		return nil
	}
	if warning != "" {
		l.note(0, warning, "check the accented letters in the experiment file")
	}
	var top *node
	document, err := parseLeniently(text)
	if err == nil && len(document.Content) > 0 {
		top, err = (&expander{l, maxNodes}).expand(document.Content[0], maxDepth)
	}
	switch {
	case err != nil:
		line, cause := 0, err.Error()
		if m := syntaxError.FindStringSubmatch(cause); m != nil {
			line, _ = strconv.Atoi(m[1])
			cause = m[2]
		}
		l.problem(line, "this cannot be read as YAML: "+cause, "check the indentation here and below, and that each bracket and quote is closed")
	case len(top.get("pages").list()) == 0:
		l.problem(1, "this is not a webMUSHRA config, since it has no list of pages", "give one of the YAML files in webMUSHRA's configs folder")
	default:
		return top
	}
	return nil
}

// expander writes out aliases and merges, within a budget of nodes.
type expander struct {
	*log
	budget int
}

func (x *expander) expand(source *yaml.Node, depth int) (*node, error) {
	if source.Kind == yaml.AliasNode {
		source = source.Alias
	}
	if x.budget -= 1 + len(source.Value)/256; x.budget < 0 || depth == 0 {
		return nil, errors.New("with its aliases written out it is too long or too deeply nested")
	}
	n := &node{kind: source.Kind, line: source.Line, quoted: source.Style != 0}
	if source.Tag != "!!null" {
		n.text = source.Value
	}
	for _, child := range source.Content {
		item, err := x.expand(child, depth-1)
		if err != nil {
			return nil, err
		}
		n.items = append(n.items, item)
	}
	if n.is(yaml.MappingNode) {
		n.items = x.keyed(source, n.items)
	}
	return n, nil
}

// keyed turns alternating keys and values into values that know their keys.
func (x *expander) keyed(source *yaml.Node, items []*node) []*node {
	var own, merged, values []*node
	for i := 0; i < len(items); i += 2 {
		key, value := source.Content[i], items[i+1]
		switch {
		case key.Tag != "!!merge":
			value.key, value.line = strings.TrimSpace(key.Value), key.Line
			own = append(own, value)
		case value.is(yaml.MappingNode):
			merged = append(merged, value.items...)
		default:
			for _, m := range value.items {
				merged = append(merged, m.items...)
			}
		}
	}
	seen := map[string]int{}
	for i, value := range slices.Concat(own, merged) {
		if first, repeated := seen[value.key]; !repeated {
			seen[value.key], values = value.line, append(values, value)
		} else if i < len(own) {
			x.note(value.line, fmt.Sprintf("%q is given twice; the one on line %d is used", value.key, first), "rename or remove one of them, and import again")
		}
	}
	return values
}
