// Package decode fills tagged structs from YAML, and notes every mistake with its line.
//
// It reads the tags that package chain documents, and these:
//
//	key:"true"       a slice of this struct is written as a map; the field takes the map's key
//	variant:"name"   the struct is written as "kind: settings"; the field takes the kind
//	variant:"value"  the interface field that takes that kind's settings
//	inline:"true"    the field takes the keys that its struct does not know
//
// Embedded structs lend their keys. A struct in a slice or behind a pointer gets its
// defaults from a SetDefaults method.
package decode

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Variant is one kind of value that an interface field can hold.
type Variant struct {
	Name, Doc string
	New       func() any // a pointer to the default settings
}

// Decoder decodes one file.
type Decoder struct {
	// Variants lists the kinds of each interface type.
	Variants map[reflect.Type][]Variant
	// Custom decodes the types that tags cannot describe. It is given a pointer.
	Custom map[reflect.Type]func(n *yaml.Node, into any)
	// Problem receives each mistake.
	Problem func(line int, cause, fix string)

	lines map[any]int
}

// Decode fills the value that into points to.
func (d *Decoder) Decode(n *yaml.Node, into any, name string) {
	d.value(n, reflect.ValueOf(into).Elem(), name, "")
}

// Line returns where the value that pointer points to was written, or 0 if it was not.
func (d *Decoder) Line(pointer any) int { return d.lines[pointer] }

func (d *Decoder) value(n *yaml.Node, v reflect.Value, name string, tag reflect.StructTag) {
	if d.lines == nil {
		d.lines = map[any]int{}
	}
	if _, known := d.lines[v.Addr().Interface()]; !known {
		d.lines[v.Addr().Interface()] = n.Line
	}
	n = Resolve(n)
	if custom, ok := d.Custom[v.Type()]; ok {
		custom(n, v.Addr().Interface())
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		if !IsNull(n) {
			v.Set(reflect.New(v.Type().Elem()))
			setDefaults(v.Elem())
			d.value(n, v.Elem(), name, tag)
		}
	case reflect.Slice:
		if _, keyed := Tagged(v.Type().Elem(), "key", "true"); keyed {
			d.keyed(n, v, name)
		} else {
			d.list(n, v, name, tag)
		}
	case reflect.Struct:
		if _, variant := Tagged(v.Type(), "variant", "name"); variant {
			d.variant(n, v, name)
		} else {
			d.object(n, v, name)
		}
	default:
		d.scalar(n, v, name, tag)
	}
}

func (d *Decoder) list(n *yaml.Node, v reflect.Value, name string, tag reflect.StructTag) {
	items := n.Content
	if IsNull(n) {
		items = nil
	} else if n.Kind != yaml.SequenceNode {
		items = []*yaml.Node{n}
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		setDefaults(v.Index(i))
		d.value(item, v.Index(i), name, tag)
	}
}

func (d *Decoder) keyed(n *yaml.Node, v reflect.Value, name string) {
	pairs, ok := d.namedEntries(n)
	if !ok {
		d.Problem(n.Line, name+" needs a name for each entry", `write one "name: value" per line, indented under `+name+", without dashes")
		return
	}
	key, _ := Tagged(v.Type().Elem(), "key", "true")
	v.Set(reflect.MakeSlice(v.Type(), len(pairs), len(pairs)))
	for i, p := range pairs {
		entry := v.Index(i)
		setDefaults(entry)
		entry.FieldByIndex(key.Index).SetString(strings.TrimSpace(p.Key.Value))
		d.lines[entry.Addr().Interface()] = p.Key.Line
		d.object(Resolve(p.Value), entry, p.Key.Value)
	}
}

// namedEntries also takes a list of bare names, as entries without settings.
func (d *Decoder) namedEntries(n *yaml.Node) ([]Pair, bool) {
	if n.Kind != yaml.SequenceNode {
		return d.Pairs(n), n.Kind == yaml.MappingNode || IsNull(n)
	}
	names := &yaml.Node{Kind: yaml.MappingNode}
	for _, item := range n.Content {
		if Resolve(item).Kind != yaml.ScalarNode {
			return nil, false
		}
		names.Content = append(names.Content, item, null(item.Line))
	}
	return d.Pairs(names), true
}

func (d *Decoder) variant(n *yaml.Node, v reflect.Value, name string) {
	nameField, _ := Tagged(v.Type(), "variant", "name")
	valueField, _ := Tagged(v.Type(), "variant", "value")
	pairs := d.Pairs(n)
	if n.Kind == yaml.ScalarNode && !IsNull(n) {
		pairs = []Pair{{n, null(n.Line)}}
	}
	if len(pairs) != 1 {
		d.Problem(n.Line, fmt.Sprintf("each entry of %s must be one step, but this has %d keys", name, len(pairs)),
			`start each step with a dash, as in "- kind: {settings}", and indent its settings further than its kind`)
		return
	}
	kind, settings := d.Variant(pairs[0], valueField.Type, "step")
	if settings != nil {
		v.FieldByIndex(nameField.Index).SetString(kind)
		v.FieldByIndex(valueField.Index).Set(reflect.ValueOf(settings))
	}
}

// Variant decodes "kind: settings" as one of the variants of an interface type.
// The settings are nil if there is no such kind; otherKeys are what else may have been meant.
func (d *Decoder) Variant(p Pair, of reflect.Type, noun string, otherKeys ...string) (kind string, settings any) {
	known := slices.Clone(otherKeys)
	for _, variant := range d.Variants[of] {
		if SameKey(variant.Name, p.Key.Value) {
			settings = variant.New()
			d.lines[settings] = p.Key.Line
			d.Decode(p.Value, settings, variant.Name)
			return variant.Name, settings
		}
		known = append(known, variant.Name)
	}
	d.Problem(p.Key.Line, fmt.Sprintf("there is no %s called %q", noun, p.Key.Value), Suggest(p.Key.Value, known))
	return "", nil
}

func setDefaults(v reflect.Value) {
	if s, ok := v.Addr().Interface().(interface{ SetDefaults() }); ok {
		s.SetDefaults()
	}
}

// Tagged finds the field of a struct type that carries a tag with the given value.
func Tagged(t reflect.Type, tag, value string) (reflect.StructField, bool) {
	if t.Kind() == reflect.Struct {
		for _, f := range reflect.VisibleFields(t) {
			if f.Tag.Get(tag) == value {
				return f, true
			}
		}
	}
	return reflect.StructField{}, false
}
