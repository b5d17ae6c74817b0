package chain

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

func init() {
	const levelDB, fadeMS = -26, 10 // the level leaves Gaussian peaks and later filters room
	registerGenerator("noise", "Seeded Gaussian noise.", func() Generator {
		return &noiseGenerator{Colour: "pink", Seconds: 5, LevelDB: levelDB, FadeMS: fadeMS, Channels: 1, Seed: 1}
	})
	registerGenerator("pink_bursts", "Bursts of pink noise. The defaults are those of Engel et al. (2019).", func() Generator {
		return &burstGenerator{Count: 4, BurstMS: 750, GapMS: 500, FadeMS: 50, LevelDB: levelDB, Seed: 1}
	})
	registerGenerator("tone", "A sine tone.", func() Generator {
		return &toneGenerator{FrequencyHz: 1000, Seconds: 1, LevelDB: levelDB, FadeMS: fadeMS}
	})
}

type noiseGenerator struct {
	Colour   string  `json:"colour" short:"true" enum:"white,pink" doc:"White has equal power per hertz; pink has equal power per octave, from 20 Hz up."`
	Seconds  float64 `json:"seconds" min:"0" max:"600" doc:"The duration."`
	LevelDB  float64 `json:"level_db" max:"0" doc:"The RMS level before the fades, relative to an RMS of 1."`
	FadeMS   float64 `json:"fade_ms" min:"0" doc:"The length of the fade at each end."`
	Channels int     `json:"channels" min:"1" max:"8" doc:"The number of channels, each with independent noise."`
	Seed     int     `json:"seed" min:"0" doc:"Another seed gives another noise."`
}

func (g *noiseGenerator) Generate(rateHz int) (audio.Signal, error) {
	const maxChannels = 8
	if g.Colour != "white" && g.Colour != "pink" {
		return audio.Signal{}, fmt.Errorf("there is no %q noise\n  fix: use white or pink", g.Colour)
	}
	if g.Channels < 1 || g.Channels > maxChannels {
		return audio.Signal{}, fmt.Errorf("noise cannot have %d channels\n  fix: use 1 to %d", g.Channels, maxChannels)
	}
	shape, err := newEnvelope(rateHz, "seconds", g.Seconds, g.FadeMS, g.LevelDB)
	if err == nil {
		err = audio.CheckSize(g.Channels, shape.frames)
	}
	if err != nil {
		return audio.Signal{}, err
	}
	s := audio.New(rateHz, g.Channels, 0)
	for c := range s.Channels {
		seed := uint64(g.Seed)*maxChannels + uint64(c)
		if g.Colour == "pink" {
			s.Channels[c] = dsp.PinkNoise(shape.frames, rateHz, seed)
		} else {
			s.Channels[c] = dsp.WhiteNoise(shape.frames, seed)
		}
		shape.apply(s.Channels[c], dsp.RMS(s.Channels[c]))
	}
	return s, nil
}

type burstGenerator struct {
	Count   int     `json:"count" min:"1" max:"1000" doc:"The number of bursts, each with fresh noise."`
	BurstMS float64 `json:"burst_ms" min:"0" doc:"The length of a burst, with its fades."`
	GapMS   float64 `json:"gap_ms" min:"0" doc:"The silence between two bursts."`
	FadeMS  float64 `json:"fade_ms" min:"0" doc:"The length of the fade at each end of a burst."`
	LevelDB float64 `json:"level_db" max:"0" doc:"The RMS level of a burst before its fades, relative to an RMS of 1."`
	Seed    int     `json:"seed" min:"0" doc:"Another seed gives another noise."`
}

func (g *burstGenerator) Generate(rateHz int) (audio.Signal, error) {
	if g.Count < 1 {
		return audio.Signal{}, fmt.Errorf("there cannot be %d bursts\n  fix: give a count of 1 or more", g.Count)
	}
	shape, err := newEnvelope(rateHz, "burst_ms", g.BurstMS/1000, g.FadeMS, g.LevelDB)
	count := frameCounter{rateHz: rateHz, err: err}
	gap := count.ms("gap_ms", g.GapMS)
	count.ms("the whole sequence", float64(g.Count)*(g.BurstMS+g.GapMS)-g.GapMS)
	if count.err != nil {
		return audio.Signal{}, count.err
	}
	period := shape.frames + gap
	x := dsp.PinkNoise(g.Count*period-gap, rateHz, uint64(g.Seed))
	for start := 0; start < len(x); start += period {
		burst := x[start : start+shape.frames]
		shape.apply(burst, dsp.RMS(burst))
		clear(x[start+shape.frames : min(start+period, len(x))])
	}
	return audio.Signal{RateHz: rateHz, Channels: [][]float64{x}}, nil
}

type toneGenerator struct {
	FrequencyHz float64 `json:"frequency_hz" short:"true" min:"0" doc:"The frequency."`
	Seconds     float64 `json:"seconds" min:"0" max:"600" doc:"The duration."`
	LevelDB     float64 `json:"level_db" max:"0" doc:"The RMS level before the fades, relative to an RMS of 1. The peak is 3 dB higher."`
	FadeMS      float64 `json:"fade_ms" min:"0" doc:"The length of the fade at each end."`
}

func (g *toneGenerator) Generate(rateHz int) (audio.Signal, error) {
	if nyquist := float64(rateHz) / 2; !(g.FrequencyHz > 0 && g.FrequencyHz < nyquist) {
		return audio.Signal{}, fmt.Errorf("a tone of %g Hz is impossible at a sample rate of %d Hz\n  fix: use a frequency above 0 and below %g Hz", g.FrequencyHz, rateHz, nyquist)
	}
	shape, err := newEnvelope(rateHz, "seconds", g.Seconds, g.FadeMS, g.LevelDB)
	if err != nil {
		return audio.Signal{}, err
	}
	s := audio.New(rateHz, 1, shape.frames)
	for i := range s.Channels[0] {
		s.Channels[0][i] = math.Sin(2 * math.Pi * g.FrequencyHz * float64(i) / float64(rateHz))
	}
	shape.apply(s.Channels[0], math.Sqrt2/2)
	return s, nil
}

// envelope is the length, level and fades of a generated sound.
type envelope struct {
	frames, fade int
	rms          float64
}

func newEnvelope(rateHz int, lengthKey string, seconds, fadeMS, levelDB float64) (envelope, error) {
	count := frameCounter{rateHz: rateHz}
	e := envelope{frames: count.seconds(lengthKey, seconds), fade: count.ms("fade_ms", fadeMS), rms: dsp.Gain(levelDB)}
	switch {
	case count.err != nil:
		return e, count.err
	case e.frames == 0:
		return e, errors.New("the sound would have no samples\n  fix: raise " + lengthKey)
	case 2*e.fade > e.frames:
		return e, fmt.Errorf("two fades of %g ms do not fit a sound of %g s\n  fix: lower fade_ms or raise %s", fadeMS, seconds, lengthKey)
	case !(levelDB <= 0):
		return e, fmt.Errorf("a level of %g dB is above full scale\n  fix: use a negative level_db, such as -26", levelDB)
	}
	return e, nil
}

// apply takes x from the given RMS to the envelope's, and fades it.
func (e envelope) apply(x []float64, rms float64) {
	floats.Scale(e.rms/rms, x)
	dsp.Fade(x, e.fade, e.fade)
}
