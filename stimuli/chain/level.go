package chain

import (
	"fmt"
	"math"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

func init() {
	registerStep("gain", "Changes the level.", func() Step { return &gainStep{} })
	registerStep("loudness", "Sets the integrated loudness of ITU-R BS.1770-4 by a plain gain.", func() Step { return &loudnessStep{LUFS: -23} })
	registerStep("mono", "Mixes all channels down to their mean.", func() Step { return &monoStep{} })
}

type gainStep struct {
	DB float64 `json:"db" required:"true" short:"true" min:"-200" max:"200" doc:"The gain in decibels; negative is quieter."`
}

func (s *gainStep) Prepare(Env) (Stage, error) {
	if !(math.Abs(s.DB) <= 200) {
		return nil, fmt.Errorf("a gain of %g dB is impossible\n  fix: use -200 to 200 dB", s.DB)
	}
	gain := dsp.Gain(s.DB)
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) { return in.Scaled(gain), nil }, nil
}

type loudnessStep struct {
	LUFS     float64 `json:"lufs" short:"true" min:"-60" max:"0" doc:"The loudness to reach."`
	DualMono bool    `json:"dual_mono" doc:"Measures a mono sound as it is heard, in both ears: 3 LU louder. Use it to match mono with stereo conditions."`
}

func (s *loudnessStep) Prepare(Env) (Stage, error) {
	if !(s.LUFS >= -60 && s.LUFS <= 0) {
		return nil, fmt.Errorf("a loudness of %g LUFS cannot be set\n  fix: use -60 to 0; -23 is usual", s.LUFS)
	}
	return func(in audio.Signal, note func(string)) (audio.Signal, error) {
		heard := in
		if s.DualMono && len(in.Channels) == 1 {
			heard.Channels = [][]float64{in.Channels[0], in.Channels[0]}
		}
		gainDB, err := dsp.GainToLoudnessDB(heard, s.LUFS)
		if err != nil {
			return audio.Signal{}, err
		}
		note(fmt.Sprintf("A gain of %+.2f dB sets the loudness to %g LUFS.", gainDB, s.LUFS))
		return in.Scaled(dsp.Gain(gainDB)), nil
	}, nil
}

type monoStep struct{}

func (*monoStep) Prepare(Env) (Stage, error) {
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) { return in.Mono(), nil }, nil
}
