package drafts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"auricle/experiments"
	"auricle/experiments/examples"
	"auricle/experiments/shape"
	"auricle/internal/edit"
	"auricle/internal/fault"
	"auricle/internal/library"
	"auricle/internal/store"
)

const blank = `format: 1

materials:

conditions:

flow:
  - page: Please put on your headphones, and find a quiet place.
`

// Start says what a new experiment begins from: a template, a copy, a text, or else nothing.
type Start struct {
	Title    string        `json:"title,omitempty" doc:"The experiment's id is made from it."`
	Template string        `json:"template,omitempty"`
	Copy     string        `json:"copy,omitempty" doc:"An experiment that the caller may edit."`
	Source   string        `json:"source,omitempty" doc:"The text of an experiment file."`
	Grid     *library.Grid `json:"grid,omitempty" doc:"Materials and conditions to add."`
	Method   string        `json:"method,omitempty" doc:"A method to add to the flow."`
}

// Create makes an experiment with its first draft.
func (s Service) Create(ctx context.Context, user store.User, start Start) (store.Experiment, error) {
	r := store.Revision{Source: blank, Files: map[string]string{}}
	e := Edit{Grid: start.Grid}
	var err error
	switch {
	case start.Template != "":
		var source []byte
		source, err = examples.Source(start.Template)
		r.Source, err = string(source), invalid(err)
	case start.Copy != "":
		r, err = s.original(ctx, user, start.Copy)
		start.Title = cmp.Or(start.Title, titleOf(r.Source, start.Copy)+" (copy)")
	case start.Source != "":
		e.Source = &start.Source
	}
	if err != nil {
		return store.Experiment{}, err
	}
	if start.Title != "" {
		e.Changes = append(e.Changes, edit.Set(start.Title, "title"))
	}
	if start.Method != "" {
		step, err := firstStep(start.Method, *cmp.Or(start.Grid, &library.Grid{}))
		if err != nil {
			return store.Experiment{}, err
		}
		e.Changes = append(e.Changes, step)
	}
	if r, err = s.edited(ctx, user, "experiment", r, e); err != nil {
		return store.Experiment{}, err
	}
	return s.found(ctx, user, cmp.Or(start.Title, start.Template), r)
}

func (s Service) original(ctx context.Context, user store.User, id string) (store.Revision, error) {
	e, err := s.db().ExperimentOf(ctx, user.ID, id)
	if err == nil && !e.Role.Includes(store.Experimenter) {
		err = fault.New(fault.Forbidden, "only an experimenter of %q can copy it", id)
	}
	if err != nil {
		return store.Revision{}, err
	}
	return s.current(ctx, id)
}

func titleOf(source, fallback string) string {
	if values := valuesOf(source); values != nil {
		return printable(cmp.Or(values.At("title").Text, fallback))
	}
	return fallback
}

// found stores a first revision under a free ID, which is made from the name, or else from
// the file's own ID or title. An ID that is taken is never reused.
func (s Service) found(ctx context.Context, user store.User, name string, r store.Revision) (store.Experiment, error) {
	d, err := edit.Parse("the experiment file", r.Source)
	if err != nil {
		return store.Experiment{}, invalid(err)
	}
	title := titleOf(r.Source, "Untitled experiment")
	stem := slug(cmp.Or(name, d.Values().At("id").Text, title))
	e, err := s.db().CreateExperiment(ctx, stem, title, user.ID)
	for n := 2; fault.KindOf(err) == fault.Conflict; n++ {
		e, err = s.db().CreateExperiment(ctx, fmt.Sprintf("%s-%d", stem, n), title, user.ID)
	}
	if err != nil {
		return e, err
	}
	if d.Values().At("id").Text != e.ID {
		r.Source, err = edit.Apply(fileName(e.ID), r.Source, edit.Set(e.ID, "id"))
	}
	if r.Author, r.Version = user.Name, 0; err == nil {
		_, err = s.db().SaveRevision(ctx, e.ID, 0, r)
	}
	if err != nil {
		return e, errors.Join(err, s.db().DeleteUnpublished(context.WithoutCancel(ctx), e.ID))
	}
	return e, nil
}

var (
	accents   = regexp.MustCompile(`\p{Mn}`)
	notInSlug = regexp.MustCompile(`[^a-z0-9_]+`)
)

func slug(name string) string {
	const longest = 48
	s := notInSlug.ReplaceAllString(accents.ReplaceAllString(norm.NFD.String(strings.ToLower(name)), ""), "-")
	return cmp.Or(strings.Trim(s[:min(len(s), longest)], "-"), "experiment")
}

// Template is an example to start from.
type Template struct {
	Name    string   `json:"name"`
	Title   string   `json:"title"`
	About   string   `json:"about" doc:"The comment that opens its file."`
	Methods []string `json:"methods"`
}

// Templates lists the examples. The result is shared, and must not be changed.
var Templates = sync.OnceValue(readTemplates)

func readTemplates() (templates []Template) {
	for _, name := range examples.Names() {
		source, _ := examples.Source(name)
		e, _ := experiments.Parse(fileName(name), source)
		t := Template{Name: name, Title: e.Title, Methods: methodsOf(e)}
		for line := range strings.Lines(string(source)) {
			if !strings.HasPrefix(line, "# ") {
				break
			}
			t.About = strings.TrimSpace(t.About + " " + line[2:])
		}
		templates = append(templates, t)
	}
	return templates
}

// methodsOf lists the labels of an experiment's methods.
func methodsOf(e *experiments.Experiment) (labels []string) {
	for _, kind := range experiments.Shape().Families[shape.Flow] {
		if kind.Group == shape.Methods && slices.ContainsFunc(e.Steps(), func(s experiments.Step) bool { return s.Kind == kind.Key }) {
			labels = append(labels, kind.Label)
		}
	}
	return labels
}
