package textfile

import (
	"fmt"
	"strings"
)

// Problem is a mistake that a file's author can correct. Line counts from 1; 0 means the whole file.
type Problem struct {
	File       string
	Line       int
	Cause, Fix string
}

func (p Problem) Error() string {
	text := p.Cause
	switch {
	case p.File != "" && p.Line > 0:
		text = fmt.Sprintf("%s:%d: %s", p.File, p.Line, p.Cause)
	case p.File != "":
		text = p.File + ": " + p.Cause
	case p.Line > 0:
		text = fmt.Sprintf("line %d: %s", p.Line, p.Cause)
	}
	if p.Fix != "" {
		text += "\n  fix: " + p.Fix
	}
	return text
}

// Problems is an error that lists several problems, so that all can be corrected in one go.
type Problems []Problem

func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.Error()
	}
	return strings.Join(lines, "\n")
}

// Err returns ps as an error, or nil if there are no problems.
func (ps Problems) Err() error {
	if len(ps) == 0 {
		return nil
	}
	return ps
}
