// Package edit changes an experiment file's text as a form would, and keeps its comments,
// order, anchors and blank lines. It reads and writes values in their long form, however they are written.
package edit

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/experiments/decode"
	"auricle/experiments/shape"
)

// Document is an experiment file that is valid YAML. It may have any other mistake.
type Document struct {
	file *yaml.Node // holds the comments above and below the root
	root *yaml.Node
	// spaced holds the keys and list items that follow a blank line.
	spaced map[*yaml.Node]bool
}

// Parse reads UTF-8 text. Its error is a textfile.Problems.
func Parse(name, text string) (*Document, error) {
	if _, _, problem := decode.Parse(name, []byte(text)); problem != nil {
		return nil, textfile.Problems{*problem}
	}
	d := &Document{file: &yaml.Node{}, spaced: map[*yaml.Node]bool{}}
	if err := yaml.Unmarshal([]byte(text), d.file); err != nil {
		return nil, textfile.Problems{{File: name, Cause: err.Error(), Fix: "save it as plain text, in UTF-8"}}
	}
	d.root = d.file.Content[0]
	lines, claimed := strings.Split(text, "\n"), map[int]bool{d.root.Line: true}
	eachEntry(d.root, func(n *yaml.Node) {
		above := n.Line - 2
		for above >= 0 && above < len(lines) && strings.HasPrefix(strings.TrimSpace(lines[above]), "#") {
			above--
		}
		d.spaced[n] = !claimed[n.Line] && above >= 0 && above < len(lines) && strings.TrimSpace(lines[above]) == ""
		claimed[n.Line] = true
	})
	return d, nil
}

// eachEntry visits the keys and list items that start a line, outermost first.
func eachEntry(n *yaml.Node, visit func(*yaml.Node)) {
	if n.Style&yaml.FlowStyle != 0 {
		return
	}
	for i, child := range n.Content {
		if n.Kind == yaml.SequenceNode || i%2 == 0 {
			visit(child)
		}
		eachEntry(child, visit)
	}
}

// The encoder drops blank lines but keeps comments, so a comment stands in for each.
const blankMark = "#\u00b7blank line\u00b7"

var blankMarks = regexp.MustCompile(`(?m)\n*^ *` + blankMark + `$`)

// Text writes the document out.
func (d *Document) Text() (string, error) {
	placeAnchors(d.root, map[string]*yaml.Node{})
	eachEntry(d.root, func(n *yaml.Node) {
		if d.spaced[n] && !strings.HasPrefix(n.HeadComment, blankMark) {
			n.HeadComment = strings.TrimSuffix(blankMark+"\n"+n.HeadComment, "\n")
		}
	})
	text, err := encode(d.file)
	if err != nil {
		return "", err
	}
	text = blankMarks.ReplaceAllString(text, "\n")
	if _, _, problem := decode.Parse("the result", []byte(text)); problem != nil {
		return "", fmt.Errorf("this change cannot be written into the file: %s\n  fix: make it in the file's text", problem.Cause)
	}
	return text, nil
}

func encode(n *yaml.Node) (string, error) {
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := encoder.Encode(n); err != nil {
		return "", err
	}
	err := encoder.Close()
	return text.String(), err
}

// placeAnchors defines each anchor at its first use, which a move or a removal may have changed.
// It also works round two habits of the encoder: it writes merge keys with their tag, and
// empty values between braces as empty text.
func placeAnchors(n *yaml.Node, defined map[string]*yaml.Node) {
	for i, child := range n.Content {
		target := decode.Resolve(child)
		if target.Anchor != "" && defined[target.Anchor] == target {
			if child == target {
				n.Content[i] = &yaml.Node{Kind: yaml.AliasNode, Alias: target}
			}
			n.Content[i].Value = target.Anchor
			continue
		}
		if target.Anchor != "" {
			for defined[target.Anchor] != nil {
				target.Anchor += "_"
			}
			defined[target.Anchor], n.Content[i] = target, target
		}
		if target.Tag == "!!merge" {
			target.Tag = ""
		}
		if n.Style&yaml.FlowStyle != 0 {
			target.Style |= yaml.FlowStyle * yaml.Style(min(len(target.Content), 1))
			if decode.IsNull(target) && target.Value == "" {
				target.Value = "null"
			}
		}
		placeAnchors(target, defined)
	}
}

func scalar(text string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
}
func null() *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"} }

// longForm returns a node as a map or a list, if its shape is one and it was written in short.
// The result shares the node's children.
func longForm(n *yaml.Node, s *shape.Shape) *yaml.Node {
	long := &yaml.Node{Kind: yaml.MappingNode, Line: n.Line}
	if s.Type == shape.List {
		long.Kind = yaml.SequenceNode
	}
	inner := *n
	inner.Anchor, inner.HeadComment = "", ""
	name := func(text string) *yaml.Node { key := scalar(text); key.Line = n.Line; return key }
	switch short := slices.IndexFunc(s.Fields, func(f *shape.Shape) bool { return f.Short }); {
	case n.Kind == long.Kind || !hasChildren(s):
		return n
	case decode.IsNull(n):
	case s.Type == shape.List:
		long.Content = []*yaml.Node{&inner}
	case s.Type == shape.Named:
		for _, item := range n.Content {
			long.Content = append(long.Content, item, null())
		}
	case s.Type == shape.Choice || s.Type == shape.Source && keyOf(experiments.Shape().Families[shape.Generators], n.Value) != nil:
		long.Content = []*yaml.Node{name(n.Value), null()}
		long.Content[0].LineComment = n.LineComment
	case s.Type == shape.Source:
		long.Content = []*yaml.Node{name("file"), &inner}
	case short >= 0:
		long.Content = []*yaml.Node{name(s.Fields[short].Key), &inner}
	}
	return long
}

func hasChildren(s *shape.Shape) bool {
	return slices.Contains([]shape.Type{shape.List, shape.Named, shape.Object, shape.Choice, shape.Source}, s.Type)
}

func keyOf(keys []*shape.Shape, typed string) *shape.Shape {
	if i := slices.IndexFunc(keys, func(s *shape.Shape) bool { return decode.SameKey(s.Key, typed) }); i >= 0 {
		return keys[i]
	}
	return nil
}

// childShape returns a key as the manual spells it, and its shape. An unknown key is Free.
func childShape(s *shape.Shape, typed string) (string, *shape.Shape) {
	if s.Item != nil {
		return strings.TrimSpace(typed), s.Item
	}
	if field := keyOf(experiments.Shape().Keys(s), typed); field != nil {
		return field.Key, field
	}
	return typed, &shape.Shape{Type: shape.Free}
}

// entries lists the children of a node in long form, merged ones included. A list's keys are its indices.
func entries(n *yaml.Node) []decode.Pair {
	pairs := (&decode.Decoder{Problem: func(int, string, string) {}}).Pairs(n)
	if n.Kind == yaml.SequenceNode {
		for i, item := range n.Content {
			pairs = append(pairs, decode.Pair{Key: &yaml.Node{Value: strconv.Itoa(i), Line: item.Line}, Value: item})
		}
	}
	return pairs
}
