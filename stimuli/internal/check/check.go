// Package check refuses signals that are unusable or do not go together. Its errors call each
// signal by its role, such as "the recording".
package check

import (
	"errors"
	"fmt"

	"auricle/stimuli/audio"
)

// Sound refuses a signal that nothing can be measured from.
func Sound(role string, s audio.Signal) error {
	if err := s.CheckResponse(); err != nil {
		return fmt.Errorf("%s: %w", role, err)
	}
	return nil
}

// Rates checks two signals that must share a rate.
func Rates(roleA string, a audio.Signal, roleB string, b audio.Signal) error {
	if err := Sound(roleA, a); err != nil {
		return err
	}
	if err := Sound(roleB, b); err != nil {
		return err
	}
	if a.RateHz != b.RateHz {
		return fmt.Errorf("%s is at %d Hz but %s is at %d Hz\n  fix: convert one to the other's rate", roleB, b.RateHz, roleA, a.RateHz)
	}
	return nil
}

// Alike checks two signals that must share a rate and a number of channels.
func Alike(roleA string, a audio.Signal, roleB string, b audio.Signal) error {
	if err := Rates(roleA, a, roleB, b); err != nil {
		return err
	}
	if len(a.Channels) != len(b.Channels) {
		return fmt.Errorf("%s and %s have different numbers of channels, %d and %d\n  fix: give both the same channels",
			roleA, roleB, len(a.Channels), len(b.Channels))
	}
	return nil
}

// Seatings checks one or more measurements of a headphone, which must all be alike.
func Seatings(seatings []audio.Signal) error {
	if len(seatings) == 0 {
		return errors.New("there are no seatings\n  fix: give at least one response of the headphone")
	}
	for i, s := range seatings {
		if err := Alike("seating 1", seatings[0], fmt.Sprint("seating ", i+1), s); err != nil {
			return err
		}
	}
	return nil
}
