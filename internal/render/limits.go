package render

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"

	"auricle/experiments"
	"auricle/stimuli/audio"
)

// Limits on one rendering, beyond that of audio.CheckSize on each sound. Samples count over all channels.
const (
	maxSteps           = 100     // of one stimulus or one part of a scene
	maxParts           = 200     // of one scene
	maxResponseSamples = 1 << 28 // all are in memory at once: 2 GiB
	maxTotalSamples    = 1 << 33 // of all stimuli: 32 GiB of masters
)

// spending is what a job has used of its limits.
type spending struct{ responses, total atomic.Int64 }

func samplesOf(s audio.Signal) int64 { return int64(len(s.Channels)) * int64(s.Frames()) }

func checkShape(r experiments.Recipe) error {
	switch {
	case len(r.Chain) > maxSteps:
		return fmt.Errorf("this sound goes through %d steps, and the limit is %d\n  fix: combine steps, or prepare the sound as a file", len(r.Chain), maxSteps)
	case len(r.Parts) > maxParts:
		return fmt.Errorf("this scene has %d parts, and the limit is %d\n  fix: mix some of them into one file", len(r.Parts), maxParts)
	}
	return nil
}

// checkScene bounds a scene's mix, and its parts so far, which are held until it is made.
func checkScene(parts []audio.Signal, channels, frames int) error {
	var held int64
	for _, part := range parts {
		held += samplesOf(part)
	}
	if held > audio.MaxSamples {
		return fmt.Errorf("the parts of this scene have over %d million samples together\n  fix: shorten them, or mix some into one file", audio.MaxSamples/1_000_000)
	}
	return audio.CheckSize(channels, frames)
}

// hold counts a response, and lets go of one that is too many.
func (s *spending) hold(response audio.Signal) (audio.Signal, error) {
	if s.responses.Add(samplesOf(response)) > maxResponseSamples {
		return audio.Signal{}, fmt.Errorf("the experiment's responses have over %d million samples together\n  fix: cut their tails, or use fewer", maxResponseSamples/1_000_000)
	}
	return response, nil
}

// count adds a finished stimulus to the job's total.
func (j *job) count(s Stimulus) error {
	if j.spent.total.Add(int64(s.Channels)*int64(s.Frames)) > maxTotalSamples {
		return j.problem(0, fmt.Errorf("the stimuli come to over %d GB of audio\n  fix: shorten the materials, or split the experiment", 4*maxTotalSamples>>30))
	}
	return nil
}

// contain, when deferred, turns a panic into an error. In a goroutine of its own it would end the process.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("rendering failed through a bug in Auricle: %v\n  fix: report it, with the experiment file and these lines\n%s", cause, debug.Stack())
	}
}
