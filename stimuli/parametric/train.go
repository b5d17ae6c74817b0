package parametric

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"auricle/stimuli/parametric/internal/mlp"
)

// Recipe says what a model is trained on.
type Recipe string

const (
	// Published is the paper's recipe: clean white noise. It fails on speech.
	Published Recipe = "published"
	// Normalised is Published, with each bin divided by its level before the features are taken.
	Normalised Recipe = "normalised"
	// Robust is Normalised, trained on varied spectra, in noise and on altered copies of the head.
	Robust Recipe = "robust"
)

// Training holds the settings of Train. The zero value is the Robust recipe in full.
type Training struct {
	Recipe Recipe
	Seed   uint64
	// Frames is the number of training frames for each direction. Zero means the paper's 50, or 400 for Robust.
	Frames int
	// Progress, if set, is called after each epoch with the validation accuracy, from 0 to 1.
	// Early stopping may end the training before maxEpochs.
	Progress func(epoch, maxEpochs int, accuracy float64)
}

// Train fits the paper's network to the outside microphones' responses from −90° to 90°.
// It uses nothing but those responses and seeded noise. The same input gives the same model
// on one kind of processor; another kind may round differently.
func Train(ctx context.Context, external Set, t Training) (*Model, error) {
	if err := external.check("outside microphone's responses"); err != nil {
		return nil, err
	}
	f := modelFile{Format: modelFormat, Version: modelVersion, RateHz: external.rateHz(),
		Recipe: cmp.Or(t.Recipe, Robust), Seed: t.Seed, AzimuthsDeg: frontal(external)}
	if len(f.AzimuthsDeg) < 2 {
		return nil, fmt.Errorf("%d of the responses lie from -90° to 90°, so there is nothing to tell apart\n  fix: give one every 15°", len(f.AzimuthsDeg))
	}
	f.Normalised = f.Recipe != Published
	recipe, frames, err := t.plan(f.Recipe, len(f.AzimuthsDeg))
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(t.Seed, 0))
	s := newSimulator(external, &f, random)
	training, validation := s.examples(ctx, frames), s.examples(ctx, max(10, frames/20))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(training) == 0 || len(validation) == 0 {
		return nil, fmt.Errorf("the responses hold nothing from %g to %g Hz\n  fix: measure them again", bandEdgesHz[0], bandEdgesHz[Bands])
	}
	f.Mean, f.Scale = moments(training)
	for _, example := range slices.Concat(training, validation) {
		f.standardise(example.Input)
	}
	if f.Layers, err = mlp.Train(ctx, recipe, training, validation, random); err != nil {
		return nil, err
	}
	return &Model{f}, nil
}

// plan follows the paper's section 2.1. Robust has many more examples, so it makes few passes over them.
func (t Training) plan(recipe Recipe, classes int) (r mlp.Recipe, frames int, err error) {
	const maxFrames = 20000
	r = mlp.Recipe{Widths: []int{featureCount, 128, 128, classes}, Rate: 0.001, Dropout: 0.25, Batch: 25, MaxEpochs: 100, Patience: 10}
	switch recipe {
	case Published, Normalised:
		frames = cmp.Or(t.Frames, 50)
	case Robust:
		frames = cmp.Or(t.Frames, 400)
		r.Rate, r.Anneal, r.Batch, r.MaxEpochs = 0.004, true, 64, 8
	default:
		return r, 0, fmt.Errorf("there is no training recipe %q\n  fix: use robust, normalised or published", recipe)
	}
	if frames < 1 || frames > maxFrames {
		return r, 0, fmt.Errorf("%d training frames are out of range\n  fix: give 1 to %d", frames, maxFrames)
	}
	r.Progress = func(epoch int, accuracy float64) {
		if t.Progress != nil {
			t.Progress(epoch, r.MaxEpochs, accuracy)
		}
	}
	return r, frames, nil
}

// frontal lists a set's azimuths from −90° to 90°. The outside microphones cannot tell front from back.
func frontal(s Set) []float64 {
	var azimuths []float64
	for _, entry := range s {
		if a := math.Remainder(entry.AzimuthDeg, 360); math.Abs(a) <= 90 {
			azimuths = append(azimuths, a)
		}
	}
	slices.Sort(azimuths)
	return slices.Compact(azimuths)
}

// moments returns each feature's mean, and the reciprocal of its standard deviation.
func moments(examples []mlp.Example) (mean, scale []float32) {
	var sums, squares [featureCount]float64
	for _, example := range examples {
		for i, x := range example.Input {
			sums[i] += float64(x)
			squares[i] += float64(x) * float64(x)
		}
	}
	n := float64(len(examples))
	for i, sum := range sums {
		variance := max(squares[i]/n-sum*sum/(n*n), 1e-8)
		mean, scale = append(mean, float32(sum/n)), append(scale, float32(1/math.Sqrt(variance)))
	}
	return mean, scale
}
