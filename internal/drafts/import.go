package drafts

import (
	"context"
	"io"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"auricle/analysis/textfile"
	"auricle/internal/edit"
	"auricle/internal/fault"
	"auricle/internal/library"
	"auricle/internal/store"
	"auricle/internal/webmushra"
)

// Imported is what became of a zip.
type Imported struct {
	Experiment *store.Experiment `json:"experiment" doc:"Null if the zip holds several studies and none was chosen."`
	Studies    []string          `json:"studies" doc:"The experiment files and webMUSHRA configs in the zip."`
	Notes      []Finding         `json:"notes" doc:"What was changed or could not be carried over, by line of the original."`
}

// Import makes a new experiment from an archive or from a zipped webMUSHRA study. Study is the
// path of the one to take, where the zip has several.
func (s Service) Import(ctx context.Context, user store.User, body io.Reader, study string) (result Imported, err error) {
	z, err := library.OpenZip("the upload", body)
	if err != nil {
		return result, err
	}
	defer z.Close()
	configs, err := webmushra.Find(z)
	if err != nil {
		return result, invalid(err)
	}
	result.Studies, result.Notes = experimentFiles(z), []Finding{}
	for _, config := range configs {
		result.Studies = append(result.Studies, config.Path)
	}
	switch {
	case len(result.Studies) == 0:
		return result, fault.New(fault.Invalid, "the zip holds no experiment file and no webMUSHRA config\n  fix: if it is only audio, start from your audio instead")
	case len(result.Studies) == 1:
		study = result.Studies[0]
	case !slices.Contains(result.Studies, study):
		return result, nil
	}
	var u unpacked
	if i := slices.IndexFunc(configs, func(c webmushra.Config) bool { return c.Path == study }); i >= 0 {
		u, err = fromWebMUSHRA(z, configs[i])
	} else {
		u, err = fromArchive(z, study)
	}
	if err != nil {
		return result, invalid(err)
	}
	r := store.Revision{Source: u.source, Files: map[string]string{}}
	for name, entry := range u.entries {
		f, err := s.Library().Add(ctx, user.ID, entry, z.Reader(entry))
		if err != nil {
			return result, err
		}
		r.Files[name] = f.SHA256
	}
	e, err := s.found(ctx, user, "", r)
	result.Experiment, result.Notes = &e, findings(nil, warning, u.notes)
	return result, err
}

// unpacked is a study in a zip.
type unpacked struct {
	source string
	// entries gives the zip's entry for each path that the source names.
	entries map[string]string
	notes   textfile.Problems
}

func readText(z *library.Zip, name string) (string, error) {
	if info, err := fs.Stat(z, name); err == nil && info.Size() > maxSourceBytes {
		return "", fault.New(fault.Invalid, "%s is larger than 1 MB", name)
	}
	data, err := z.Reader(name)()
	if err != nil {
		return "", err
	}
	text, _, err := textfile.Decode(data)
	return text, err
}

func experimentFiles(z *library.Zip) []string {
	return slices.DeleteFunc(slices.Clone(z.Names), func(name string) bool {
		if ext := strings.ToLower(path.Ext(name)); ext != ".yaml" && ext != ".yml" {
			return true
		}
		text, _ := readText(z, name)
		return !experimentKey.MatchString(text)
	})
}

// experimentKey also finds an experiment file that is broken, so that its mistake can be named.
var experimentKey = regexp.MustCompile(`(?m)^["{]*(flow|materials)"?\s*:`)

func fromArchive(z *library.Zip, name string) (u unpacked, err error) {
	if u.source, err = readText(z, name); err != nil {
		return u, err
	}
	d, err := edit.Parse(name, u.source)
	if err != nil {
		return u, err
	}
	present := map[string]string{}
	for _, entry := range z.Names {
		present[entry] = entry
	}
	u.entries = map[string]string{}
	for _, f := range d.Values().Files() {
		for _, named := range f.Names {
			if entry, ok := lookup(present, path.Join(path.Dir(name), named)); ok {
				u.entries[named] = entry
			}
		}
	}
	if d.Values().At("id").Text == "" {
		u.source, err = edit.Apply(name, u.source, edit.Set(strings.TrimSuffix(path.Base(name), path.Ext(name)), "id"))
	}
	return u, err
}

func fromWebMUSHRA(z *library.Zip, config webmushra.Config) (u unpacked, err error) {
	data, err := z.Reader(config.Path)()
	if err != nil {
		return u, err
	}
	root, err := fs.Sub(z, config.Root)
	if err != nil {
		return u, err
	}
	study, err := webmushra.Import(config.Path, data, root)
	if err != nil {
		return u, err
	}
	u = unpacked{source: string(study.Source), entries: map[string]string{}, notes: study.Notes}
	for _, f := range study.Files {
		u.entries[f.Path] = path.Join(config.Root, f.From)
	}
	return u, nil
}
