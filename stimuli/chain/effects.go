package chain

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"auricle/stimuli/audio"
	"auricle/stimuli/effects"
)

func init() {
	registerStep("effect", "Applies one of the ten parameter sets of the tagging study.",
		func() Step { return &effectStep{} })
	registerStep("echo", "Adds one delayed copy.",
		func() Step { return &echoStep{DelayMs: 200, Gain: 0.5} })
	registerStep("reverb", "Applies an all-pass comb: a metallic reverberation.",
		func() Step { return &reverbStep{DelayMs: 18, Feedback: 0.7} })
	registerStep("overdrive", "Clips softly and symmetrically.",
		func() Step { return &overdriveStep{Alpha: 0.3, Threshold: 0.3} })
	registerStep("tube", "Clips asymmetrically, like a valve amplifier.",
		func() Step { return &tubeStep{Mix: 0.75, Dist: 2, Gain: 2, HighPass: true, LowPass: true} })
	registerStep("telephone", "Imitates a carbon microphone and a telephone line.",
		func() Step { return &telephoneStep{Mix: 0.25, Noise: 0.02} })
	registerStep("flanger", "Applies a barber-pole flanger, whose notches move one way for ever.",
		func() Step { return &flangerStep{ShiftHz: 0.75, DelayMs: 2.72} })
	registerStep("wah", "Mixes in a moving band-pass.", func() Step {
		return &wahStep{Control: effects.LFO, LowHz: 400, HighHz: 2200, BandwidthHz: 300, ModulationHz: 2, Position: 0.5, Mix: 0.85}
	})
	registerStep("comb", "Applies the universal comb filter: a preset, with any of its settings replaced.",
		func() Step { return &combStep{Preset: "resonator"} })
}

// effectStage runs an effect on each channel alike, and keeps its tail.
func effectStage(e effects.Effect, env Env) (Stage, error) {
	checked, err := effects.New(e, env.RateHz)
	if err != nil {
		return nil, err
	}
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) {
		out := audio.New(in.RateHz, len(in.Channels), in.Frames()+checked.TailFrames())
		for c, channel := range out.Channels {
			p, err := effects.New(e, env.RateHz)
			if err != nil {
				return audio.Signal{}, err
			}
			copy(channel, in.Channels[c])
			p.Process(channel, channel)
		}
		return out, nil
	}, nil
}

func effectPreset[T any](presets map[string]T, name string) (T, error) {
	e, ok := presets[name]
	if !ok {
		return e, fmt.Errorf("there is no preset %q\n  fix: use one of %s", name, strings.Join(slices.Sorted(maps.Keys(presets)), ", "))
	}
	return e, nil
}

type effectStep struct {
	Preset string `json:"preset" required:"true" short:"true" enum:"overdrive1,overdrive2,flanger1,flanger2,telephone1,telephone2,tube1,tube2,reverb1,reverb2" doc:"The effect and its parameter set."`
}

func (s *effectStep) Prepare(env Env) (Stage, error) {
	e, err := effectPreset(effects.Presets(), s.Preset)
	if err != nil {
		return nil, err
	}
	return effectStage(e, env)
}

type echoStep struct {
	DelayMs float64 `json:"delay_ms" min:"0" max:"2000" short:"true" doc:"The delay of the copy."`
	Gain    float64 `json:"gain" min:"-1" max:"1" doc:"The linear gain of the copy."`
}

func (s *echoStep) Prepare(env Env) (Stage, error) { return effectStage(effects.Echo(*s), env) }

type reverbStep struct {
	DelayMs  float64 `json:"delay_ms" min:"0" max:"2000" doc:"The time between repeats."`
	Feedback float64 `json:"feedback" min:"0" max:"0.99" doc:"The linear gain from one repeat to the next."`
}

func (s *reverbStep) Prepare(env Env) (Stage, error) { return effectStage(effects.Reverb(*s), env) }

type overdriveStep struct {
	Alpha     float64 `json:"alpha" min:"0.1" max:"10" doc:"The input is divided by this before clipping, and multiplied by it afterwards."`
	Threshold float64 `json:"threshold" min:"0.001" max:"1" doc:"The level of clipping. The output stays within alpha times this."`
}

func (s *overdriveStep) Prepare(env Env) (Stage, error) {
	return effectStage(effects.Overdrive(*s), env)
}

type tubeStep struct {
	Mix      float64 `json:"mix" min:"0" max:"1" doc:"The share of distorted sound."`
	Dist     float64 `json:"dist" min:"0.1" max:"100" doc:"The sharpness of the curve's bend."`
	Gain     float64 `json:"gain" min:"0" max:"100" doc:"The linear gain before the curve."`
	Q        float64 `json:"q" min:"-1" max:"1" doc:"The working point. Further below zero, quiet sounds stay cleaner."`
	HighPass bool    `json:"high_pass" doc:"Remove DC with a high-pass at 71 Hz."`
	LowPass  bool    `json:"low_pass" doc:"Soften the sound with a low-pass at 2 kHz."`
}

func (s *tubeStep) Prepare(env Env) (Stage, error) { return effectStage(effects.Tube(*s), env) }

type telephoneStep struct {
	Mix   float64 `json:"mix" min:"0" max:"1" doc:"The share of the squared signal."`
	Noise float64 `json:"noise" min:"0" max:"1" doc:"The peak of the white noise added before the line's filter."`
	Seed  int     `json:"seed" min:"0" doc:"Chooses the noise."`
}

func (s *telephoneStep) Prepare(env Env) (Stage, error) {
	return effectStage(effects.Telephone{Mix: s.Mix, Noise: s.Noise, Seed: uint64(s.Seed)}, env)
}

type flangerStep struct {
	ShiftHz float64 `json:"shift_hz" min:"-20" max:"20" doc:"How many notches rise past a frequency each second; negative makes them fall."`
	DelayMs float64 `json:"delay_ms" min:"0" max:"50" doc:"The delay, whose inverse is the spacing of the notches."`
}

func (s *flangerStep) Prepare(env Env) (Stage, error) { return effectStage(effects.Flanger(*s), env) }

type wahStep struct {
	Control      effects.WahControl `json:"control" enum:"lfo,pedal,envelope" short:"true" doc:"What moves the band: a sine, the pedal's position, or a sine that swings with the input's level."`
	LowHz        float64            `json:"low_hz" min:"20" doc:"The lowest centre frequency."`
	HighHz       float64            `json:"high_hz" min:"20" doc:"The highest centre frequency."`
	BandwidthHz  float64            `json:"bandwidth_hz" min:"10" doc:"The width of the band at -3 dB."`
	ModulationHz float64            `json:"modulation_hz" min:"0" max:"20" doc:"The frequency of the sine."`
	Position     float64            `json:"position" min:"0" max:"1" doc:"The pedal, from the lowest centre to the highest."`
	Mix          float64            `json:"mix" min:"0" max:"1" doc:"The share of filtered sound."`
}

func (s *wahStep) Prepare(env Env) (Stage, error) { return effectStage(effects.Wah(*s), env) }

type combStep struct {
	Preset       string   `json:"preset" enum:"resonator,slapback,echo,reverb,vibrato,flanger,chorus" short:"true" doc:"Supplies every setting that is not given."`
	Blend        *float64 `json:"blend" min:"-10" max:"10" doc:"The linear gain of the undelayed path."`
	Feedforward  *float64 `json:"feedforward" min:"-10" max:"10" doc:"The linear gain of the delayed path."`
	Feedback     *float64 `json:"feedback" min:"-0.99" max:"0.99" doc:"The linear gain from the delay's output to its input."`
	DelayMs      *float64 `json:"delay_ms" min:"0" max:"2000" doc:"The shortest delay."`
	DepthMs      *float64 `json:"depth_ms" min:"0" max:"50" doc:"How much the modulation lengthens the delay."`
	ModulationHz *float64 `json:"modulation_hz" min:"0" max:"20" doc:"The frequency of the modulation."`
	Noise        *bool    `json:"noise" doc:"Modulate with low-pass noise in place of a sine."`
	Seed         int      `json:"seed" min:"0" doc:"Chooses the noise."`
}

func (s *combStep) Prepare(env Env) (Stage, error) {
	e, err := effectPreset(effects.CombPresets(), s.Preset)
	if err != nil {
		return nil, err
	}
	replaceIfGiven(&e.Blend, s.Blend)
	replaceIfGiven(&e.Feedforward, s.Feedforward)
	replaceIfGiven(&e.Feedback, s.Feedback)
	replaceIfGiven(&e.DelayMs, s.DelayMs)
	replaceIfGiven(&e.DepthMs, s.DepthMs)
	replaceIfGiven(&e.ModulationHz, s.ModulationHz)
	replaceIfGiven(&e.Noise, s.Noise)
	e.Seed = uint64(s.Seed)
	if e.DepthMs > 0 && e.ModulationHz == 0 {
		return nil, fmt.Errorf("a depth of %g ms does nothing without modulation\n  fix: set modulation_hz, or set depth_ms to 0", e.DepthMs)
	}
	return effectStage(e, env)
}

func replaceIfGiven[T any](setting, given *T) {
	if given != nil {
		*setting = *given
	}
}
