package chain

import (
	"fmt"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

func init() {
	registerStep("convolve", "Convolves with an impulse response and keeps the whole tail.", func() Step { return &convolveStep{} })
}

type convolveStep struct {
	Response Source `json:"response" required:"true" short:"true" doc:"The impulse response. Each channel has its own; a mono sound or response pairs with every channel of the other."`
}

func (s *convolveStep) Prepare(env Env) (Stage, error) {
	response, err := env.Response(s.Response)
	if err != nil {
		return nil, err
	}
	if err := response.Check(); err != nil {
		return nil, fmt.Errorf("the response is unusable: %w", err)
	}
	if response.Peak() == 0 {
		return nil, fmt.Errorf("the response is unusable: %w", response.CheckResponse())
	}
	// One silent channel is a way to play to one ear, so it is reported and not refused.
	for c, h := range response.Channels {
		if dsp.Energy(h) == 0 {
			env.Note(fmt.Sprintf("Channel %d of the response is silent.", c+1))
		}
	}
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) { return dsp.ConvolveSignal(in, response) }, nil
}
