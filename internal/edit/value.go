package edit

import (
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/experiments/decode"
	"auricle/experiments/shape"
)

// Value is what a file gives for one key, in long form. A list's keys are its indices.
type Value struct {
	Key      string   `json:"key"`
	Text     string   `json:"text,omitempty"`
	Children []*Value `json:"children,omitempty"`
	// Shared values have an anchor, so that a change shows wherever they are used.
	Shared bool `json:"shared,omitempty"`

	line  int
	shape *shape.Shape
	path  []string
}

// Values returns the whole document.
func (d *Document) Values() *Value { return read(d.root, experiments.Shape().Root, nil) }

func read(n *yaml.Node, s *shape.Shape, path []string) *Value {
	n = decode.Resolve(n)
	v := &Value{Shared: n.Anchor != "", shape: s, path: path}
	switch {
	case decode.IsNull(n):
	case hasChildren(s):
		for _, p := range entries(longForm(n, s)) {
			key, inner := childShape(s, p.Key.Value)
			child := read(p.Value, inner, append(slices.Clone(path), key))
			child.Key, child.line = key, p.Key.Line
			v.Children = append(v.Children, child)
		}
	case n.Kind == yaml.ScalarNode:
		v.Text = n.Value
	default:
		v.Text, _ = encode(copyOf(n)) // a parsed node can always be written
	}
	return v
}

// At returns the value at a path, or an empty one.
func (v *Value) At(path ...string) *Value {
	for _, key := range path {
		i := slices.IndexFunc(v.Children, func(child *Value) bool { return child.Key == key })
		if i < 0 {
			return &Value{}
		}
		v = v.Children[i]
	}
	return v
}

func (v *Value) walk(visit func(*Value)) {
	for _, child := range v.Children {
		visit(child)
		child.walk(visit)
	}
}

// Locate returns the path of the value that a problem is about. Of those on its line, that is the
// innermost that it names, or else the outermost.
func (v *Value) Locate(p textfile.Problem) (path []string) {
	var first, named *Value
	v.walk(func(c *Value) {
		if c.line != p.Line || p.Line == 0 || first != nil && c.path[0] != first.path[0] {
			return
		}
		if first == nil {
			first = c
		}
		quoted := c.Text != "" && (strings.Contains(p.Cause, strconv.Quote(c.Text)) || strings.HasPrefix(p.Cause, c.Text+" "))
		if (quoted || strings.HasPrefix(p.Cause, c.Key+" ") || strings.HasPrefix(p.Cause, c.Key+":")) && (named == nil || len(c.path) > len(named.path) || quoted && named.Text == "") {
			named = c
		}
	})
	switch {
	case named != nil:
		return named.path
	case first != nil:
		return first.path
	}
	return nil
}

// File is a place where the document names a file.
type File struct {
	Path []string
	// Written may hold {material}. Names are the files that it stands for.
	Written string
	Names   []string
}

// Files lists the files that a document names.
func (v *Value) Files() (files []File) {
	v.walk(func(c *Value) {
		if c.shape.Names != "file" || c.Text == "" {
			return
		}
		f := File{Path: c.path, Written: experiments.FilePath(c.Text)}
		f.Names = []string{f.Written}
		if strings.Contains(f.Written, "{material}") {
			for _, material := range slices.Concat(v.At("materials").Children, v.At("scenes").Children) {
				f.Names = append(f.Names, strings.ReplaceAll(f.Written, "{material}", material.Key))
			}
		}
		files = append(files, f)
	})
	return files
}

// copyOf returns a node with its aliases written out, and without anchors.
func copyOf(n *yaml.Node) *yaml.Node {
	c := *decode.Resolve(n)
	c.Anchor, c.Content = "", slices.Clone(c.Content)
	for i, child := range c.Content {
		c.Content[i] = copyOf(child)
	}
	return &c
}
