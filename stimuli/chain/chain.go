// Package chain describes how a stimulus is made: a source, then a list of steps.
//
// Steps and generators are plain structs. Their field tags are the one source of the
// experiment file's keys, checks and reference documentation:
//
//	json:"low_hz"     the key
//	doc:"..."         one sentence for the manual
//	min:"0" max:"1"   inclusive bounds of a number
//	enum:"a,b"        the allowed values of a string
//	required:"true"   the key must be given
//	short:"true"      a bare value sets this field, as in "gain: -6"
//
// Fields may be booleans, numbers, strings, Sources, structs of these, and pointers to or
// slices of any of them. A single value is accepted where a slice is expected.
package chain

import (
	"maps"
	"slices"

	"auricle/stimuli/audio"
)

// EngineVersion is part of every recipe's name. It rises whenever a step's output changes.
const EngineVersion = 1

// Step holds the settings of one processing step.
type Step interface {
	// Prepare checks the settings, loads responses and designs filters. It runs once,
	// however many materials pass through the step. An error says the cause and the fix.
	Prepare(env Env) (Stage, error)
}

// Stage applies a prepared step to a whole signal. It leaves its input unchanged, is
// deterministic and may be called concurrently. It reports through note whatever a reader
// of the study should know about this signal, such as a gain that it chose.
type Stage func(in audio.Signal, note func(string)) (audio.Signal, error)

// Env is what a step may use while it is prepared.
type Env struct {
	// RateHz is the rate of every signal in the chain.
	RateHz int
	// Response loads an impulse response at RateHz. The result must not be modified.
	Response func(Source) (audio.Signal, error)
	// Bytes reads a file that is not audio, such as a trained model.
	Bytes func(Source) ([]byte, error)
	// Note records a design figure or decision for the manifest and the report.
	Note func(string)
}

// Kind is a step or generator as the experiment file names it.
type Kind[T any] struct {
	Name string
	Doc  string
	// New returns a pointer to a struct that holds the default settings.
	New func() T
}

var (
	steps      = map[string]Kind[Step]{}
	generators = map[string]Kind[Generator]{}
)

// Steps lists every kind of step, by name.
func Steps() []Kind[Step] { return sorted(steps) }

// Generators lists every kind of generator, by name.
func Generators() []Kind[Generator] { return sorted(generators) }

func registerStep(name, doc string, defaults func() Step) {
	steps[name] = Kind[Step]{name, doc, defaults}
}

func registerGenerator(name, doc string, defaults func() Generator) {
	generators[name] = Kind[Generator]{name, doc, defaults}
}

func sorted[T any](kinds map[string]Kind[T]) []Kind[T] {
	var list []Kind[T]
	for _, name := range slices.Sorted(maps.Keys(kinds)) {
		list = append(list, kinds[name])
	}
	return list
}
