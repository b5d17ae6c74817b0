package chain

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/hearthrough"
)

func init() {
	registerStep("hear_through", "Renders what the ear gets of outside sound while it wears a headset.",
		func() Step { return &hearThroughStep{Method: "schur", Headset: "closed", LatencyMS: 1} })
}

type hearThroughStep struct {
	Method    string    `json:"method" short:"true" enum:"open_ear,passive,unequalised,classic,naive,hankel,schur,refined,ideal,grouped,average" doc:"No headset, the headset switched off, or a hear-through design. The last three are parametric, and need azimuth."`
	Azimuth   []float64 `json:"azimuth" doc:"Places the sound at this many degrees to the left, or each channel at its own azimuth. Without it, the sound is taken as what the open ear gets."`
	Headset   string    `json:"headset" enum:"open,closed,in_ear" doc:"The modelled headset, which stands in when neither isolation nor leak is given."`
	LatencyMS float64   `json:"latency_ms" min:"0" max:"80" doc:"The delay of the headset's converters and processor."`
	Taps      int       `json:"taps" min:"0" max:"65536" doc:"The filter's length; by default 480, or 350 for a parametric method, and more above 48 kHz."`

	Isolation  *Source `json:"isolation" doc:"The leak through the shell, relative to the open ear."`
	Headphone  *Source `json:"headphone" doc:"The response from driver to ear; by default the modelled headset's, or flat if isolation or leak is given."`
	Microphone *Source `json:"microphone" doc:"Without azimuth: the outside microphone's response, relative to the open ear; flat by default."`

	OpenEar  *Source `json:"open_ear" doc:"With azimuth: the open ear's responses, as a SOFA file, a generator, or 24 blocks in one WAV file; by default a modelled head."`
	External *Source `json:"external" doc:"With azimuth: the outside microphones' responses, likewise; by default the modelled head's, or open_ear if that is given."`
	Leak     *Source `json:"leak" doc:"With azimuth: the responses at the ear under the headset, likewise; by default open_ear through the isolation."`

	Model *Source `json:"model" doc:"A direction model saved by auricle design parametric; by default one is trained on external."`
	Seed  int     `json:"seed" min:"0" doc:"The seed of that training."`
	Live  bool    `json:"live" doc:"Filter for the directions found in past sound, as a real headset must, instead of looking 200 ms ahead."`
}

func (s *hearThroughStep) isParametric() bool {
	return slices.Contains([]string{"ideal", "grouped", "average"}, s.Method)
}

func (s *hearThroughStep) Prepare(env Env) (Stage, error) {
	switch placed := len(s.Azimuth) > 0; {
	case placed && s.Microphone != nil:
		return nil, errors.New("microphone cannot be combined with azimuth\n  fix: give the microphones' responses for all directions as external")
	case s.Leak != nil && s.Isolation != nil:
		return nil, errors.New("leak and isolation both describe the shell\n  fix: give one of them")
	case placed:
		return s.preparePlaced(env)
	case s.isParametric() || cmp.Or(s.OpenEar, s.External, s.Leak) != nil:
		return nil, errors.New("ideal, grouped, average, open_ear, external and leak need the sound's direction\n  fix: add azimuth, such as azimuth: 45")
	}
	response, err := s.relativeResponse(env)
	if err != nil {
		return nil, err
	}
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) { return dsp.ConvolveSignal(in, response) }, nil
}

// relativeResponse leads from the open ear to the ear under the headset.
func (s *hearThroughStep) relativeResponse(env Env) (audio.Signal, error) {
	if s.Method == "open_ear" {
		return unitResponse(env.RateHz), nil
	}
	h := hearthrough.Headset{LatencySamples: s.latencySamples(env)}
	var err error
	if h.Isolation, err = s.isolation(env); err != nil || s.Method == "passive" {
		return h.Isolation, err
	}
	if h.Headphone, err = s.headphone(env); err != nil {
		return audio.Signal{}, err
	}
	if s.Microphone != nil {
		if h.Microphone, err = env.Response(*s.Microphone); err != nil {
			return audio.Signal{}, err
		}
	}
	filter, err := s.designFilter(env, h)
	if err != nil {
		return audio.Signal{}, err
	}
	return h.Response(filter)
}

// designFilter runs one of the methods that have one filter for all directions.
func (s *hearThroughStep) designFilter(env Env, h hearthrough.Headset) (audio.Signal, error) {
	settings := hearthrough.DefaultSettings()
	settings.Method, settings.Taps = hearthrough.Method(s.Method), cmp.Or(s.Taps, scaledTaps(settings.Taps, env.RateHz))
	result, err := hearthrough.Design(h, settings)
	if err != nil {
		return audio.Signal{}, err
	}
	response, err := h.Response(result.Filter)
	if err != nil {
		return audio.Signal{}, err
	}
	for c, ear := range result.Ears {
		env.Note(fmt.Sprintf("Hear-through channel %d (%s, %d taps, latency %d samples) is %.2f dB RMS from flat, 100 Hz to 16 kHz.",
			c+1, ear.Method, settings.Taps, s.latencySamples(env), hearthrough.MeasureFlatness(response.Channels[c], env.RateHz).RMSDB))
	}
	return result.Filter, nil
}

func (s *hearThroughStep) latencySamples(env Env) int {
	return int(math.Round(s.LatencyMS * float64(env.RateHz) / 1000))
}

// scaledTaps doubles a length with each doubling of the rate beyond 48 kHz.
func scaledTaps(taps, rateHz int) int { return taps * ((rateHz + 47999) / 48000) }

func unitResponse(rateHz int) audio.Signal {
	return audio.Signal{RateHz: rateHz, Channels: [][]float64{{1}}}
}

func (s *hearThroughStep) isolation(env Env) (audio.Signal, error) {
	isolation, err := env.Response(*cmp.Or(s.Isolation, &Source{Generator: &modelledIsolation{Headset: s.Headset}}))
	if err != nil {
		return audio.Signal{}, err
	}
	if err := isolation.CheckResponse(); err != nil {
		return audio.Signal{}, fmt.Errorf("the isolation response: %w", err)
	}
	strong := isolation.Peak() / 10
	if onset := slices.IndexFunc(isolation.Channels[0], func(x float64) bool { return math.Abs(x) > strong }); onset > env.RateHz/4000 {
		env.Note(fmt.Sprintf("The leak starts %d samples into the isolation response, so the headset lags it by that much less than latency_ms.", onset))
	}
	return isolation, nil
}

func (s *hearThroughStep) headphone(env Env) (audio.Signal, error) {
	if s.Headphone == nil && cmp.Or(s.Isolation, s.Leak) != nil {
		return unitResponse(env.RateHz), nil
	}
	return env.Response(*cmp.Or(s.Headphone, &Source{Generator: &modelledHeadphone{Headset: s.Headset}}))
}
