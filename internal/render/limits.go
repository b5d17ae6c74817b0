package render

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/stat"

	"auricle/experiments"
	"auricle/stimuli/audio"
)

// Limits on one rendering, beyond that of audio.CheckSize on each sound. Samples count over all channels.
const (
	maxSteps = 100 // of one stimulus or one part of a scene
	maxParts = 200 // of one scene
)

// These are variables only so that tests can reach them with little audio.
var (
	maxResponseSamples int64 = 1 << 28 // all are in memory at once: 2 GiB
	maxTotalSamples    int64 = 1 << 33 // of all stimuli: 32 GiB of masters
)

// spending is what a job has used of its limits.
type spending struct {
	responses, total atomic.Int64
	surveying        sync.Once
	projected        float64 // the survey's estimate of the total
}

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

// hold counts a response's samples. With none, it says whether there is any point in loading another.
func (s *spending) hold(samples int64) error {
	if s.responses.Add(samples) > maxResponseSamples {
		return fmt.Errorf("the experiment's responses have over %d million samples together\n  fix: cut their tails, or use fewer", maxResponseSamples/1_000_000)
	}
	return nil
}

// errTooMuchAudio ends a rendering at once, where other problems are collected.
var errTooMuchAudio = errors.New("fix: shorten the materials, or split the experiment")

// admit adds a stimulus to the job's total, before it is stored. The first that takes more than an
// even share of the limit sets off a survey, so that the refusal need not wait until the limit is reached.
func (j *job) admit(ctx context.Context, m Master) error {
	samples := int64(m.Channels) * int64(m.Frames)
	total := float64(j.spent.total.Add(samples))
	if samples*int64(len(j.e.Stimuli())) > maxTotalSamples {
		j.spent.surveying.Do(func() { j.spent.projected = j.survey(ctx) })
		total = max(total, j.spent.projected)
	}
	if total > float64(maxTotalSamples) {
		const samplesPerGB = 1 << 28
		return fmt.Errorf("the %d stimuli would come to over %.0f GB of audio, and the limit is %d GB\n  %w",
			len(j.e.Stimuli()), math.Floor(total/samplesPerGB), maxTotalSamples/samplesPerGB, errTooMuchAudio)
	}
	return nil
}

// survey estimates the samples of all stimuli from a few, and stores none. It errs low, by three
// standard errors, so that some long stimuli among short ones do not get an experiment refused.
func (j *job) survey(ctx context.Context) float64 {
	all, sizes := j.e.Stimuli(), make([]float64, 12)
	for i := range sizes {
		if ctx.Err() != nil {
			return 0
		}
		// Steps of the golden ratio spread evenly, and keep in step with no number of conditions.
		_, place := math.Modf(float64(i+1) * math.Phi)
		if signal, problems := j.cook(j.e.Recipe(all[int(place*float64(len(all)))]), &notebook{}); problems == nil {
			sizes[i] = float64(samplesOf(signal))
		}
	}
	mean, deviation := stat.MeanStdDev(sizes, nil)
	return float64(len(all)) * (mean - 3*stat.StdErr(deviation, float64(len(sizes))))
}

// contain, when deferred, turns a panic into an error. In a goroutine of its own it would end the process.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("rendering failed through a bug in Auricle: %v\n  fix: report it, with the experiment file and these lines\n%s", cause, debug.Stack())
	}
}
