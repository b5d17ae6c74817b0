package decode

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Field is one key of a struct.
type Field struct {
	Key string
	reflect.StructField
}

// Fields lists a struct type's keys, those of embedded structs included.
func Fields(t reflect.Type) []Field {
	var fields []Field
	for _, f := range reflect.VisibleFields(t) {
		key, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if f.IsExported() && key != "" && key != "-" {
			fields = append(fields, Field{key, f})
		}
	}
	return fields
}

func (d *Decoder) object(n *yaml.Node, v reflect.Value, name string) {
	fields := Fields(v.Type())
	inline, hasInline := Tagged(v.Type(), "inline", "true")
	short := slices.IndexFunc(fields, func(f Field) bool { return f.Tag.Get("short") == "true" })
	pairs := d.Pairs(n)
	if hasInline && (n.Kind != yaml.MappingNode || len(fields) == 0) {
		d.value(n, v.FieldByIndex(inline.Index), name, inline.Tag)
		return
	}
	if n.Kind != yaml.MappingNode && !IsNull(n) {
		if short < 0 {
			d.Problem(n.Line, fmt.Sprintf("%s needs settings, not %s", name, describe(n)),
				`write "key: value" pairs, with these keys: `+strings.Join(keys(fields), ", "))
			return
		}
		pairs = []Pair{{&yaml.Node{Value: fields[short].Key, Line: n.Line}, n}}
	}

	given := map[string]bool{}
	rest := &yaml.Node{Kind: yaml.MappingNode, Line: n.Line}
	for _, p := range pairs {
		i := slices.IndexFunc(fields, func(f Field) bool { return SameKey(f.Key, p.Key.Value) })
		switch {
		case i >= 0 && given[fields[i].Key]:
			d.Problem(p.Key.Line, fields[i].Key+" is given twice", "keep one of them")
		case i >= 0:
			given[fields[i].Key] = !IsNull(Resolve(p.Value))
			field := v.FieldByIndex(fields[i].Index)
			d.lines[field.Addr().Interface()] = p.Key.Line
			d.value(p.Value, field, fields[i].Key, fields[i].Tag)
		case hasInline:
			rest.Content = append(rest.Content, p.Key, p.Value)
		default:
			d.Problem(p.Key.Line, fmt.Sprintf("%s has no key %q", name, p.Key.Value), unknownKeyFix(n, p, keys(fields)))
		}
	}
	if hasInline {
		d.value(rest, v.FieldByIndex(inline.Index), name, inline.Tag)
	}
	for _, f := range fields {
		if f.Tag.Get("required") == "true" && !given[f.Key] {
			d.Problem(n.Line, fmt.Sprintf("%s needs %s", name, f.Key), fmt.Sprintf("add %q. %s", f.Key+": ...", f.Tag.Get("doc")))
		}
	}
}

func unknownKeyFix(parent *yaml.Node, p Pair, known []string) string {
	if parent.Style&yaml.FlowStyle != 0 && IsNull(p.Value) {
		// Between braces a comma ends a value, so "{db: -6,5}" has a key called 5.
		return "put text with a comma in quotes, write decimals with a point, and leave a space after each colon"
	}
	return Suggest(p.Key.Value, known)
}

func keys(fields []Field) []string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.Key
	}
	return names
}

// SameKey forgives capitals, and spaces or hyphens in place of underscores.
func SameKey(key, typed string) bool {
	return strings.EqualFold(key, keySpelling.Replace(strings.TrimSpace(typed)))
}

var keySpelling = strings.NewReplacer("-", "_", " ", "_")
