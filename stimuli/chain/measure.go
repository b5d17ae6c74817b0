package chain

import (
	"errors"
	"fmt"
	"math"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

func init() {
	registerStep("level_a", "Sets the A-weighted level, with one gain for all channels.",
		func() Step { return &levelAStep{} })
	registerGenerator("sweep", "An exponential sine sweep.", func() Generator {
		return &sweepGenerator{Seconds: 2, LowHz: 20, PeakDB: -12}
	})
}

type levelAStep struct {
	LevelDB     float64 `json:"level_db" required:"true" short:"true" min:"-120" max:"140" doc:"The A-weighted mean square over the whole signal and its channels, in dB; a full-scale 1 kHz sine has -3."`
	FullScaleDB float64 `json:"full_scale_db" min:"0" max:"160" doc:"The sound pressure level that an RMS of 1 gives on a calibrated system. With it, level_db is in dBA."`
}

func (s *levelAStep) Prepare(Env) (Stage, error) {
	targetDB := s.LevelDB - s.FullScaleDB
	if !(targetDB <= 0) {
		return nil, fmt.Errorf("a level of %g dB is above full scale\n"+
			"  fix: give a level below 0, such as -30, or set full_scale_db to your system's calibration", s.LevelDB)
	}
	return func(in audio.Signal, note func(string)) (audio.Signal, error) {
		gainDB := targetDB - measure.AWeightedLevelDB(in)
		if math.IsInf(gainDB, 0) || math.IsNaN(gainDB) {
			return audio.Signal{}, errors.New("the signal is silent or not finite, so its level cannot be set\n  fix: check the material and the steps before this one")
		}
		note(fmt.Sprintf("A gain of %+.2f dB sets the A-weighted level to %g dB re full scale.", gainDB, targetDB))
		return in.Scaled(dsp.Gain(gainDB)), nil
	}, nil
}

type sweepGenerator struct {
	Seconds float64 `json:"seconds" short:"true" min:"0.1" max:"120" doc:"The duration."`
	LowHz   float64 `json:"low_hz" min:"1" doc:"Where it starts."`
	HighHz  float64 `json:"high_hz" min:"0" doc:"Where it ends; 0 means half the sample rate."`
	PeakDB  float64 `json:"peak_db" min:"-120" max:"0" doc:"The amplitude, in dB re full scale."`
}

func (g *sweepGenerator) Generate(rateHz int) (audio.Signal, error) {
	return measure.Sweep{RateHz: rateHz, LowHz: g.LowHz, HighHz: g.HighHz, Seconds: g.Seconds, PeakDB: g.PeakDB}.Signal()
}
