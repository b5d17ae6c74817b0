package design

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/model"
	"auricle/stimuli/parametric"
)

// Parametric trains a direction model, designs a hear-through filter for each direction, and tests both.
type Parametric struct {
	// Each set of directions is a SOFA file, or an audio file of Directions blocks.
	Open, External, Leak, OtherHead string
	Directions                      int
	// Isolation may stand in for Leak.
	Isolation, Headphone string
	// Signals are recordings to test with. They take no part in the training.
	Signals []string
	// Pairs tests the first two signals at every pair of frontal directions.
	Pairs bool

	LatencySamples, Taps, DelaySamples int
	Method                             string // ideal, grouped or average
	Live                               bool

	Training          parametric.Training
	ModelIn, ModelOut string
}

// Run shows its progress on stderr, and saves the model as soon as it is trained.
func (d Parametric) Run(ctx context.Context, stderr io.Writer) (Result, error) {
	if !slices.Contains([]string{"ideal", "grouped", "average"}, d.Method) {
		return Result{}, fmt.Errorf("there is no method %q\n  fix: use ideal, grouped or average", d.Method)
	}
	t := &parametricRun{Parametric: d, stderr: stderr}
	if err := t.load(); err != nil {
		return Result{}, err
	}
	ideal, err := t.headset.Ideal(d.Taps, d.DelaySamples)
	if err != nil {
		return Result{}, err
	}
	grouped, groupedErr := ideal.Grouped()
	averaged, averagedErr := ideal.Averaged()
	if err := cmp.Or(groupedErr, averagedErr); err != nil {
		return Result{}, err
	}
	t.filters = map[string]parametric.Set{"ideal": ideal, "grouped": grouped, "average": averaged}
	t.result.Filter = t.filters[d.Method].Blocks()
	t.result.Figures = []Figure{
		{"directions", "Directions, one after another", "", len(ideal)},
		{"taps_per_direction", "Length of each", "samples", d.Taps},
	}
	for _, stage := range []func(context.Context) error{t.train, t.testDirections, t.testScenes} {
		if err := stage(ctx); err != nil {
			return Result{}, err
		}
	}
	t.plot()
	return t.result, nil
}

// parametricRun is the state of one run.
type parametricRun struct {
	Parametric
	stderr  io.Writer
	headset parametric.Headset
	other   parametric.Set
	signals []audio.Signal
	filters map[string]parametric.Set
	model   *parametric.Model
	result  Result
}

func (t *parametricRun) rateHz() int { return t.headset.Open[0].Signal.RateHz }

func (t *parametricRun) note(format string, args ...any) {
	t.result.Notes = append(t.result.Notes, fmt.Sprintf(format, args...))
}

func (t *parametricRun) load() (err error) {
	if (t.Leak == "") == (t.Isolation == "") {
		return errors.New("the design needs one description of the shell\n  fix: give either --leak SET or --isolation FILE")
	}
	if t.Pairs && len(t.Signals) < 2 {
		return errors.New("--pairs needs two recordings\n  fix: give --signal twice")
	}
	h := &t.headset
	h.LatencySamples = t.LatencySamples
	if h.Open, err = t.readSet(t.Open); err != nil {
		return err
	}
	if h.External, err = t.readSet(t.External); err != nil {
		return err
	}
	if h.Leak, err = t.readLeak(); err != nil {
		return err
	}
	if h.Headphone, err = t.readEars(t.Headphone); err != nil {
		return err
	}
	if t.other, err = t.readOtherHead(); err != nil {
		return err
	}
	return t.readSignals()
}

func (t *parametricRun) readSet(path string) (parametric.Set, error) {
	blocks, file, err := readAudioOrSOFA(path)
	if err != nil {
		return nil, err
	}
	var set parametric.Set
	var offDeg float64
	if file == nil {
		set, err = parametric.FromBlocks(blocks, t.Directions)
	} else {
		set, offDeg, err = parametric.FromSOFA(file)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if file != nil && len(set) < parametric.Directions {
		t.note("%s has only %d of the %d directions.", path, len(set), parametric.Directions)
	}
	if offDeg >= 0.5 {
		t.note("%s: the nearest directions are up to %.1f° off.", path, offDeg)
	}
	return set, nil
}

// readEars reads one response at the open ear's rate, and uses a mono one for both ears.
func (t *parametricRun) readEars(path string) (audio.Signal, error) {
	responses, err := ReadResponses(path)
	if err != nil {
		return audio.Signal{}, err
	}
	s := responses[0]
	if len(s.Channels) == 1 {
		s.Channels = slices.Repeat(s.Channels, 2)
	}
	return s, checkResponse(s, path, t.headset.Open[0].Signal, t.Open)
}

func (t *parametricRun) readLeak() (parametric.Set, error) {
	if t.Leak != "" {
		return t.readSet(t.Leak)
	}
	isolation, err := t.readEars(t.Isolation)
	if err != nil {
		return nil, err
	}
	return t.headset.Open.Through(isolation)
}

func (t *parametricRun) readOtherHead() (parametric.Set, error) {
	if t.OtherHead == "" {
		t.note("The other head is a model; --other-head SET tests a measured one.")
		return parametric.Circle(func(azimuthDeg float64) (audio.Signal, error) {
			return model.Room{Head: 1, DistanceM: 1, Microphone: model.External}.Response(t.rateHz(), azimuthDeg, 0)
		})
	}
	set, err := t.readSet(t.OtherHead)
	if err != nil || set[0].Signal.RateHz == t.rateHz() {
		return set, err
	}
	t.note("%s was converted from %d Hz.", t.OtherHead, set[0].Signal.RateHz)
	for i := range set {
		if set[i].Signal, _, err = dsp.ResampleResponse(set[i].Signal, t.rateHz()); err != nil {
			return nil, err
		}
	}
	return set, nil
}

// readSignals keeps the first seconds of each recording's first channel.
func (t *parametricRun) readSignals() error {
	const seconds = 4
	for _, path := range t.Signals {
		responses, err := ReadResponses(path)
		if err != nil {
			return err
		}
		s := responses[0]
		if len(s.Channels) > 1 || s.Seconds() > seconds || s.RateHz != t.rateHz() {
			t.note("The tests use up to %d s of the first channel of %s, at %d Hz.", seconds, path, t.rateHz())
		}
		s.Channels = [][]float64{s.Channels[0][:min(s.Frames(), seconds*s.RateHz)]}
		if s, err = dsp.Resample(s, t.rateHz()); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		t.signals = append(t.signals, s)
	}
	return nil
}

func (t *parametricRun) train(ctx context.Context) (err error) {
	if t.ModelIn != "" {
		t.model, err = readDirectionModel(t.ModelIn)
		return err
	}
	bar, epochs := progressBar{t.stderr, "Training"}, 0
	t.Training.Progress = func(epoch, maxEpochs int, accuracy float64) {
		epochs = epoch
		bar.show(epoch, maxEpochs, fmt.Sprintf("epoch %d, %3.0f %% right", epoch, 100*accuracy))
	}
	bar.show(0, 1, "making examples")
	t.model, err = parametric.Train(ctx, t.headset.External, t.Training)
	fmt.Fprintln(t.stderr)
	if err != nil {
		return err
	}
	t.result.Figures = append(t.result.Figures,
		Figure{"recipe", "Training", "", string(cmp.Or(t.Training.Recipe, parametric.Robust))}, Figure{"epochs", "Epochs", "", epochs})
	if t.ModelOut == "" {
		t.note("No model was saved; --save-model FILE saves it.")
		return nil
	}
	data, err := t.model.Encode()
	if err != nil {
		return err
	}
	t.result.Figures = append(t.result.Figures, Figure{"model", "Model saved as", "", t.ModelOut})
	return WriteFile(t.ModelOut, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func readDirectionModel(path string) (*parametric.Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w\n  fix: give a model that --save-model wrote", err)
	}
	return parametric.DecodeModel(path, data)
}

// progressBar redraws one line.
type progressBar struct {
	w     io.Writer
	label string
}

func (b progressBar) show(done, total int, detail string) {
	const width = 24
	fmt.Fprintf(b.w, "\r%-8s [%-*s] %-24s", b.label, width, strings.Repeat("#", width*done/total), detail)
}
