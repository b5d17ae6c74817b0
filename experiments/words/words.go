// Package words holds the text of the subject's pages, one file for each language.
package words

import (
	"embed"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"auricle/experiments/trial"
)

//go:embed *.yaml
var files embed.FS

var parsed sync.Map // by language

// load returns nothing for a language that has no file. The map is the caller's own.
func load(language string) map[string]string {
	if text, ok := parsed.Load(language); ok {
		return maps.Clone(text.(map[string]string))
	}
	var text map[string]string
	data, _ := files.ReadFile(language + ".yaml")
	if err := yaml.Unmarshal(data, &text); err != nil {
		panic(fmt.Errorf("embedded words for %q: %w", language, err))
	}
	if text != nil {
		parsed.Store(language, maps.Clone(text))
	}
	return text
}

// Keys lists the keys that an experiment can override.
var Keys = sync.OnceValue(func() []string { return slices.Sorted(maps.Keys(load("en"))) })

// For returns the words of a language, with overrides applied. English stands in for any that it lacks.
func For(language string, overrides map[string]string) trial.Words {
	text := load("en")
	maps.Copy(text, load(language))
	maps.Copy(text, overrides)
	return func(key string, args ...any) string {
		phrase, ok := text[key]
		if !ok {
			panic(fmt.Sprintf("no %s words for key %q", language, key))
		}
		for pair := range slices.Chunk(args, 2) {
			phrase = strings.ReplaceAll(phrase, fmt.Sprintf("{%s}", pair[0]), fmt.Sprint(pair[1]))
		}
		return phrase
	}
}
