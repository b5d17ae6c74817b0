package render

import (
	"fmt"
	"math"

	"auricle/analysis/textfile"
	"auricle/experiments"
)

// Differences between a condition and its reference that are worth a warning.
const (
	lengthToleranceS  = 0.05
	loudnessTolerance = 3 // LU
)

// inspect looks for what could spoil a test without stopping it.
func inspect(e *experiments.Experiment, m *Manifest) textfile.Problems {
	var warnings textfile.Problems
	warn := func(s Stimulus, fix, cause string, args ...any) {
		warnings = append(warnings, textfile.Problem{
			File: e.File(), Line: e.ConditionLine(s.Stimulus), Fix: fix,
			Cause: fmt.Sprintf("%s/%s ", s.Material, s.RatedAs()) + fmt.Sprintf(cause, args...),
		})
	}
	for _, s := range m.Stimuli {
		if s.Peak == 0 {
			warn(s, "check its file and its chain", "is silent")
		}
		if s.Channels > 2 {
			warn(s, "mix it down, or make sure that subjects have that many outputs", "has %d channels", s.Channels)
		}
	}
	for _, c := range e.Comparisons() {
		reference, _ := m.Find(c.Reference)
		s, _ := m.Find(c.Stimulus)
		if longer := float64(s.Frames-reference.Frames) / float64(m.SampleRate); math.Abs(longer) > lengthToleranceS {
			warn(s, "if the length could give it away, add a trim step", "differs in length from its reference by %+.2f s", longer)
		}
		if louder := s.heardLUFS() - reference.heardLUFS(); math.Abs(louder) > loudnessTolerance {
			warn(s, "if the level is not what is being tested, set \"loudness: -23\" at the top of the file", "differs in loudness from its reference by %+.1f LU", louder)
		}
	}
	return experiments.InOrder(warnings)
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
