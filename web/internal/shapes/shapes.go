// Package shapes describes in JSON Schema what encoding/json makes of Go types, for the OpenAPI document.
package shapes

import (
	"cmp"
	"encoding"
	"encoding/json"
	"path"
	"reflect"
	"strings"
	"time"
)

type schema = map[string]any

// Set holds the schemas of named structs, which go under components/schemas.
type Set map[string]schema

// Response describes a value that the server writes, where a field is present unless its tag says otherwise.
func (s Set) Response(value any) map[string]any { return describer{s, false}.of(reflect.TypeOf(value)) }

// Request describes a value that the server reads, where any field can be left out.
func (s Set) Request(value any) map[string]any { return describer{s, true}.of(reflect.TypeOf(value)) }

type describer struct {
	set     Set
	request bool
}

func (d describer) of(t reflect.Type) schema {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return schema{"anyOf": []schema{d.of(t.Elem()), {"type": "null"}}}
	case t == reflect.TypeFor[time.Time]():
		return schema{"type": "string", "format": "date-time"}
	case kind == reflect.Interface || t.Implements(reflect.TypeFor[json.Marshaler]()):
		return schema{}
	case kind == reflect.String || t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return schema{"type": "string"}
	case kind == reflect.Bool:
		return schema{"type": "boolean"}
	case kind == reflect.Float32 || kind == reflect.Float64:
		return schema{"type": "number"}
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		return schema{"type": "string", "contentEncoding": "base64"}
	case kind == reflect.Slice || kind == reflect.Array:
		return schema{"type": "array", "items": d.of(t.Elem())}
	case kind == reflect.Map:
		return schema{"type": "object", "additionalProperties": d.of(t.Elem())}
	case kind == reflect.Struct && t.Name() == "":
		return d.object(t)
	case kind == reflect.Struct:
		return d.reference(t)
	default:
		return schema{"type": "integer"}
	}
}

func (d describer) reference(t reflect.Type) schema {
	capital := func(s string) string { return strings.ToUpper(s[:1]) + s[1:] }
	name := capital(path.Base(t.PkgPath())) + capital(t.Name())
	if d.request {
		name += "Input"
	}
	if d.set[name] == nil {
		d.set[name] = schema{} // a type may hold itself
		d.set[name] = d.object(t)
	}
	return schema{"$ref": "#/components/schemas/" + name}
}

func (d describer) object(t reflect.Type) schema {
	properties := schema{}
	object := schema{"type": "object", "properties": properties}
	var required []string
	for _, f := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		if f.Anonymous || !f.IsExported() || name == "-" {
			continue // VisibleFields also lists an embedded struct's own fields
		}
		name = cmp.Or(name, f.Name)
		properties[name] = d.field(f, options)
		if !d.request && !strings.Contains(options, "omit") {
			required = append(required, name)
			object["required"] = required
		}
	}
	return object
}

func (d describer) field(f reflect.StructField, options string) schema {
	field := d.of(f.Type)
	if strings.Contains(options, "string") {
		field = schema{"type": "string"}
	}
	if doc := f.Tag.Get("doc"); doc != "" {
		field["description"] = doc
	}
	if values := f.Tag.Get("enum"); values != "" && d.request {
		field["enum"] = strings.Split(values, ",")
	} else if values != "" {
		field["examples"] = strings.Split(values, ",") // a later release may answer with more
	}
	return field
}
