package e2e

import (
	"encoding/json"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"auricle/internal/testkit"
)

// promises lists what a program may rely on, one thing to a line. A release keeps its list, and a
// later one may only add lines.
func promises(t *testing.T) []string {
	lines := slices.Concat(commandPromises(t, "auricle"), commandPromises(t, "auricle-agent"), goPromises(t))
	var keys any
	var api struct {
		Paths      any
		Components struct{ Schemas object }
	}
	must(t, json.Unmarshal([]byte(auricle(t, "schema")), &keys))
	must(t, json.Unmarshal([]byte(kept(t, testkit.Root(t), "docs", "openapi.json")), &api))
	lines = slices.Concat(lines, schemaPromises("key ", keys, nil), schemaPromises("api ", object{"paths": api.Paths}, api.Components.Schemas))
	slices.Sort(lines)
	return slices.Compact(lines)
}

var (
	subcommandLine = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*) `)
	flagLine       = regexp.MustCompile(`(?m)^  (?:-\w, |    )(--[a-z0-9-]+)`)
)

// commandPromises reads a command's help, and that of the commands under it.
func commandPromises(t *testing.T, words ...string) []string {
	help, err := exec.Command(binary(t, words[0]), append(slices.Clone(words[1:]), "--help")...).Output()
	must(t, err)
	name := "command " + strings.Join(words, " ")
	lines := []string{name}
	for section := range strings.SplitSeq(string(help), "\n\n") {
		switch heading, _, _ := strings.Cut(section, "\n"); heading {
		case "Flags:", "Global Flags:":
			for _, flag := range flagLine.FindAllStringSubmatch(section, -1) {
				lines = append(lines, name+" "+flag[1])
			}
		case "Available Commands:":
			for _, sub := range subcommandLine.FindAllStringSubmatch(section, -1) {
				if sub[1] != "help" && sub[1] != "completion" {
					lines = append(lines, commandPromises(t, append(slices.Clone(words), sub[1])...)...)
				}
			}
		}
	}
	return lines
}

// schemaPromises lists the routes, fields, choices and defaults in a JSON Schema or OpenAPI document.
// The named schemas are written out where they are used, since no program sees their names.
func schemaPromises(path string, node any, named object) (lines []string) {
	list, _ := node.([]any)
	for _, item := range list {
		lines = append(lines, schemaPromises(path, item, named)...)
	}
	fields, _ := node.(object)
	for keyword, value := range fields {
		switch keyword {
		case "properties", "definitions", "paths":
			for name, child := range value.(object) {
				lines = append(append(lines, path+name), schemaPromises(path+name+" ", child, named)...)
			}
		case "get", "put", "post", "patch", "delete", "requestBody":
			lines = append(append(lines, path+keyword), schemaPromises(path+keyword+" ", value, named)...)
		case "$ref":
			name, others := strings.TrimPrefix(value.(string), "#/components/schemas/"), maps.Clone(named)
			delete(others, name) // a schema may hold itself
			lines = append(lines, schemaPromises(path, named[name], others)...)
		case "parameters":
			for _, parameter := range value.([]any) {
				lines = append(lines, fmt.Sprint(path, "parameter ", parameter.(object)["name"]))
			}
		case "enum":
			for _, choice := range value.([]any) {
				if choice != nil {
					lines = append(lines, fmt.Sprint(path, "may be ", choice))
				}
			}
		case "default":
			if !strings.HasPrefix(path, "api ") { // there it names a response
				lines = append(lines, fmt.Sprint(path, "is by default ", value))
			}
		default:
			lines = append(lines, schemaPromises(path, value, named)...)
		}
	}
	return lines
}

// goPromises lists the names and types that the offered Go packages export.
func goPromises(t *testing.T) (lines []string) {
	listing, err := exec.Command("go", "list", "-export", "-f", "{{.ImportPath}}\t{{.Export}}", "auricle/stimuli/...", "auricle/analysis/stats").Output()
	must(t, err)
	for line := range strings.Lines(string(listing)) {
		path, compiled, _ := strings.Cut(strings.TrimSpace(line), "\t")
		if strings.Contains(path, "/internal/") || compiled == "" {
			continue
		}
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", func(string) (io.ReadCloser, error) { return os.Open(compiled) }).Import(path)
		must(t, err)
		for _, name := range pkg.Scope().Names() {
			lines = append(lines, objectPromises("go "+path+" ", pkg.Scope().Lookup(name))...)
		}
	}
	return lines
}

func objectPromises(prefix string, o types.Object) []string {
	if !o.Exported() {
		return nil
	}
	prefix += o.Name()
	if _, ok := o.(*types.TypeName); !ok {
		return []string{prefix + " " + typeText(o.Type())}
	}
	lines := []string{prefix + " " + typeText(o.Type().Underlying())}
	if fields, ok := o.Type().Underlying().(*types.Struct); ok {
		lines[0] = prefix + " struct" // it may gain fields
		for field := range fields.Fields() {
			lines = append(lines, objectPromises(prefix+".", field)...)
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(o.Type())).Methods() {
		lines = append(lines, objectPromises(prefix+".", method.Obj())...)
	}
	return lines
}

// typeText leaves out the names of a function's parameters, on which no caller relies.
func typeText(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple) string {
		var each []string
		for v := range tuple.Variables() {
			each = append(each, typeText(v.Type()))
		}
		return strings.Join(each, ", ")
	}
	return fmt.Sprintf("func(%s%s) (%s)", list(signature.Params()), map[bool]string{true: "..."}[signature.Variadic()], list(signature.Results()))
}

func TestEveryReleasesPromisesAreKept(t *testing.T) {
	t.Parallel()
	now := promises(t)
	if *keepFixtures {
		testkit.WriteFile(t, thisRelease, "promises.txt", []byte(strings.Join(now, "\n")+"\n"))
	}
	for _, dir := range releases(t) {
		for line := range strings.Lines(kept(t, dir, "promises.txt")) {
			if _, found := slices.BinarySearch(now, strings.TrimSuffix(line, "\n")); !found {
				t.Errorf("%s had, and this release lacks: %s", filepath.Base(dir), line)
			}
		}
	}
}
