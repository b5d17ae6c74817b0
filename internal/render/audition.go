package render

import (
	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/stimuli/audio"
)

// Audition renders one stimulus, whether or not the flow uses it, and stores nothing.
// The notes say what was done to it. Its error is a textfile.Problems.
func Audition(e *experiments.Experiment, files Files, id trial.Stimulus) (_ audio.Signal, notes []string, err error) {
	defer takeCore()()
	var done notebook
	j := newJob(e, files, nil)
	j.standIns = true
	signal, problems := j.cook(e.Recipe(id), &done)
	return signal, done.lines, problems.Err()
}
