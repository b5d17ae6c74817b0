package chain

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/wfs"
)

func init() {
	registerStep("wfs", "Places the sound by wave field synthesis, over loudspeakers and an open headset.", func() Step {
		return &wfsStep{
			System: "hybrid", DistanceM: 2, Output: "ear", Taper: wfs.DefaultSettings().Taper,
			OpenEar: anechoicModel("open"), External: anechoicModel("external"), Headphone: openHeadphoneModel(),
			Isolation: Source{Generator: &modelledIsolation{Headset: "open"}},
		}
	})
}

type wfsStep struct {
	System       string           `json:"system" short:"true" enum:"hybrid,uncompensated,array,full_array,true_source" doc:"What plays: physical loudspeakers and the headset; the same without isolation compensation; the physical loudspeakers alone, to open ears; every loudspeaker as a physical one; or a real source. All are in step."`
	Azimuth      float64          `json:"azimuth" min:"-360" max:"360" doc:"The source's direction in degrees; 90 is on the left."`
	DistanceM    float64          `json:"distance_m" min:"0.05" max:"100" doc:"The source's distance. Inside the array it is focused. It does not change the source's level at the listener."`
	Output       string           `json:"output" enum:"ear,channels" doc:"What reaches the ears, or a channel for each physical loudspeaker followed by any headphone's two."`
	Loudspeakers []wfsLoudspeaker `json:"loudspeakers" doc:"The array, in order. The default is 16 physical loudspeakers in front and 48 virtual ones, in an octagon."`
	Taper        float64          `json:"taper" min:"0" max:"1" doc:"The fraction of the active loudspeakers that is faded, both ends together."`
	Seconds      float64          `json:"seconds" min:"0" max:"120" doc:"How long the headphone's filters adapt. 0 solves for them by least squares."`
	OpenEar      Source           `json:"open_ear" doc:"The open ears' responses in every direction: a SOFA file or a model."`
	External     Source           `json:"external" doc:"The same at the external microphones. It is used only for training."`
	Isolation    Source           `json:"isolation" doc:"The path through the headset, relative to the open ear. The default is modelled."`
	Headphone    Source           `json:"headphone" doc:"The headphone's response. The default is modelled."`
}

type wfsLoudspeaker struct {
	FrontM  float64  `json:"front_m" required:"true" doc:"Its distance in front of the listener; negative is behind."`
	LeftM   float64  `json:"left_m" required:"true" doc:"Its distance to the left; negative is to the right."`
	Facing  *float64 `json:"facing" doc:"The direction in which it radiates, in degrees: 180 in a straight array across the front. The default faces the listener."`
	Virtual bool     `json:"virtual" doc:"The headphone plays it."`
}

func (s *wfsStep) Prepare(env Env) (Stage, error) {
	filters, err := s.filters(env)
	if err != nil {
		return nil, err
	}
	filters = filters.Scaled(s.DistanceM)
	return func(in audio.Signal, note func(string)) (audio.Signal, error) {
		if count := len(in.Channels); count > 1 {
			note(fmt.Sprintf("The sound's %d channels are averaged, to make one source.", count))
			in = in.Mono()
		}
		return dsp.ConvolveSignal(in, filters)
	}, nil
}

func (s *wfsStep) array() wfs.Array {
	if len(s.Loudspeakers) == 0 {
		return wfs.Enclosure()
	}
	var a wfs.Array
	for _, l := range s.Loudspeakers {
		position := wfs.Point{FrontM: l.FrontM, LeftM: l.LeftM}
		facing := position.AzimuthDeg() + 180
		if l.Facing != nil {
			facing = *l.Facing
		}
		a = append(a, wfs.Loudspeaker{Position: position, FacingDeg: facing, Virtual: l.Virtual})
	}
	return a
}

func (s *wfsStep) filters(env Env) (audio.Signal, error) {
	if s.Output != "ear" && s.Output != "channels" {
		return audio.Signal{}, fmt.Errorf("there is no output %q\n  fix: use ear or channels", s.Output)
	}
	if s.Output == "channels" && (s.System == "true_source" || s.System == "uncompensated") {
		return audio.Signal{}, fmt.Errorf("the system %s has no channels to play\n  fix: leave out output", s.System)
	}
	if !(s.DistanceM > 0) {
		return audio.Signal{}, fmt.Errorf("the source is %g m away\n  fix: give a positive distance_m", s.DistanceM)
	}
	source, settings := wfs.Polar(s.Azimuth, s.DistanceM), wfs.DefaultSettings()
	settings.Taper, settings.TrainSeconds = s.Taper, s.Seconds
	if s.System == "hybrid" || s.System == "uncompensated" {
		return s.withHeadset(env, source, settings)
	}
	whole, err := wfs.Drive(s.array(), source, env.RateHz, s.Taper)
	if err != nil {
		return audio.Signal{}, err
	}
	filters, latency, err := s.withOpenEars(env, source, whole)
	wait := make([]float64, max(0, whole.LatencySamples+settings.Equaliser.DelaySamples-latency))
	return filters.Map(func(channel []float64) []float64 { return slices.Concat(wait, channel) }), err
}

func (s *wfsStep) withOpenEars(env Env, source wfs.Point, driving wfs.Driving) (filters audio.Signal, latency int, err error) {
	a := s.array()
	switch s.System {
	case "true_source", "full_array":
	case "array":
		a = a.Physical()
		if driving, err = wfs.Drive(a, source, env.RateHz, s.Taper); err != nil {
			return filters, 0, err
		}
	default:
		return filters, 0, fmt.Errorf("there is no system %q\n  fix: use hybrid, uncompensated, array, full_array or true_source", s.System)
	}
	if s.System != "true_source" {
		env.Note(fmt.Sprintf("%d of %d loudspeakers play; they alias above %.0f Hz.", len(driving.Active), len(a), driving.AliasingHz))
	}
	if s.Output == "channels" {
		return driving.Filters, driving.LatencySamples, nil
	}
	head, err := responsesAllRound(env, "open_ear", s.OpenEar)
	if err != nil {
		return filters, 0, err
	}
	if s.System == "true_source" {
		filters, err = head(source)
		return filters, 0, err
	}
	filters, err = driving.AtEars(a, head)
	return filters, driving.LatencySamples, err
}

func (s *wfsStep) withHeadset(env Env, source wfs.Point, settings wfs.Settings) (audio.Signal, error) {
	listener, err := s.listener(env)
	if err != nil {
		return audio.Signal{}, err
	}
	h, err := wfs.Design(s.array(), source, listener, settings)
	if err != nil {
		return audio.Signal{}, err
	}
	if s.System == "uncompensated" {
		h.Achieved = h.Uncompensated
	}
	scores, err := h.SpectralDistortionDB()
	if err != nil {
		return audio.Signal{}, err
	}
	env.Note(fmt.Sprintf("%d loudspeakers play, physical or virtual; they alias above %.0f Hz. Under the simulated headset, the spectral distortion against a wholly physical array is %s.",
		len(h.Driving.Active), h.Driving.AliasingHz, perEar(scores)))
	if s.Output == "channels" {
		return h.Filters, nil
	}
	return h.Achieved, nil
}

func (s *wfsStep) listener(env Env) (l wfs.Listener, err error) {
	if l.Open, err = responsesAllRound(env, "open_ear", s.OpenEar); err != nil {
		return l, err
	}
	if s.Seconds > 0 {
		if l.External, err = responsesAllRound(env, "external", s.External); err != nil {
			return l, err
		}
	}
	isolation, err := env.Response(s.Isolation)
	if err != nil {
		return l, err
	}
	l.Internal = l.Open.Behind(isolation)
	l.Headphone, err = env.Response(s.Headphone)
	return l, err
}

// responsesAllRound refuses a source that ignores the direction, such as a WAV file.
func responsesAllRound(env Env, key string, source Source) (wfs.Responses, error) {
	at := func(azimuthDeg float64) (audio.Signal, error) {
		return env.Response(source.at(Direction{AzimuthDeg: azimuthDeg}))
	}
	left, leftErr := at(90)
	right, rightErr := at(-90)
	if err := cmp.Or(leftErr, rightErr); err != nil {
		return nil, err
	}
	if reflect.DeepEqual(left, right) {
		return nil, errors.New(key + " has the same response on the left and on the right\n  fix: give a SOFA file with many directions, or modelled_room")
	}
	return wfs.FreeField(at), nil
}
