// Package drafts holds experiments while they are designed in the console or over the API.
// A draft is an experiment file's text, and the list of files that it may read. It can read nothing else.
package drafts

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"auricle/analysis/textfile"
	"auricle/internal/edit"
	"auricle/internal/fault"
	"auricle/internal/library"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/internal/store"
)

// Service designs and publishes drafts. Its callers check who may edit an experiment.
type Service struct {
	Catalogue *publish.Catalogue
}

func (s Service) db() *store.DB { return s.Catalogue.DB }

// Library returns the users' libraries.
func (s Service) Library() library.Service {
	return library.Service{DB: s.db(), Audio: s.Catalogue.Audio}
}

// Draft is a revision as the editor shows it.
type Draft struct {
	store.Revision
	Values   *edit.Value `json:"values" doc:"The file's settings in long form, or null if it is not YAML."`
	Findings []Finding   `json:"findings" doc:"What the text alone shows. A check also reads the audio."`
}

func fileName(id string) string { return id + ".yaml" }

func view(id string, r store.Revision) Draft {
	_, problems := parse(id, r.Source)
	values := valuesOf(r.Source)
	return Draft{Revision: r, Values: values, Findings: findings(values, problem, problems)}
}

func valuesOf(source string) *edit.Value {
	if d, err := edit.Parse("", source); err == nil {
		return d.Values()
	}
	return nil
}

// Get returns an experiment's draft.
func (s Service) Get(ctx context.Context, id string) (Draft, error) {
	r, err := s.current(ctx, id)
	return view(id, r), err
}

// current follows the published version for as long as the draft has no changes of its own.
// So an experiment that was published from the command line can be edited too.
func (s Service) current(ctx context.Context, id string) (store.Revision, error) {
	r, err := s.db().Draft(ctx, id)
	if err != nil && fault.KindOf(err) != fault.NotFound || err == nil && r.Version == 0 {
		return r, err
	}
	e, err := s.db().Experiment(ctx, id)
	if err != nil || r.Number > 0 && r.Version == e.Version {
		return r, err
	}
	next := store.Revision{Source: blank, Files: map[string]string{}}
	if e.Version > 0 {
		if next, err = s.published(ctx, id, e.Version); err != nil {
			return r, err
		}
	}
	if _, err := s.db().SaveRevision(ctx, id, r.Number, next); err != nil {
		return r, err
	}
	return s.db().Draft(ctx, id)
}

func (s Service) published(ctx context.Context, id string, version int) (r store.Revision, err error) {
	v, err := s.db().Version(ctx, id, version)
	if err != nil {
		return r, err
	}
	study, err := s.Catalogue.Study(ctx, id, version)
	if err != nil {
		return r, err
	}
	r.Version, r.Files = version, map[string]string{}
	maps.Copy(r.Files, study.Manifest.Files)
	r.Source, _, err = textfile.Decode(v.Source)
	return r, err
}

// Edit is one save. Its parts apply in the order given here.
type Edit struct {
	Revision int               `json:"revision" doc:"The revision that the edit was made from."`
	Restore  int               `json:"restore,omitempty" doc:"An earlier revision to go back to."`
	Source   *string           `json:"source,omitempty" doc:"A new text for the file."`
	Attach   []int64           `json:"attach,omitempty" doc:"Files of the caller's library that the draft may now read, under their names."`
	Grid     *library.Grid     `json:"grid,omitempty" doc:"Materials and conditions to add."`
	Changes  []edit.Change     `json:"changes,omitempty"`
	Repair   render.Difference `json:"repair,omitempty" enum:"length,loudness,offset" doc:"A kind of warning to mend."`
}

const maxSourceBytes = 1 << 20

// Save applies an edit. If someone else has saved since its revision, the result is set aside
// in the history, and is returned with a conflict.
func (s Service) Save(ctx context.Context, user store.User, id string, e Edit) (Draft, error) {
	base, err := s.db().Revision(ctx, id, e.Revision)
	if fault.KindOf(err) == fault.NotFound && e.Revision > 0 {
		base, err = s.current(ctx, id) // the history no longer reaches so far back
	}
	if err != nil {
		return Draft{}, err
	}
	next, err := s.edited(ctx, user, id, base, e)
	if err != nil {
		return Draft{}, err
	}
	next.Author, next.Version = user.Name, 0
	if next.Source == base.Source && maps.Equal(next.Files, base.Files) {
		if latest, err := s.db().Draft(ctx, id); err != nil || latest.Number == e.Revision {
			return view(id, latest), err
		}
	}
	if next, err = s.db().SaveRevision(ctx, id, e.Revision, next); err != nil {
		return Draft{}, err
	}
	if next.SetAside {
		return view(id, next), fault.New(fault.Conflict, "the draft has been saved elsewhere since revision %d; your text is kept as revision %d", e.Revision, next.Number)
	}
	d := view(id, next)
	if d.Values != nil && d.Values.At("title").Text != "" {
		err = s.db().SetTitle(ctx, id, printable(d.Values.At("title").Text))
	}
	return d, err
}

func (s Service) edited(ctx context.Context, user store.User, id string, r store.Revision, e Edit) (_ store.Revision, err error) {
	if e.Restore != 0 {
		if r, err = s.db().Revision(ctx, id, e.Restore); err != nil {
			return r, err
		}
	}
	r.Files = maps.Clone(r.Files)
	if e.Source != nil {
		r.Source = strings.NewReplacer("\r\n", "\n", "\x00", "", "\ufeff", "").Replace(*e.Source)
	}
	attached, err := s.Library().Files(ctx, user.ID, e.Attach)
	if err != nil {
		return r, err
	}
	for _, f := range attached {
		r.Files[f.Name] = f.SHA256
	}
	var grid, repairs []edit.Change
	if e.Grid != nil {
		grid, err = s.gridChanges(ctx, user.ID, *e.Grid, r)
	}
	if err == nil && e.Repair != "" {
		repairs, err = s.repairs(ctx, id, r, e.Repair)
	}
	if err != nil {
		return r, err
	}
	if r.Source, err = edit.Apply(fileName(id), r.Source, slices.Concat(grid, e.Changes, repairs)...); err == nil && len(r.Source) > maxSourceBytes {
		err = errors.New("the experiment file is larger than 1 MB\n  fix: use anchors for what repeats")
	}
	return r, invalid(err)
}

func invalid(err error) error {
	if err == nil {
		return nil
	}
	return fault.New(fault.Invalid, "%w", err)
}

// printable drops what a title in the database cannot hold.
func printable(title string) string { return strings.ReplaceAll(title, "\x00", "") }

// lookup finds a path among some files. It forgives what the author's own computer may have:
// detours, capitals, and decomposed accents.
func lookup[T any](files map[string]T, name string) (T, bool) {
	fold := func(name string) string { return strings.ToLower(norm.NFC.String(path.Clean(name))) }
	if _, ok := files[name]; !ok {
		for _, other := range slices.Sorted(maps.Keys(files)) {
			if fold(other) == fold(name) {
				return files[other], true
			}
		}
	}
	found, ok := files[name]
	return found, ok
}

func (s Service) renderable(ctx context.Context, id string, r store.Revision) render.Draft {
	return render.Draft{Name: fileName(id), Source: []byte(r.Source), Files: func(name string) ([]byte, error) {
		if hash, ok := lookup(r.Files, name); ok {
			return s.Catalogue.Audio.Get(ctx, hash)
		}
		return nil, fmt.Errorf("%s is not among this experiment's files\n  fix: upload it, or choose another file", name)
	}}
}
