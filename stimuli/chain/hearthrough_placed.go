package chain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path"
	"reflect"
	"slices"
	"strings"
	"sync"

	"auricle/stimuli/audio"
	"auricle/stimuli/hearthrough"
	"auricle/stimuli/internal/firfit"
	"auricle/stimuli/parametric"
)

// preparePlaced renders sources in known directions, so the outside microphones miss the pinna's cues.
func (s *hearThroughStep) preparePlaced(env Env) (Stage, error) {
	h, err := s.directionalHeadset(env)
	if err != nil {
		return nil, err
	}
	for _, asked := range s.Azimuth {
		if math.IsNaN(asked) || math.IsInf(asked, 0) {
			return nil, fmt.Errorf("an azimuth of %g is not a direction\n  fix: give degrees, counter-clockwise from the front", asked)
		}
		if got := h.Open.Nearest(asked).AzimuthDeg; math.Remainder(got-asked, 360) != 0 {
			env.Note(fmt.Sprintf("Hear-through has responses every 15°, so %g° is rendered at %g°.", asked, got))
		}
	}
	newProcessor, err := s.processor(env, h)
	if err != nil {
		return nil, err
	}
	return func(in audio.Signal, note func(string)) (audio.Signal, error) {
		sources, err := s.place(in, note)
		if err != nil {
			return audio.Signal{}, err
		}
		scene, err := h.Capture(sources...)
		switch {
		case err != nil || s.Method == "open_ear":
			return scene.Open, err
		case s.Method == "passive":
			return scene.Leak, nil
		}
		p, err := newProcessor()
		if err != nil {
			return audio.Signal{}, err
		}
		return h.Hear(scene, p)
	}, nil
}

func (s *hearThroughStep) place(in audio.Signal, note func(string)) ([]parametric.Source, error) {
	channels := in.Channels
	if len(s.Azimuth) == 1 && len(channels) > 1 {
		note(fmt.Sprintf("The %d channels were averaged into one source.", len(channels)))
		channels = in.Mono().Channels
	}
	if len(channels) != len(s.Azimuth) {
		return nil, fmt.Errorf("%d azimuths do not suit a sound whose number of channels is %d\n  fix: give one azimuth, or one for each channel", len(s.Azimuth), len(channels))
	}
	sources := make([]parametric.Source, len(channels))
	for c, channel := range channels {
		sources[c] = parametric.Source{Signal: audio.Signal{RateHz: in.RateHz, Channels: [][]float64{channel}}, AzimuthDeg: s.Azimuth[c]}
	}
	return sources, nil
}

func (s *hearThroughStep) directionalHeadset(env Env) (h parametric.Headset, err error) {
	modelled := func(microphone string) *Source {
		return &Source{Generator: &modelledRoom{DistanceM: 1, Microphone: microphone, Headset: s.Headset}}
	}
	h.LatencySamples = s.latencySamples(env)
	if h.Open, err = loadDirections(env, "open_ear", *cmp.Or(s.OpenEar, modelled("open"))); err != nil {
		return h, err
	}
	if h.External, err = loadDirections(env, "external", *cmp.Or(s.External, s.OpenEar, modelled("external"))); err != nil {
		return h, err
	}
	if h.Leak, err = s.leak(env, h.Open); err != nil {
		return h, err
	}
	if h.Headphone, err = s.headphone(env); len(h.Headphone.Channels) == 1 {
		h.Headphone.Channels = slices.Repeat(h.Headphone.Channels, 2)
	}
	return h, err
}

func (s *hearThroughStep) leak(env Env, open parametric.Set) (parametric.Set, error) {
	if s.Leak != nil {
		return loadDirections(env, "leak", *s.Leak)
	}
	isolation, err := s.isolation(env)
	if err != nil {
		return nil, err
	}
	return open.Through(isolation)
}

// loadDirections takes 24 directions from a SOFA file or a generator, or 24 blocks from an audio file.
func loadDirections(env Env, key string, source Source) (set parametric.Set, err error) {
	_, directional := source.Generator.(DirectionalGenerator)
	switch {
	case directional || strings.EqualFold(path.Ext(source.File), ".sofa"):
		set, err = parametric.Circle(func(azimuthDeg float64) (audio.Signal, error) {
			return env.Response(source.at(Direction{AzimuthDeg: azimuthDeg}))
		})
	case source.File == "":
		err = errors.New("it has one direction only\n  fix: give a SOFA file, modelled_room, or 24 blocks in one WAV file")
	default:
		var blocks audio.Signal
		if blocks, err = env.Response(source); err == nil {
			set, err = parametric.FromBlocks(blocks, parametric.Directions)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	return set, nil
}

// processor designs the method's filters, and returns a maker of processors that run them.
func (s *hearThroughStep) processor(env Env, h parametric.Headset) (func() (*parametric.Processor, error), error) {
	var model *parametric.Model
	var filters parametric.Set
	var err error
	switch {
	case s.Method == "open_ear" || s.Method == "passive":
		return nil, nil
	case s.isParametric():
		model, filters, err = s.designParametric(env, h)
	default:
		filters, err = s.designForFront(env, h)
	}
	if err != nil {
		return nil, err
	}
	build := parametric.NewProcessor
	if s.Live {
		build = parametric.NewLiveProcessor
	}
	_, err = build(model, filters)
	return func() (*parametric.Processor, error) { return build(model, filters) }, err
}

// designForFront gives a single filter the paths of frontal sound, relative to the open ear.
func (s *hearThroughStep) designForFront(env Env, h parametric.Headset) (parametric.Set, error) {
	// The outside microphones hear before the ear does, so their path borrows time from the latency.
	lead := min(h.LatencySamples, env.RateHz/2000)
	front := hearthrough.Headset{Headphone: h.Headphone, LatencySamples: h.LatencySamples - lead}
	open := h.Open.Nearest(0).Signal
	var err error
	if front.Microphone, err = relativeTo(open, h.External.Nearest(0).Signal, lead); err != nil {
		return nil, err
	}
	if s.Leak == nil {
		front.Isolation, err = s.isolation(env)
	} else {
		front.Isolation, err = relativeTo(open, h.Leak.Nearest(0).Signal, 0)
	}
	if err != nil {
		return nil, err
	}
	filter, err := s.designFilter(env, front)
	env.Note("The hear-through filter was designed for sound from the front.")
	return parametric.Set{{Signal: filter}}, err
}

// relativeTo returns the filter that turns the open ear's response into the other one, delayed.
func relativeTo(open, other audio.Signal, delay int) (audio.Signal, error) {
	out := audio.Signal{RateHz: open.RateHz}
	for c, target := range other.Channels {
		pair := firfit.Pair{Path: open.Channels[c], Target: append(make([]float64, delay), target...)}
		w, err := firfit.Fit(scaledTaps(512, open.RateHz), 1e-6, pair)
		if err != nil {
			return audio.Signal{}, err
		}
		out.Channels = append(out.Channels, w)
	}
	return out, nil
}

func (s *hearThroughStep) designParametric(env Env, h parametric.Headset) (*parametric.Model, parametric.Set, error) {
	taps := cmp.Or(s.Taps, scaledTaps(parametric.DefaultTaps, env.RateHz))
	filters, err := h.Ideal(taps, min(scaledTaps(parametric.DefaultDelaySamples, env.RateHz), taps/2))
	switch {
	case err != nil:
		return nil, nil, err
	case s.Method == "average":
		filters, err = filters.Averaged()
		return nil, filters, err
	case s.Method == "grouped":
		if filters, err = filters.Grouped(); err != nil {
			return nil, nil, err
		}
	}
	if !s.Live {
		env.Note("Parametric hear-through looks 200 ms ahead, which a real headset cannot; live: true does not.")
	}
	model, err := s.directionModel(env, h.External)
	return model, filters, err
}

// lastTrained lets an experiment's conditions share one training.
var lastTrained struct {
	sync.Mutex
	external parametric.Set
	seed     int
	model    *parametric.Model
}

func (s *hearThroughStep) directionModel(env Env, external parametric.Set) (*parametric.Model, error) {
	if s.Model != nil {
		data, err := env.Bytes(*s.Model)
		if err != nil {
			return nil, err
		}
		return parametric.DecodeModel(s.Model.File, data)
	}
	env.Note(fmt.Sprintf("The direction model was trained on the outside microphones' responses, with seed %d.", s.Seed))
	last := &lastTrained
	last.Lock()
	defer last.Unlock()
	if last.seed != s.Seed || !reflect.DeepEqual(last.external, external) {
		model, err := parametric.Train(context.Background(), external, parametric.Training{Seed: uint64(s.Seed)})
		if err != nil {
			return nil, err
		}
		last.external, last.seed, last.model = external, s.Seed, model
	}
	return last.model, nil
}
