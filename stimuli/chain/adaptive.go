package chain

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"auricle/stimuli/adaptive"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

func init() {
	registerStep("adaptive_eq", "Renders what the ear gets from a headset that has adapted to imitate a source.", func() Step {
		s := adaptive.DefaultSettings()
		return &adaptiveStep{
			Variant: string(s.Variant), Target: anechoicModel("internal"), External: anechoicModel("external"), Headphone: openHeadphoneModel(),
			Output: "ear", Seconds: 1, StepSize: s.StepSize, ExternalTaps: s.ExternalTaps, DelaySamples: s.DelaySamples, Removal: string(s.Removal),
		}
	})
}

// anechoicModel is the generic head in an open headset, at unit gain.
func anechoicModel(microphone string) Source {
	return Source{Generator: &modelledRoom{DistanceM: 1, Microphone: microphone, Headset: "open"}}
}

func openHeadphoneModel() Source { return Source{Generator: &modelledHeadphone{Headset: "open"}} }

type adaptiveStep struct {
	Variant   string   `json:"variant" short:"true" enum:"whitened,compensated,hybrid,modified,conventional,least_squares,target,unequalised" doc:"The algorithm. For comparison, target is the source itself and unequalised is its response played over the headphone as it is; all are in step."`
	Azimuth   *float64 `json:"azimuth" min:"-360" max:"360" doc:"The virtual source's direction in degrees, if target and external are SOFA files or models."`
	Target    Source   `json:"target" doc:"The source's response at the internal microphones. The default is modelled."`
	External  Source   `json:"external" doc:"The source's response at the external microphones. The default is modelled."`
	Headphone Source   `json:"headphone" doc:"The headphone's response at the internal microphones. The default is modelled."`
	Reseated  *Source  `json:"reseated" doc:"The headphone's response after it moves, half-way through the training."`
	Output    string   `json:"output" enum:"ear,driver" doc:"What reaches the ear, or the signal for the headset's drivers, which is what a rig must play."`

	Seconds      float64 `json:"seconds" min:"0.01" max:"120" doc:"How long it adapts to white noise. The weights are then frozen."`
	Seed         int     `json:"seed" min:"0" doc:"Another seed gives another noise."`
	StepSize     float64 `json:"step_size" min:"0" max:"2" doc:"The step size, μ."`
	Taps         int     `json:"taps" min:"0" max:"65536" doc:"The length of the direct filter. 0 means 1024, or more if the target needs it."`
	ExternalTaps int     `json:"external_taps" min:"1" max:"65536" doc:"The length of the filter that follows the external response."`
	DelaySamples int     `json:"delay_samples" min:"0" max:"65536" doc:"The delay of the target."`

	RealAzimuth  *float64 `json:"real_azimuth" min:"-360" max:"360" doc:"The direction of a real source that disturbs the training. It is not rendered."`
	RealInternal *Source  `json:"real_internal" doc:"That source's response at the internal microphones. The default is target's at real_azimuth."`
	RealExternal *Source  `json:"real_external" doc:"That source's response at the external microphones. The default is external's at real_azimuth."`
	RealLevelDB  float64  `json:"real_level_db" min:"-100" max:"100" doc:"The real source's level, relative to the virtual one's."`
	Removal      string   `json:"removal" enum:"online,offline,none" doc:"How real sound is kept out of the adaptation."`
}

func (s *adaptiveStep) Prepare(env Env) (Stage, error) {
	response, err := s.response(env)
	if err != nil {
		return nil, err
	}
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) { return dsp.ConvolveSignal(in, response) }, nil
}

// response is the path from the material to the ears.
func (s *adaptiveStep) response(env Env) (audio.Signal, error) {
	settings := adaptive.DefaultSettings()
	settings.Taps, settings.ExternalTaps, settings.DelaySamples, settings.StepSize = s.Taps, s.ExternalTaps, s.DelaySamples, s.StepSize
	training, err := s.training(env)
	if err != nil {
		return audio.Signal{}, err
	}
	if s.Variant == "least_squares" || s.Variant == "target" || s.Variant == "unequalised" {
		return s.fixedResponse(env, training, settings)
	}
	settings.Variant = adaptive.Variant(s.Variant)
	if training.Real != nil {
		settings.Removal = adaptive.Removal(s.Removal)
	}
	if settings.Removal == adaptive.Offline {
		if settings.Passage, err = s.averagePassage(env, training.Sources, settings); err != nil {
			return audio.Signal{}, err
		}
	}
	result, err := adaptive.Train(training, settings)
	if err != nil {
		return audio.Signal{}, err
	}
	env.Note(fmt.Sprintf("A simulated headset adapted for %g s with the %s variant, to a residual of %s.", s.Seconds, s.Variant, perEar(result.ResidualDB)))
	if s.Output == "driver" {
		return result.Filter, nil
	}
	return result.Achieved, nil
}

func (s *adaptiveStep) fixedResponse(env Env, t adaptive.Training, settings adaptive.Settings) (audio.Signal, error) {
	result, err := adaptive.LeastSquares(t.Headphone, t.Sources[0], settings)
	if err != nil {
		return audio.Signal{}, err
	}
	worn := t.Headphone
	if s.Reseated != nil {
		worn = t.Reseated
	}
	switch s.Variant {
	case "target":
		if s.Output == "driver" {
			return audio.Signal{}, errors.New("the variant target bypasses the headset, so it has no signal for the drivers\n  fix: play it on a loudspeaker, or use least_squares")
		}
		return result.Target, nil
	case "unequalised":
		// The headphone's gain is arbitrary, and the equaliser would have undone it.
		heard, err := dsp.ConvolveSignal(result.Target, worn)
		if err != nil {
			return audio.Signal{}, err
		}
		var want, have float64
		for c, channel := range heard.Channels {
			want, have = want+dsp.Energy(result.Target.Channels[c]), have+dsp.Energy(channel)
		}
		env.Note(fmt.Sprintf("The unequalised response is scaled by %.1f dB, to the target's energy.", dsp.PowerDB(want/have)))
		if s.Output == "driver" {
			heard = result.Target
		}
		return heard.Scaled(math.Sqrt(want / have)), nil
	}
	env.Note(fmt.Sprintf("The headset's filter is a least-squares fit, with a residual of %s as it was measured.", perEar(result.ResidualDB)))
	if s.Output == "driver" {
		return result.Filter, nil
	}
	return dsp.ConvolveSignal(result.Filter, worn)
}

func (s *adaptiveStep) training(env Env) (t adaptive.Training, err error) {
	t = adaptive.Training{Seconds: s.Seconds, Seed: uint64(s.Seed), RealLevelDB: s.RealLevelDB}
	virtual, err := loadMicrophones(env, s.Target, s.External, s.Azimuth)
	if err != nil {
		return t, err
	}
	t.Sources = []adaptive.Source{virtual}
	if t.Headphone, err = env.Response(s.Headphone); err != nil {
		return t, err
	}
	if s.Reseated != nil {
		if t.Reseated, err = env.Response(*s.Reseated); err != nil {
			return t, err
		}
	}
	internal, external := s.Target, s.External
	switch {
	case s.RealInternal != nil && s.RealExternal != nil:
		internal, external = *s.RealInternal, *s.RealExternal
	case s.RealInternal != nil || s.RealExternal != nil:
		return t, errors.New("the real source has only one of its two responses\n  fix: give both real_internal and real_external, or only real_azimuth")
	case s.RealAzimuth == nil:
		return t, nil
	}
	room, err := loadMicrophones(env, internal, external, s.RealAzimuth)
	t.Real = &room
	return t, err
}

// averagePassage averages over the horizontal plane if the responses have directions, and
// otherwise knows only the virtual source's.
func (s *adaptiveStep) averagePassage(env Env, known []adaptive.Source, settings adaptive.Settings) (audio.Signal, error) {
	if s.RealInternal == nil {
		known = nil
		for azimuth := 0.0; azimuth < 360; azimuth += 30 {
			direction, err := loadMicrophones(env, s.Target, s.External, &azimuth)
			if err != nil {
				return audio.Signal{}, err
			}
			known = append(known, direction)
		}
	}
	env.Note(fmt.Sprintf("The filter that removes real sound is averaged over %d direction(s).", len(known)))
	return adaptive.AveragePassage(known, settings)
}

func loadMicrophones(env Env, internal, external Source, azimuthDeg *float64) (s adaptive.Source, err error) {
	if azimuthDeg != nil {
		internal, external = internal.at(Direction{AzimuthDeg: *azimuthDeg}), external.at(Direction{AzimuthDeg: *azimuthDeg})
	}
	if s.Internal, err = env.Response(internal); err != nil {
		return s, err
	}
	s.External, err = env.Response(external)
	return s, err
}

// perEar writes levels as "1.00 / 2.00 dB".
func perEar(levelsDB []float64) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.2f", levelsDB), "[]"), " ", " / ") + " dB"
}
