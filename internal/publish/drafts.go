package publish

import (
	"fmt"

	"auricle/experiments"
	"auricle/experiments/examples"
	"auricle/internal/render"
)

// Drafts reads experiment files and named examples that are to be published together.
// Two different files with one ID would replace each other at every start, so they are refused.
func Drafts(paths, exampleNames []string) ([]render.Draft, error) {
	var drafts []render.Draft
	for _, path := range paths {
		draft, err := render.ReadDraft(path)
		if err != nil {
			return nil, err
		}
		drafts = append(drafts, draft)
	}
	for _, name := range exampleNames {
		source, err := examples.Source(name)
		if err != nil {
			return nil, err
		}
		drafts = append(drafts, render.Draft{Name: name + ".yaml", Source: source, Files: noFiles})
	}
	claimed := map[string]string{}
	for _, d := range drafts {
		if e, _ := experiments.Parse(d.Name, d.Source); e != nil {
			if other, taken := claimed[e.ID]; taken && other != d.Name {
				return nil, fmt.Errorf("%s and %s both have the id %q\n  fix: give one of them another id", other, d.Name, e.ID)
			}
			claimed[e.ID] = d.Name
		}
	}
	return drafts, nil
}

func noFiles(path string) ([]byte, error) { return nil, fmt.Errorf("an example cannot read %s", path) }
