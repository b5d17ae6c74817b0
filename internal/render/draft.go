package render

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"auricle/analysis/textfile"
	"auricle/experiments"
)

// Draft is an experiment file with the means to read what it names.
type Draft struct {
	// Name is the file's name in messages, and its default ID.
	Name   string
	Source []byte
	Files  Files
}

// ReadDraft reads an experiment file on this computer.
func ReadDraft(path string) (Draft, error) {
	source, err := os.ReadFile(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%s: %w\n  fix: give the path of an experiment file, such as study.yaml", path, pathErr.Err)
	}
	return Draft{Name: path, Source: source, Files: Folder(filepath.Dir(path))}, err
}

// Prepare parses a draft and renders its stimuli. If the draft is at fault, the error is a
// textfile.Problems with the mistakes of both the text and the audio. With forSubjects set, it
// must also have a flow, and may need a rig. The manifest's warnings include the experiment's.
func (r Renderer) Prepare(ctx context.Context, d Draft, forSubjects bool) (*experiments.Experiment, *Manifest, error) {
	e, problems := experiments.Parse(d.Name, d.Source)
	if e == nil {
		return nil, nil, problems
	}
	if forSubjects {
		problems = append(problems, e.CheckRunnable()...)
	}
	r.standIns = forSubjects
	m, err := r.Render(ctx, e, d.Files)
	if failed, ok := errors.AsType[textfile.Problems](err); ok {
		for _, p := range failed {
			if len(problems) == 0 || !strings.HasSuffix(p.Cause, errIncomplete.Error()) {
				problems = append(problems, p)
			}
		}
	} else if err != nil {
		return nil, nil, err
	}
	if len(problems) > 0 {
		return nil, nil, experiments.InOrder(problems)
	}
	m.Warnings = experiments.InOrder(append(m.Warnings, e.Warnings...))
	return e, m, nil
}
