// Package chain describes how a stimulus is made: a source, then a list of steps.
//
// To run a step, take its [Kind] from [Steps], decode its settings into what New returns with
// encoding/json, and pass that to [Env.Prepare]. The keys are those of the experiment file.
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
	"cmp"
	"fmt"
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
	// It trusts env and the signals that its stage is given; [Env.Prepare] checks them.
	Prepare(env Env) (Stage, error)
}

// Stage applies a prepared step to a whole signal. It leaves its input unchanged, though
// its result may share samples with it. It is deterministic and may be called concurrently. It reports
// through note whatever a reader of the study should know about this signal, such as its gain.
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

// Prepare prepares a step. Its stage refuses a signal at another rate than env's, and an input or
// a result that fails [audio.Signal.Check]. A nil Note, here or in a call of the stage, drops the
// notes. Response and Bytes may be nil if the step needs neither.
func (env Env) Prepare(step Step) (Stage, error) {
	if env.RateHz <= 0 {
		return nil, fmt.Errorf("a step cannot run at %d Hz\n  fix: set Env.RateHz", env.RateHz)
	}
	env.Note = orDropped(env.Note)
	if env.Response == nil {
		env.Response = func(Source) (audio.Signal, error) { return audio.Signal{}, errNoLoader("Response") }
	}
	if env.Bytes == nil {
		env.Bytes = func(Source) ([]byte, error) { return nil, errNoLoader("Bytes") }
	}
	stage, err := step.Prepare(env)
	if err != nil {
		return nil, err
	}
	return func(in audio.Signal, note func(string)) (audio.Signal, error) {
		if err := in.Check(); err != nil {
			return audio.Signal{}, err
		}
		if in.RateHz != env.RateHz {
			return audio.Signal{}, fmt.Errorf("the sound is at %d Hz but the step was prepared for %d Hz\n  fix: convert the sound to that rate", in.RateHz, env.RateHz)
		}
		out, err := stage(in, orDropped(note))
		if err != nil {
			return audio.Signal{}, err
		}
		return out, cmp.Or(audio.CheckSize(len(out.Channels), out.Frames()), out.Check())
	}, nil
}

func orDropped(note func(string)) func(string) {
	if note == nil {
		return func(string) {}
	}
	return note
}

func errNoLoader(field string) error {
	return fmt.Errorf("the step has a source to load\n  fix: set Env.%s", field)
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
