package chain

import (
	"fmt"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/headphone"
)

func init() {
	registerStep("headphone_eq", "Equalises a headphone with the regularised inverse of its response.", func() Step {
		defaults := headphone.DefaultSettings()
		return &headphoneEQStep{LowHz: defaults.LowHz, MaxGainDB: defaults.MaxGainDB}
	})
}

type headphoneEQStep struct {
	Response  []Source `json:"response" required:"true" doc:"The headphone's impulse response, or a list of seatings to average."`
	LowHz     float64  `json:"low_hz" min:"10" doc:"The lower edge of the band. Sound below it is removed, so lower it for headphones with bass."`
	HighHz    float64  `json:"high_hz" min:"0" doc:"The upper edge of the band. 0 means 20 kHz, or less at low sample rates."`
	MaxGainDB float64  `json:"max_gain_db" min:"0" max:"100" doc:"The cap on the filter's gain, relative to the headphone's average level."`
	Taps      int      `json:"taps" min:"0" doc:"The filter's length. 0 chooses it from the sample rate and the lower edge."`
	KeepDelay bool     `json:"keep_delay" doc:"Keeps the filter's delay. Otherwise it is cut, so that the sound stays in step with unequalised conditions."`
}

func (s *headphoneEQStep) Prepare(env Env) (Stage, error) {
	seatings := make([]audio.Signal, len(s.Response))
	for i, source := range s.Response {
		var err error
		if seatings[i], err = env.Response(source); err != nil {
			return nil, err
		}
	}
	eq, err := headphone.Invert(seatings, headphone.Settings{LowHz: s.LowHz, HighHz: s.HighHz, MaxGainDB: s.MaxGainDB, Taps: s.Taps})
	if err != nil {
		return nil, err
	}
	cut, fate := eq.DelaySamples, "removed"
	if s.KeepDelay {
		cut, fate = 0, "kept"
	}
	env.Note(fmt.Sprintf("The headphone is equalised from %g to %g Hz by %d taps, whose delay of %d samples is %s.",
		eq.Settings.LowHz, eq.Settings.HighHz, eq.Settings.Taps, eq.DelaySamples, fate))
	for _, note := range eq.Notes {
		env.Note(note)
	}
	return func(in audio.Signal, note func(string)) (audio.Signal, error) {
		out, err := dsp.ConvolveSignal(in, eq.Filter)
		if err != nil {
			return out, err
		}
		var lost, total float64
		for c, x := range out.Channels {
			lost, total = lost+dsp.Energy(x[:cut]), total+dsp.Energy(x)
			out.Channels[c] = x[cut:]
		}
		if lostDB := dsp.PowerDB(lost / total); lostDB > -40 {
			note(fmt.Sprintf("Removing the headphone filter's delay cut off pre-ringing at %.0f dB of the sound's energy.", lostDB))
		}
		return out, nil
	}, nil
}
