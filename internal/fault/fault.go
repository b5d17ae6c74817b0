// Package fault marks the errors that are the caller's to correct, and whose text is safe to show.
package fault

import (
	"errors"
	"fmt"
)

// Kind says what went wrong.
type Kind int

// The kinds. Any error that is not marked is Internal.
const (
	Internal Kind = iota
	Invalid
	NotFound
	Conflict
	Unauthorised // not signed in
	Forbidden    // signed in, but not allowed
	TooMany
	Gone
	Unavailable // for now, until the operator acts
	DiskFull
)

type marked struct {
	kind Kind
	error
}

func (m marked) Unwrap() error { return m.error }

// New formats an error of a kind.
func New(kind Kind, format string, args ...any) error {
	return marked{kind, fmt.Errorf(format, args...)}
}

// KindOf returns an error's kind.
func KindOf(err error) Kind {
	m, _ := errors.AsType[marked](err)
	return m.kind
}
