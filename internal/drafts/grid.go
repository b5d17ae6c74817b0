package drafts

import (
	"context"
	"slices"
	"strings"

	"auricle/experiments"
	"auricle/experiments/shape"
	"auricle/experiments/trial"
	"auricle/internal/edit"
	"auricle/internal/fault"
	"auricle/internal/library"
	"auricle/internal/store"
)

// gridChanges attaches a grid's files to a revision, and returns the changes that name them.
// In a grid without references, a new material is its first file.
func (s Service) gridChanges(ctx context.Context, user int64, g library.Grid, r store.Revision) (changes []edit.Change, err error) {
	if err := checkGrid(g); err != nil {
		return nil, err
	}
	values := valuesOf(r.Source)
	if values == nil {
		return nil, fault.New(fault.Invalid, "the experiment file is not valid YAML\n  fix: correct its text first")
	}
	if err := checkReferences(g, values); err != nil {
		return nil, err
	}
	var rates []int
	originals := map[string]string{}
	for c, condition := range g.Conditions {
		for m, material := range g.Materials {
			if g.Files[m][c] == 0 {
				continue
			}
			f, err := s.db().LibraryFile(ctx, user, g.Files[m][c])
			if err != nil {
				return nil, err
			}
			r.Files[f.Name], rates = f.SHA256, append(rates, f.Facts.SampleRate)
			if condition == trial.Reference || originals[material] == "" && values.At("materials", material).Key == "" {
				originals[material] = f.Name
			}
			if condition != trial.Reference {
				changes = append(changes, edit.Set(f.Name, "conditions", condition, "files", material))
			}
		}
	}
	for _, material := range g.Materials {
		if name, ok := originals[material]; ok {
			changes = append(changes, edit.Set(name, "materials", material))
		}
	}
	if len(rates) > 0 && slices.Min(rates) != slices.Max(rates) && values.At("sample_rate").Text == "" {
		changes = append(changes, edit.Set(slices.Max(rates), "sample_rate"))
	}
	return changes, nil
}

func checkGrid(g library.Grid) error {
	if len(g.Files) != len(g.Materials) || slices.ContainsFunc(g.Files, func(row []int64) bool { return len(row) != len(g.Conditions) }) {
		return fault.New(fault.Invalid, "the grid needs a row for each material, with a file or 0 for each condition")
	}
	for _, names := range [][]string{g.Materials, g.Conditions} {
		for i, name := range names {
			if name == "" || name != strings.TrimSpace(name) || slices.Contains(names[:i], name) {
				return fault.New(fault.Invalid, "the grid has the name %q, which is empty or taken\n  fix: give each row and each column its own name", name)
			}
		}
	}
	return nil
}

// checkReferences keeps a processed file from passing for the original of a new material.
func checkReferences(g library.Grid, values *edit.Value) error {
	column := slices.Index(g.Conditions, trial.Reference)
	for m, material := range g.Materials {
		if column >= 0 && g.Files[m][column] == 0 && slices.Max(g.Files[m]) != 0 && values.At("materials", material).Key == "" {
			return fault.New(fault.Invalid, "the material %q has no file under reference\n  fix: choose its original, or leave out that row or that column", material)
		}
	}
	return nil
}

// firstStep returns a method with the settings that suit a grid: MUSHRA gets the anchors that
// the grid lacks, and without a reference the first condition stands in where one is needed.
func firstStep(method string, g library.Grid) (edit.Change, error) {
	kinds := experiments.Shape().Families[shape.Flow]
	i := slices.IndexFunc(kinds, func(k *shape.Shape) bool { return k.Key == method && k.Group == shape.Methods })
	if i < 0 {
		return edit.Change{}, fault.New(fault.Invalid, "there is no method called %q\n  fix: use one such as mushra, abx or pairwise", method)
	}
	settings := map[string]any{}
	for _, field := range kinds[i].Fields {
		switch {
		case field.Key == "reference" && field.Default != nil && len(g.Conditions) > 0 && !slices.Contains(g.Conditions, trial.Reference):
			settings[field.Key] = g.Conditions[0]
		case field.Key == "anchors":
			settings[field.Key] = slices.DeleteFunc(slices.Clone(field.Item.Enum), func(anchor string) bool {
				return slices.Contains(g.Conditions, trial.Stimulus{Anchor: anchor}.RatedAs())
			})
		}
	}
	return edit.Change{Op: "add", Path: []string{"flow"}, Value: map[string]any{method: settings}}, nil
}
