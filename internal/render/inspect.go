package render

import (
	"context"
	"fmt"
	"math"
	"slices"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/experiments/trial"
)

// Differences between a condition and its reference that are worth a warning.
const (
	lengthToleranceS  = 0.05
	loudnessTolerance = 3     // LU
	offsetToleranceS  = 0.005 // the length of the fade at a switch
)

// Difference is a way in which a stimulus can be told from its reference, whatever its quality.
type Difference string

// The differences.
const (
	Length   Difference = "length"
	Loudness Difference = "loudness"
	Offset   Difference = "offset"
)

// Mismatch is a difference that is large enough for a warning.
type Mismatch struct {
	experiments.Comparison
	Difference Difference
	// By is the stimulus's excess over its reference, in seconds or LU.
	By      float64
	Warning textfile.Problem
}

// inspect enters in the manifest what could spoil a test without stopping it.
func (r Renderer) inspect(ctx context.Context, e *experiments.Experiment, m *Manifest) error {
	warn := func(s trial.Stimulus, fix, cause string, args ...any) {
		m.Warnings = append(m.Warnings, textfile.Problem{
			File: e.File(), Line: e.ConditionLine(s), Fix: fix,
			Cause: fmt.Sprintf("%s/%s ", s.Material, s.RatedAs()) + fmt.Sprintf(cause, args...),
		})
	}
	for _, s := range m.Stimuli {
		if s.Peak == 0 {
			warn(s.Stimulus, "check its file and its chain", "is silent")
		}
		if s.Channels > 2 {
			warn(s.Stimulus, "mix it down, or make sure that subjects have that many outputs", "has %d channels", s.Channels)
		}
	}
	// An offset is heard only at a switch in mid-play.
	lags, err := r.lags(ctx, m, slices.DeleteFunc(slices.Clone(e.Comparisons()), func(c experiments.Comparison) bool { return !e.Switched(c) }))
	if err != nil {
		return err
	}
	for _, c := range e.Comparisons() {
		reference, _ := m.Find(c.Reference)
		s, _ := m.Find(c.Stimulus)
		differs := func(d Difference, by float64, fix, amount string, shown float64) {
			warn(c.Stimulus, fix, amount, shown)
			m.Mismatches = append(m.Mismatches, Mismatch{c, d, by, m.Warnings[len(m.Warnings)-1]})
		}
		if longer := m.Seconds(c.Stimulus) - m.Seconds(c.Reference); math.Abs(longer) > lengthToleranceS {
			differs(Length, longer, "if the length could give it away, add a trim step", "differs in length from its reference by %+.2f s", longer)
		}
		if louder := s.heardLUFS() - reference.heardLUFS(); math.Abs(louder) > loudnessTolerance {
			differs(Loudness, louder, "if the level is not what is being tested, set \"loudness: -23\" at the top of the file", "differs in loudness from its reference by %+.1f LU", louder)
		}
		if later := float64(lags[c]) / float64(m.SampleRate); math.Abs(later) > offsetToleranceS {
			fix := fmt.Sprintf("if the jump at a switch could give it away, add the step \"align: %.3f\"", -1000*later)
			differs(Offset, later, fix, "is offset in time from its reference by %+.1f ms", 1000*later)
		}
	}
	m.Warnings = experiments.InOrder(m.Warnings)
	return nil
}

// Seconds is the duration of a stimulus.
func (m *Manifest) Seconds(id trial.Stimulus) float64 {
	s, _ := m.Find(id)
	return float64(s.Frames) / float64(m.SampleRate)
}

// heardLUFS counts a mono sound twice, since it plays in both ears. It is NaN for silence.
func (s Stimulus) heardLUFS() float64 {
	switch {
	case s.LoudnessLUFS == nil:
		return math.NaN()
	case s.Channels == 1:
		return *s.LoudnessLUFS + 10*math.Log10(2)
	default:
		return *s.LoudnessLUFS
	}
}
