package shape

import (
	"encoding/json"
	"slices"
)

type schema = map[string]any

func ref(name string) schema { return schema{"$ref": "#/definitions/" + name} }

func except(s schema, types ...string) schema {
	return schema{"allOf": []any{s}, "not": schema{"type": types}}
}

// Schema returns a JSON Schema (draft 7, which editors know best). It wants each key in its
// documented spelling, and cannot see whether names and files exist.
func (f *File) Schema() ([]byte, error) {
	definitions := schema{"source": f.source(&Shape{Type: Source})}
	for family, kinds := range f.Families {
		for _, kind := range kinds {
			definitions[family+"."+kind.Key] = f.described(kind)
		}
		if family != Generators {
			definitions[family] = schema{"anyOf": []any{
				schema{"type": "object", "properties": f.kinds(family), "additionalProperties": false, "minProperties": 1, "maxProperties": 1},
				schema{"enum": bare(kinds)},
			}}
		}
	}
	root := f.object(f.Root.Fields)
	root["$schema"], root["title"], root["definitions"] = "http://json-schema.org/draft-07/schema#", "Auricle experiment file", definitions
	data, err := json.MarshalIndent(root, "", " ")
	return append(data, '\n'), err
}

func (f *File) kinds(family string) schema {
	properties := schema{}
	for _, kind := range f.Families[family] {
		properties[kind.Key] = ref(family + "." + kind.Key)
	}
	return properties
}

// bare lists the kinds that can be written without settings.
func bare(kinds []*Shape) (names []string) {
	for _, kind := range kinds {
		if required(kind.Fields) == nil {
			names = append(names, kind.Key)
		}
	}
	return names
}

func required(fields []*Shape) (keys []string) {
	for _, field := range fields {
		if field.Required {
			keys = append(keys, field.Key)
		}
	}
	return keys
}

func (f *File) described(s *Shape) schema {
	out := f.schema(s)
	out["title"], out["description"] = s.Label, s.Doc
	if s.Required {
		out["not"] = schema{"type": "null"}
	}
	if s.Default != nil {
		out["default"] = s.Default
	}
	return out
}

func (f *File) schema(s *Shape) schema {
	switch s.Type {
	case List:
		item := f.schema(s.Item)
		return schema{"anyOf": []any{schema{"type": []string{"array", "null"}, "items": item}, except(item, "array")}}
	case Named:
		return schema{"type": []string{"object", "array", "null"}, "additionalProperties": f.schema(s.Item), "items": scalarSchema(&Shape{Type: Text})}
	case Object:
		return f.withShortForm(s)
	case Choice:
		return schema{"allOf": []any{ref(s.Family)}}
	case Source:
		if s.Fields != nil {
			return f.source(s)
		}
		return schema{"anyOf": []any{ref("source"), schema{"type": "null"}}}
	case Free:
		return schema{"type": []string{"array", "object", "null"}}
	default:
		return scalarSchema(s)
	}
}

func (f *File) object(fields []*Shape) schema {
	properties := schema{}
	for _, field := range fields {
		properties[field.Key] = f.described(field)
	}
	out := schema{"type": "object", "properties": properties, "additionalProperties": false}
	if keys := required(fields); keys != nil {
		out["required"] = keys
	}
	return out
}

func (f *File) withShortForm(s *Shape) schema {
	out := f.object(s.Fields)
	if out["required"] == nil {
		out["type"] = []string{"object", "null"}
	}
	if i := slices.IndexFunc(s.Fields, func(field *Shape) bool { return field.Short }); i >= 0 {
		return schema{"anyOf": []any{out, except(f.schema(s.Fields[i]), "object", "null")}}
	}
	return out
}

// source takes a path or a generator's name, or a map with exactly one origin.
func (f *File) source(s *Shape) schema {
	out := f.object(slices.Concat(f.Source.Fields, s.Fields))
	origins := []any{schema{"required": []string{"file"}}, schema{"required": []string{"subject"}}}
	for _, kind := range f.Families[Generators] {
		out["properties"].(schema)[kind.Key] = ref(Generators + "." + kind.Key)
		origins = append(origins, schema{"required": []string{kind.Key}})
	}
	out["oneOf"] = origins
	return schema{"anyOf": []any{out, schema{"type": "string", "minLength": 1, "examples": bare(f.Families[Generators])}}}
}

func scalarSchema(s *Shape) schema {
	out := schema{"type": []string{string(s.Type), "null"}}
	if s.Type == Text {
		out["type"] = []string{"string", "number", "boolean", "null"} // a condition may be called 64
	}
	if s.Enum != nil {
		values := []any{}
		for _, value := range s.Enum {
			values = append(values, value)
		}
		out = schema{"enum": append(values, nil)}
	}
	if s.Min != nil {
		out["minimum"] = *s.Min
	}
	if s.Max != nil {
		out["maximum"] = *s.Max
	}
	return out
}
