package render

import (
	"context"
	"errors"
	"slices"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/chain"
)

// Subject is someone who listens on a rig.
type Subject struct {
	// RateHz is the rig's, which replaces the experiment's.
	RateHz int
	// Measurements has the hash of each response, by name, and Read returns the file with a hash.
	Measurements map[string]string
	Read         func(hash string) ([]byte, error)
	// Keep stores a sound that was made from their measurements, and returns its hash.
	// Such a sound never enters the renderer's store.
	Keep func(ctx context.Context, wav []byte) (hash string, err error)
	// Earlier holds sounds that need not be made again if their recipes are unchanged.
	Earlier []RigSound
}

// RigSound is a stimulus as a rig plays it: a float WAV file with named channels. Its JSON form is stored.
type RigSound struct {
	trial.Stimulus
	RecipeHash string `json:"recipe_hash"`
	// Own lists the subject's measurements that it was made from, and Fallbacks those that they lacked.
	Own       []string `json:"own,omitempty"`
	Fallbacks []string `json:"fallbacks,omitempty"`
	// Content is the same for sounds that play the same audio at the same times, by whatever route.
	Content string `json:"content"`
	RigFile
}

// RigFile is the result of a recipe on a rig.
type RigFile struct {
	Hash     string   `json:"sha256"`
	Channels []string `json:"channels"`
	Frames   int      `json:"frames"`
	Peak     float64  `json:"peak"`
	Notes    []string `json:"notes,omitempty"`
}

// OnLoudspeakers reports whether any loudspeaker plays the sound.
func (f RigFile) OnLoudspeakers() bool { return slices.ContainsFunc(f.Channels, isLoudspeaker) }

// ForRig makes an experiment's stimuli for one subject, but for those that need a measurement
// which they still lack. If the experiment or a measurement is at fault,
// the error is a textfile.Problems.
func (r Renderer) ForRig(ctx context.Context, e *experiments.Experiment, files Files, subject Subject) ([]RigSound, error) {
	j := newJob(e, files, r.Store)
	j.subject, j.rateHz = subject, subject.RateHz
	sounds := make([]RigSound, len(e.Stimuli()))
	problems := make([]textfile.Problems, len(sounds))
	err := r.each(ctx, "Rendering", len(sounds), func(ctx context.Context, i int) (err error) {
		if sounds[i], err = j.rigSound(ctx, e.Stimuli()[i]); errors.As(err, &problems[i]) {
			return nil
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	sounds = slices.DeleteFunc(sounds, func(s RigSound) bool { return s.Hash == "" })
	return sounds, experiments.InOrder(slices.Concat(problems...)).Err()
}

func (j *job) rigSound(ctx context.Context, id trial.Stimulus) (s RigSound, err error) {
	recipe := forRig(j.e.Recipe(id))
	s = RigSound{Stimulus: id, Content: j.content(recipe), RecipeHash: hashOf("rig", chain.EngineVersion, j.rateHz, j.describer().recipe(recipe))}
	for name, required := range measurementsIn(recipe) {
		switch {
		case j.subject.Measurements[name] != "":
			s.Own = append(s.Own, name)
		case required:
			return s, nil
		default:
			s.Fallbacks = append(s.Fallbacks, name)
		}
	}
	slices.Sort(s.Own)
	slices.Sort(s.Fallbacks)
	if i := slices.IndexFunc(j.subject.Earlier, func(e RigSound) bool { return e.RecipeHash == s.RecipeHash }); i >= 0 {
		s.RigFile = j.subject.Earlier[i].RigFile
		return s, nil
	}
	if s.Own != nil {
		s.RigFile, err = j.rigFile(ctx, recipe, j.subject.Keep)
		return s, err
	}
	if found, err := recall(ctx, j.store, s.RecipeHash, &s.RigFile, &s.Hash); found || err != nil {
		return s, err
	}
	if s.RigFile, err = j.rigFile(ctx, recipe, j.store.Put); err != nil {
		return s, err
	}
	return s, j.store.Remember(ctx, s.RecipeHash, s.RigFile)
}

func (j *job) rigFile(ctx context.Context, recipe experiments.Recipe, keep func(context.Context, []byte) (string, error)) (f RigFile, err error) {
	var notes notebook
	signal, problems := j.route(recipe, &notes)
	if problems != nil {
		return f, problems
	}
	wav := wavBuffer(len(signal.Channels), signal.Frames())
	if err := audiofile.WriteWAV(wav, signal); err != nil {
		return f, j.problem(recipe.Line, err)
	}
	f = RigFile{Channels: outputsOf(recipe), Frames: signal.Frames(), Peak: float64(float32(signal.Peak())), Notes: notes.lines}
	f.Hash, err = keep(ctx, wav.Bytes())
	return f, err
}

func (j *job) content(recipe experiments.Recipe) string {
	parts := recipe.Parts
	if parts == nil {
		parts = []experiments.Part{{Recipe: recipe}}
	}
	var timed []string
	for _, part := range parts {
		timed = append(timed, hashOf(part.AtS, j.describer().source(part.Source)))
	}
	slices.Sort(timed)
	return hashOf(timed)
}
