package edit

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/experiments"
	"auricle/experiments/decode"
	"auricle/experiments/shape"
)

// Change is one step of editing.
type Change struct {
	// Op is one of:
	//
	//	set     gives Path the Value, or the YAML in Text, and makes what leads to it
	//	add     puts the Value at the end of the list at Path
	//	remove  takes Path out
	//	move    makes Path the entry at index To of its list or map
	//	rename  makes Text the last key of Path, here and where the file refers to it
	//	copy    repeats Path after itself, under the name in Text if it has a name
	//	unlink  gives Path its own copy of a shared value
	Op    string   `json:"op"`
	Path  []string `json:"path"`
	Value any      `json:"value,omitempty"`
	Text  string   `json:"text,omitempty"`
	To    int      `json:"to,omitempty"`
}

// Set returns the change that gives a path a value.
func Set(value any, path ...string) Change { return Change{Op: "set", Path: path, Value: value} }

// Apply returns a file's text after some changes.
func Apply(name, text string, changes ...Change) (string, error) {
	if len(changes) == 0 {
		return text, nil
	}
	d, err := Parse(name, text)
	if err != nil {
		return "", err
	}
	for _, c := range changes {
		if err := d.apply(c); err != nil {
			return "", fmt.Errorf("cannot %s %s: %w", c.Op, strings.Join(c.Path, " › "), err)
		}
	}
	return d.Text()
}

// place is a key of a map or a list, which need not have it yet.
type place struct {
	parent *yaml.Node
	of     *shape.Shape
	key    string
}

// width is the number of nodes in each of the parent's entries. The last is the value.
func (p place) width() int {
	if p.parent.Kind == yaml.MappingNode {
		return 2
	}
	return 1
}

// index is where the entry starts in the parent's own content, or -1.
func (p place) index() int {
	for i := 0; i < len(p.parent.Content); i += p.width() {
		if key, _ := childShape(p.of, p.parent.Content[i].Value); p.width() == 2 && key == p.key || p.width() == 1 && strconv.Itoa(i) == p.key {
			return i
		}
	}
	return -1
}

// merged returns a value that the key has, whether its own or through "<<".
func (p place) merged() *yaml.Node {
	for _, pair := range entries(p.parent) {
		if key, _ := childShape(p.of, pair.Key.Value); key == p.key {
			return pair.Value
		}
	}
	return nil
}

var errAbsent = errors.New("the file has no such entry\n  fix: reload the draft")

// slot returns where the key's own value is kept. A map gets the key if it lacks it.
func (p place) slot() (**yaml.Node, error) {
	if p.index() < 0 && p.width() == 2 {
		value := null()
		if inherited := p.merged(); inherited != nil {
			value = copyOf(inherited)
		}
		grow(p.parent, scalar(p.key), value)
		p.settle()
	}
	if p.index() < 0 {
		return nil, errAbsent
	}
	return &p.parent.Content[p.index()+p.width()-1], nil
}

// settle moves a new setting up to where the manual has it, among those that are given.
func (p place) settle() {
	rank := func(key string) int {
		return slices.IndexFunc(p.of.Fields, func(f *shape.Shape) bool { return decode.SameKey(f.Key, key) })
	}
	content := p.parent.Content
	for i := len(content) - 2; i > 0 && rank(content[i-2].Value) > rank(p.key); i -= 2 {
		content[i-2], content[i-1], content[i], content[i+1] = content[i], content[i+1], content[i-2], content[i-1]
		if i == 2 { // the comment at the top stays there
			content[0].HeadComment, content[2].HeadComment = content[2].HeadComment, ""
		}
	}
}

func grow(n *yaml.Node, nodes ...*yaml.Node) {
	if len(n.Content) == 0 && (len(nodes) == 2 || nodes[0].Kind != yaml.ScalarNode) {
		n.Style &^= yaml.FlowStyle
	}
	n.Content = append(n.Content, nodes...)
}

// expand rewrites a node in long form, in place, so that its aliases follow.
func expand(n *yaml.Node, s *shape.Shape) (*yaml.Node, error) {
	if !hasChildren(s) {
		return nil, errors.New("the experiment file has no such setting\n  fix: see the key reference")
	}
	n = decode.Resolve(n)
	if long := longForm(n, s); long != n {
		long.Anchor, long.HeadComment = n.Anchor, n.HeadComment
		*n = *long
	}
	return n, nil
}

func (d *Document) find(path []string) (place, error) {
	if len(path) == 0 || len(path) > 60 {
		return place{}, errAbsent
	}
	p := place{d.root, experiments.Shape().Root, path[0]}
	for _, key := range path[1:] {
		slot, err := p.slot()
		if err != nil {
			return p, err
		}
		_, inner := childShape(p.of, p.key)
		parent, err := expand(*slot, inner)
		if err != nil {
			return p, err
		}
		p = place{parent, inner, key}
	}
	return p, nil
}

func (d *Document) apply(c Change) error {
	p, err := d.find(c.Path)
	if err != nil {
		return err
	}
	if p.merged() == nil && c.Op != "set" && c.Op != "add" {
		if c.Op == "remove" && p.width() == 2 {
			return nil
		}
		return errAbsent
	}
	slot, err := p.slot()
	if err != nil {
		return err
	}
	from, to := p.index(), p.index()+p.width()
	entry := slices.Clone(p.parent.Content[from:to])
	switch c.Op {
	case "set", "add":
		return p.write(*slot, c)
	case "remove":
		p.parent.Content = slices.Delete(p.parent.Content, from, to)
		if p.width() == 2 && p.merged() != nil {
			grow(p.parent, entry[0], null()) // hides the merged value
		}
	case "move":
		rest := slices.Delete(p.parent.Content, from, to)
		p.parent.Content = slices.Insert(rest, min(max(c.To, 0), len(rest)/p.width())*p.width(), entry...)
	case "unlink":
		*slot = copyOf(*slot)
	case "copy":
		entry[len(entry)-1] = copyOf(*slot)
		if p.width() == 2 {
			entry[0], err = scalar(c.Text), p.free(c.Text)
		}
		p.parent.Content = slices.Insert(p.parent.Content, to, entry...)
	case "rename":
		if err = p.free(c.Text); err == nil {
			assign(entry[0], scalar(c.Text))
			err = d.follow(c.Path, c.Text)
		}
	default:
		err = errors.New("there is no such change\n  fix: use set, add, remove, move, rename, copy or unlink")
	}
	return err
}

// free checks a new name.
func (p place) free(name string) error {
	if p.key = name; p.of.Type != shape.Named || strings.TrimSpace(name) == "" || p.merged() != nil {
		return fmt.Errorf("the name %q is not free\n  fix: choose another name", name)
	}
	return nil
}

func (p place) write(n *yaml.Node, c Change) error {
	value, err := c.node()
	if err != nil {
		return err
	}
	if c.Op == "set" {
		assign(decode.Resolve(n), value)
		return nil
	}
	_, s := childShape(p.of, p.key)
	if s.Type != shape.List {
		return errors.New("it is not a list\n  fix: use set")
	}
	list, err := expand(n, s)
	if err == nil {
		grow(list, value)
	}
	return err
}

// assign replaces a node's value, and keeps its anchor and comments.
func assign(n, value *yaml.Node) {
	value.Anchor, value.HeadComment, value.LineComment, value.FootComment = n.Anchor, n.HeadComment, n.LineComment, n.FootComment
	*n = *value
}

func (c Change) node() (*yaml.Node, error) {
	text := c.Text
	if text == "" {
		data, err := json.Marshal(c.Value)
		if err != nil {
			return nil, err
		}
		var plain any
		if err := json.Unmarshal(data, &plain); err != nil {
			return nil, err
		}
		return nodeOf(plain), nil
	}
	// Parsed as a whole file's value, it is held to the same limits.
	file, _, problem := decode.Parse("", []byte("value:\n  "+strings.ReplaceAll(text, "\n", "\n  ")))
	if problem != nil {
		return nil, fmt.Errorf("%s\n  fix: %s", problem.Cause, problem.Fix)
	}
	return copyOf(file.Content[1]), nil
}

// follow renames the references to a material, a condition or a loudspeaker.
func (d *Document) follow(path []string, name string) (err error) {
	noun := map[string]string{"materials": "material", "scenes": "material", "conditions": "condition", "loudspeakers": "loudspeaker"}[path[0]]
	if len(path) != 2 || noun == "" {
		return nil
	}
	d.Values().walk(func(v *Value) {
		switch {
		case v.shape.Names != noun:
		case v.Text == path[1]:
			err = errors.Join(err, d.apply(Set(name, v.path...)))
		case v.At(path[1]).Key != "":
			// A shared map has been renamed already at its second use.
			if e := d.apply(Change{Op: "rename", Path: v.At(path[1]).path, Text: name}); !errors.Is(e, errAbsent) {
				err = errors.Join(err, e)
			}
		}
	})
	return err
}
