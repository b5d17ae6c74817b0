package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/internal/agent/live"
	"auricle/internal/blobs"
	"auricle/stimuli/audio"
	"auricle/stimuli/chain"
	"auricle/stimuli/effects"
)

// job is one rendering of one experiment. Its goroutines share loaded audio and prepared steps.
type job struct {
	e      *experiments.Experiment
	files  Files
	store  *blobs.Store
	rateHz int
	// rateFrom is the file that set the rate, where the experiment gives none.
	rateFrom string
	// subject is empty, but on a rig.
	subject Subject
	// standIns lets a model take the place of a measurement that has no fallback.
	standIns bool

	fileHashes memo[string]
	decoded    memo[decoded]
	materials  memo[loaded]
	responses  memo[loaded]
	prepared   memo[prepared]
	spent      spending
}

func newJob(e *experiments.Experiment, files Files, store *blobs.Store) *job {
	j := &job{e: e, files: files, store: store}
	// Stimuli come material by material, so a few recent sounds are all that is worth keeping.
	j.decoded.limit, j.materials.limit = 8, 8
	j.chooseRate()
	return j
}

// notebook collects what was done to a stimulus, each line once.
type notebook struct{ lines []string }

func (n *notebook) add(lines ...string) {
	for _, line := range lines {
		if !slices.Contains(n.lines, line) {
			n.lines = append(n.lines, line)
		}
	}
}

type prepared struct {
	stage chain.Stage
	notes []string
}

// cook renders a recipe. It prepares every step even if the source fails, so as to find all problems at once.
func (j *job) cook(recipe experiments.Recipe, notes *notebook) (audio.Signal, textfile.Problems) {
	signal, problems := j.input(recipe, notes)
	if recipe.Live != nil {
		notes.add(fmt.Sprintf("Outside the lab, the live mode %s is left out, and its source is heard as it is.", recipe.Live.Mode))
		problems = append(problems, j.checkLive(recipe)...)
	}
	return j.apply(signal, problems, recipe.Chain, notes)
}

func (j *job) checkLive(recipe experiments.Recipe) textfile.Problems {
	if recipe.Live.Effect == "" && recipe.Live.Parameters == nil {
		return nil
	}
	settings, err := live.Effect(recipe.Live.Effect, recipe.Live.EffectParameters())
	if err == nil {
		_, err = effects.New(settings, j.rateHz)
	}
	if err != nil {
		return j.problem(recipe.LiveLine, err)
	}
	return nil
}

// apply runs steps on a signal. After a problem it only prepares them.
func (j *job) apply(signal audio.Signal, problems textfile.Problems, steps []experiments.Located, notes *notebook) (audio.Signal, textfile.Problems) {
	for _, step := range steps {
		p, err := j.prepare(step)
		if err == nil && problems == nil {
			notes.add(p.notes...)
			signal, err = p.stage(signal, func(line string) { notes.add(line) })
		}
		if err != nil {
			problems = append(problems, j.problem(step.Line, fmt.Errorf("%s: %w", step.Kind, err))...)
		}
	}
	return signal, problems
}

func (j *job) input(recipe experiments.Recipe, notes *notebook) (audio.Signal, textfile.Problems) {
	if err := checkShape(recipe); err != nil {
		return audio.Signal{}, j.problem(recipe.Line, err)
	}
	if recipe.Parts != nil {
		return j.mix(recipe, notes)
	}
	signal, err := j.load(recipe.Source, false, notes)
	if err != nil {
		return signal, j.problem(recipe.Line, err)
	}
	return signal, nil
}

func (j *job) prepare(step experiments.Located) (prepared, error) {
	return j.prepared.get(hashOf(j.describer().step(step)), func() (p prepared, err error) {
		var notes notebook
		p.stage, err = chain.Env{
			RateHz:   j.rateHz,
			Response: func(s chain.Source) (audio.Signal, error) { return j.load(s, true, &notes) },
			Bytes:    func(s chain.Source) ([]byte, error) { return j.read(s.File) },
			Note:     func(line string) { notes.add(line) },
		}.Prepare(step.Step)
		p.notes = notes.lines
		return p, err
	})
}

// mix sums a scene's parts as they reach the ears. A mono part goes to every channel.
func (j *job) mix(scene experiments.Recipe, notes *notebook) (mixed audio.Signal, problems textfile.Problems) {
	signals, starts := make([]audio.Signal, len(scene.Parts)), make([]int, len(scene.Parts))
	channels, frames := 1, 0
	for i, part := range scene.Parts {
		recipe := part.Recipe
		recipe.Chain = slices.Concat(recipe.Chain, part.ToEars)
		signal, failed := j.cook(recipe, notes)
		signals[i], starts[i], problems = signal, int(math.Round(part.AtS*float64(j.rateHz))), append(problems, failed...)
		channels, frames = max(channels, len(signal.Channels)), max(frames, starts[i]+signal.Frames())
		if err := checkScene(signals, channels, frames); err != nil {
			return mixed, append(problems, j.problem(scene.Line, err)...)
		}
		if part.Loudspeaker != "" {
			notes.add("In a browser no loudspeaker plays: the scenes' loudspeakers are rendered binaurally and heard over headphones.")
		}
	}
	if problems != nil {
		return mixed, problems
	}
	mixed = audio.New(j.rateHz, channels, frames)
	for i, signal := range signals {
		if n := len(signal.Channels); n != 1 && n != channels {
			return mixed, j.problem(scene.Line, fmt.Errorf("one part of the scene has %d channels and another has %d\n  fix: make each part mono, or give all the same number", n, channels))
		}
		for c, out := range mixed.Channels {
			floats.Add(out[starts[i]:starts[i]+signal.Frames()], signal.Channels[c%len(signal.Channels)])
		}
	}
	return mixed, nil
}

// problem places an engine error, whose fix follows its cause, in the experiment file.
func (j *job) problem(line int, err error) textfile.Problems {
	cause, fix, _ := strings.Cut(err.Error(), "\n  fix: ")
	return textfile.Problems{{File: j.e.File(), Line: line, Cause: cause, Fix: cmp.Or(fix, "check this line's settings and the audio that it names")}}
}
