// Package examples embeds experiments that need no audio files: all of their sound is synthesised or modelled.
package examples

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Demo names the studies that "serve --demo" publishes, the main one first.
var Demo = []string{"headphone-eq", "real-or-virtual", "tagging"}

// Lab names the studies that measure each subject on a rig.
var Lab = []string{"lab-headphone-eq", "lab-real-or-virtual"}

// Names lists all examples.
func Names() []string {
	names, _ := fs.Glob(files, "*.yaml")
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".yaml")
	}
	return names
}

// Source returns an example's file. Its name may be spelt as its method's step is.
func Source(typed string) ([]byte, error) {
	name := strings.ReplaceAll(strings.ToLower(typed), "_", "-")
	if !slices.Contains(Names(), name) {
		return nil, fmt.Errorf("there is no example called %q\n  fix: use one of: %s", typed, strings.Join(Names(), ", "))
	}
	return files.ReadFile(name + ".yaml")
}
