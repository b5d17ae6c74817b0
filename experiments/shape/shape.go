// Package shape describes the experiment file's keys, from the tags and defaults that package
// decode reads. The JSON Schema, the key reference and the console's forms are all made from it.
package shape

import (
	"reflect"
	"slices"
	"strings"

	"auricle/experiments/decode"
)

// Type is how a value is written.
type Type string

// The types.
const (
	Text    Type = "text"
	Number  Type = "number"
	Integer Type = "integer"
	Boolean Type = "boolean"
	List    Type = "list"   // of Item
	Named   Type = "named"  // a map from the author's names to Item
	Object  Type = "object" // Fields
	Choice  Type = "choice" // "kind: settings", for one kind of the Family
	Source  Type = "source" // a file, a measurement or a generator, and any Fields
	Free    Type = "free"   // YAML that has a parser of its own
)

// The families of kinds.
const (
	Flow       = "flow"
	Chain      = "chain"
	Generators = "generator"
)

// Shape describes one value. Its JSON form is what the console builds its forms from.
type Shape struct {
	Key   string `json:"key,omitempty"`
	Label string `json:"label,omitempty"`
	Unit  string `json:"unit,omitempty"`
	Doc   string `json:"doc,omitempty"`
	Type  Type   `json:"type"`

	Default  any      `json:"default,omitempty"`
	Min      *float64 `json:"min,omitempty"`
	Max      *float64 `json:"max,omitempty"`
	Enum     []string `json:"enum,omitempty"`
	Required bool     `json:"required,omitempty"`
	// Short marks the field that a bare value sets.
	Short bool `json:"short,omitempty"`
	// Common settings come first in a form. Long ones are paragraphs of Markdown.
	Common bool `json:"common,omitempty"`
	Long   bool `json:"long,omitempty"`
	// Names is what a text, or each key of a Named, is the name of: a file, material, condition or loudspeaker.
	Names string `json:"names,omitempty"`
	// Group sorts a family's kinds into a menu.
	Group string `json:"group,omitempty"`

	Fields []*Shape `json:"fields,omitempty"`
	Item   *Shape   `json:"item,omitempty"`
	Family string   `json:"family,omitempty"`
}

// File describes the whole experiment file.
type File struct {
	Root *Shape `json:"root"`
	// Source has the keys of a source, apart from the generators.
	Source   *Shape              `json:"source"`
	Families map[string][]*Shape `json:"families"`
}

// Keys lists the keys that a value of a shape can have.
func (f *File) Keys(s *Shape) []*Shape {
	switch s.Type {
	case Choice:
		return f.Families[s.Family]
	case Source:
		return slices.Concat(f.Source.Fields, f.Families[Generators], s.Fields)
	default:
		return s.Fields
	}
}

// Reader makes shapes from Go values that hold their defaults.
type Reader struct {
	// Custom gives the types that have their own decoding.
	Custom map[reflect.Type]Type
	// Families names the family of each interface type.
	Families map[reflect.Type]string
}

// Read describes what a pointer points to.
func (r Reader) Read(defaults any) *Shape { return r.value(reflect.ValueOf(defaults).Elem(), "") }

// Kinds describes a family's kinds.
func (r Reader) Kinds(variants []decode.Variant, group func(decode.Variant) string) []*Shape {
	var kinds []*Shape
	for _, v := range variants {
		s := r.Read(v.New())
		s.Key, s.Doc, s.Label, s.Group = v.Name, v.Doc, kindLabel(v.Name), group(v)
		kinds = append(kinds, s)
	}
	return kinds
}

func (r Reader) value(v reflect.Value, tag reflect.StructTag) *Shape {
	if t, ok := r.Custom[v.Type()]; ok {
		return &Shape{Type: t}
	}
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			return r.value(v.Elem(), tag)
		}
		s := r.value(fresh(v.Type().Elem()), tag)
		s.Default = nil
		return s
	case reflect.Slice:
		s := &Shape{Type: List, Item: r.value(fresh(v.Type().Elem()), tag)}
		s.Item.Default = nil
		if _, keyed := decode.Tagged(v.Type().Elem(), "key", "true"); keyed {
			s.Type = Named
		} else if v.Len() > 0 {
			s.Default = v.Interface()
		}
		return s
	case reflect.Struct:
		return r.object(v)
	default:
		return scalar(v, tag)
	}
}

func fresh(t reflect.Type) reflect.Value {
	v := reflect.New(t)
	if s, ok := v.Interface().(interface{ SetDefaults() }); ok {
		s.SetDefaults()
	}
	return v.Elem()
}

func (r Reader) object(v reflect.Value) *Shape {
	if kind, ok := decode.Tagged(v.Type(), "variant", "value"); ok {
		return &Shape{Type: Choice, Family: r.Families[kind.Type]}
	}
	s := &Shape{Type: Object}
	if inline, ok := decode.Tagged(v.Type(), "inline", "true"); ok {
		s = r.value(v.FieldByIndex(inline.Index), inline.Tag)
	}
	fields := decode.Fields(v.Type())
	for _, f := range fields {
		field := r.value(v.FieldByIndex(f.Index), f.Tag)
		field.Key, field.Doc = f.Key, f.Tag.Get("doc")
		field.Required, field.Short = f.Tag.Get("required") == "true", f.Tag.Get("short") == "true"
		if field.Required {
			field.Default = nil
		}
		field.present(len(fields))
		s.Fields = append(s.Fields, field)
	}
	return s
}

func scalar(v reflect.Value, tag reflect.StructTag) *Shape {
	s := &Shape{Type: Integer, Default: v.Interface()}
	switch {
	case v.Kind() == reflect.String:
		s.Type, s.Default = Text, v.String()
		if enum := tag.Get("enum"); enum != "" {
			s.Enum = strings.Split(enum, ",")
		}
		if v.String() == "" {
			s.Default = nil
		}
		return s
	case v.Kind() == reflect.Bool:
		s.Type = Boolean
		return s
	case v.CanFloat():
		s.Type = Number
	}
	if low, ok := decode.Bound(tag, "min"); ok {
		s.Min = &low
		if low > 0 && v.IsZero() {
			s.Default = nil // a zero that cannot be written stands for "not given"
		}
	}
	if high, ok := decode.Bound(tag, "max"); ok {
		s.Max = &high
	}
	return s
}
