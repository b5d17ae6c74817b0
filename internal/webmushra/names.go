package webmushra

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"auricle/experiments/trial"
)

const referenceName = trial.Reference

// names is a set of names in lower case, since they become file names on any system.
type names map[string]bool

// claim takes a name, numbered if it is not free.
func (taken names) claim(name string) string {
	claimed := name
	for n := 2; taken[strings.ToLower(claimed)]; n++ {
		claimed = fmt.Sprintf("%s_%d", name, n)
	}
	taken[strings.ToLower(claimed)] = true
	return claimed
}

// fileName changes no more of a name than a file system needs.
func fileName(name, fallback string) string {
	const maxNameBytes = 180
	name = strings.TrimSpace(strings.Map(func(r rune) rune {
		if r == '/' || r == '\\' || unicode.IsControl(r) {
			return '_'
		}
		return r
	}, strings.ToValidUTF8(name[:min(len(name), maxNameBytes)], "")))
	if strings.Trim(name, ". ") == "" {
		return fallback
	}
	return name
}

// materialName names a page's audio after the page.
func (im *importer) materialName(page *node) string {
	id, kind := page.get("id"), page.get("type").string()
	name := im.materialNames.claim(fileName(cmp.Or(id.string(), plainText(page.get("name").string())), kind))
	if id.string() != "" && name != id.string() {
		im.note(id.line, fmt.Sprintf("page %q is called %q, since each page needs its own id, and one that can name a file", id.string(), name),
			"use the new name when you compare with earlier results")
	}
	return name
}

// conditionName keeps a condition's name unless it cannot be had. Added lists the sounds that the page adds by itself.
func (im *importer) conditionName(stimulus *node, added names) string {
	wanted, why := stimulus.key, "it must be able to name a file, and differ from the others by more than capitals"
	if added[strings.ToLower(wanted)] {
		wanted, why = wanted+"_listed", "the page adds a sound of that name by itself"
	} else if wanted == referenceName {
		return referenceName
	}
	// The key tells a renamed condition from one that has the new name by right.
	key := wanted + "\x00" + stimulus.key
	if im.conditionOf[key] == "" {
		im.conditionOf[key] = im.conditionNames.claim(fileName(wanted, "condition"))
	}
	name := im.conditionOf[key]
	if name != stimulus.key {
		im.note(stimulus.line, fmt.Sprintf("condition %q is called %q, since %s", stimulus.key, name, why), "use the new name when you compare with earlier results")
	}
	return name
}
