package shape

import (
	"fmt"
	"slices"
	"strings"
)

const referenceIntroduction = `# The experiment file's keys

<!-- Made by "go generate ./experiments" from the tags that the decoder reads. Do not edit. -->

An experiment file is YAML. Every key is optional unless it is marked as required.

- A key marked *short* can be given as a bare value: ~gain: -6~ means ~gain: {db: -6}~.
- A step with no settings can be given by its name: ~- huggins~.
- One value can stand for a list of one: ~anchors: low~.
- ~NAME~ stands for a name of your choice, and ~[]~ for each item of a list.

For completion and checks as you type, save the JSON Schema with ~auricle schema > auricle.schema.json~. Editors that use the YAML language server find it by this first line:

~~~yaml
# yaml-language-server: $schema=auricle.schema.json
~~~

Contents: [top level](#top-level), [flow steps](#flow-steps), [chain steps](#chain-steps), [sources](#sources), [generators](#generators).
`

// Reference returns the manual of all keys, as Markdown.
func (f *File) Reference() string {
	var b strings.Builder
	b.WriteString(strings.ReplaceAll(referenceIntroduction, "~", "`"))
	b.WriteString("\n## Top level\n")
	table(&b, f.Root.Fields)

	shared := sharedByMethods(f.Families[Flow])
	b.WriteString("\n## Flow steps\n")
	index(&b, f.Families[Flow])
	b.WriteString("\n### Settings of every method\n")
	table(&b, shared)
	for _, kind := range f.Families[Flow] {
		if kind.Group == Methods {
			method(&b, kind, shared)
		} else {
			section(&b, kind)
		}
	}
	b.WriteString("\n## Chain steps\n")
	index(&b, f.Families[Chain])
	for _, kind := range f.Families[Chain] {
		section(&b, kind)
	}
	b.WriteString("\n## Sources\n\nA material or a response is one of three things: a file, the subject's own measurement, or a [generator](#generators), as in `{noise: {seconds: 5}}`. A bare value is a generator's name or else a file.\n")
	table(&b, f.Source.Fields)
	b.WriteString("\n## Generators\n")
	index(&b, f.Families[Generators])
	for _, kind := range f.Families[Generators] {
		section(&b, kind)
	}
	return b.String()
}

// Methods is the group of the flow's steps that give ratings.
const Methods = "Test methods"

func index(b *strings.Builder, kinds []*Shape) {
	var links []string
	for _, kind := range kinds {
		links = append(links, fmt.Sprintf("[`%s`](#%[1]s)", kind.Key))
	}
	fmt.Fprintf(b, "\n%s\n", strings.Join(links, ", "))
}

func section(b *strings.Builder, kind *Shape) {
	fmt.Fprintf(b, "\n### %s\n\n%s\n", kind.Key, kind.Doc)
	if kind.Type != Object {
		fmt.Fprintf(b, "\nIt is given %s.\n", values(kind))
	}
	table(b, kind.Fields)
}

func field(fields []*Shape, key string) *Shape {
	if i := slices.IndexFunc(fields, func(s *Shape) bool { return s.Key == key }); i >= 0 {
		return fields[i]
	}
	return nil
}

// sharedByMethods lists the fields that all methods have, with the first method's defaults.
func sharedByMethods(kinds []*Shape) []*Shape {
	return slices.DeleteFunc(slices.Clone(kinds[0].Fields), func(s *Shape) bool {
		return slices.ContainsFunc(kinds, func(kind *Shape) bool { return kind.Group == Methods && field(kind.Fields, s.Key) == nil })
	})
}

func method(b *strings.Builder, kind *Shape, shared []*Shape) {
	own := *kind
	own.Fields = nil
	var differing []string
	for _, s := range kind.Fields {
		if usual := field(shared, s.Key); usual == nil {
			own.Fields = append(own.Fields, s)
		} else if fmt.Sprint(usual.Default) != fmt.Sprint(s.Default) {
			differing = append(differing, fmt.Sprintf("`%s: %v`", s.Key, s.Default))
		}
	}
	section(b, &own)
	b.WriteString("\nIt also has the [settings of every method](#settings-of-every-method)")
	if differing != nil {
		b.WriteString(", with these defaults: " + strings.Join(differing, ", "))
	}
	b.WriteString(".\n")
}

func table(b *strings.Builder, fields []*Shape) {
	if len(fields) > 0 {
		b.WriteString("\n| Key | Value | Default | Meaning |\n| --- | --- | --- | --- |\n")
		rows(b, "", fields)
	}
}

func rows(b *strings.Builder, prefix string, fields []*Shape) {
	for _, s := range fields {
		key, short, fallback := prefix+s.Key, "", ""
		if s.Short {
			short = " (short)"
		}
		if s.Required {
			fallback = "required"
		} else if s.Default != nil {
			fallback = fmt.Sprintf("`%v`", s.Default)
		}
		fmt.Fprintf(b, "| `%s`%s | %s | %s | %s |\n", key, short, values(s), fallback, strings.ReplaceAll(s.Doc, "|", `\|`))
		for ; s.Item != nil; s = s.Item {
			key += map[Type]string{List: "[]", Named: ".NAME"}[s.Type]
		}
		rows(b, key+".", s.Fields)
	}
}

func values(s *Shape) string {
	switch {
	case s.Enum != nil:
		return "`" + strings.Join(s.Enum, "`, `") + "`"
	case s.Type == List:
		return "list of: " + values(s.Item)
	case s.Type == Named:
		return "by name: " + values(s.Item)
	case s.Type == Choice:
		return fmt.Sprintf("[%s step](#%[1]s-steps)", s.Family)
	}
	words := map[Type]string{
		Text: "text", Number: "number", Integer: "whole number", Boolean: "`true` or `false`",
		Object: "the keys below", Source: "[source](#sources)", Free: "list",
	}[s.Type]
	switch {
	case s.Min != nil && s.Max != nil:
		words += fmt.Sprintf(", %g to %g", *s.Min, *s.Max)
	case s.Min != nil:
		words += fmt.Sprintf(", %g or more", *s.Min)
	case s.Max != nil:
		words += fmt.Sprintf(", %g or less", *s.Max)
	}
	return words
}
