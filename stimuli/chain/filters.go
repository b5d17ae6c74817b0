package chain

import (
	"fmt"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

func init() {
	registerStep("low_pass", "Applies a Butterworth low-pass. The length stays the same.", func() Step { return &lowPassStep{Order: 4} })
	registerStep("high_pass", "Applies a Butterworth high-pass. The length stays the same.", func() Step { return &highPassStep{Order: 4} })
	registerStep("band_pass", "Applies a Butterworth band-pass. The length stays the same.", func() Step { return &bandPassStep{Order: 4} })
	registerStep("anchor", "Applies the steep low-pass of a MUSHRA anchor, without shifting the sound in time.", func() Step { return &anchorStep{} })
}

type lowPassStep struct {
	CutoffHz float64 `json:"cutoff_hz" required:"true" short:"true" min:"0" doc:"The frequency that is 3 dB down."`
	Order    int     `json:"order" min:"1" max:"32" doc:"Each order adds 6 dB per octave to the slope."`
}

func (s *lowPassStep) Prepare(env Env) (Stage, error) {
	return recursiveStage(dsp.ButterworthLowPass(s.Order, s.CutoffHz, env.RateHz))
}

type highPassStep lowPassStep

func (s *highPassStep) Prepare(env Env) (Stage, error) {
	return recursiveStage(dsp.ButterworthHighPass(s.Order, s.CutoffHz, env.RateHz))
}

type bandPassStep struct {
	LowHz  float64 `json:"low_hz" required:"true" min:"0" doc:"The lower frequency that is 3 dB down."`
	HighHz float64 `json:"high_hz" required:"true" min:"0" doc:"The upper frequency that is 3 dB down."`
	Order  int     `json:"order" min:"1" max:"32" doc:"Each order adds 6 dB per octave to both slopes."`
}

func (s *bandPassStep) Prepare(env Env) (Stage, error) {
	return recursiveStage(dsp.ButterworthBandPass(s.Order, s.LowHz, s.HighHz, env.RateHz))
}

func recursiveStage(filter dsp.SOS, err error) (Stage, error) {
	if err != nil {
		return nil, err
	}
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) { return in.Map(filter.Filter), nil }, nil
}

type anchorStep struct {
	Kind string `json:"kind" required:"true" short:"true" enum:"low,mid" doc:"low passes up to 3.5 kHz, and mid up to 7 kHz."`
}

func (s *anchorStep) Prepare(env Env) (Stage, error) {
	cutoffHz, ok := map[string]float64{"low": dsp.LowAnchorHz, "mid": dsp.MidAnchorHz}[s.Kind]
	if !ok {
		return nil, fmt.Errorf("there is no %q anchor\n  fix: use low or mid", s.Kind)
	}
	if _, err := dsp.Anchor(audio.New(env.RateHz, 1, 1), cutoffHz); err != nil {
		return nil, err
	}
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) { return dsp.Anchor(in, cutoffHz) }, nil
}
