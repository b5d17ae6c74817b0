// Package synth makes speech, music and ambience for examples and tests, without recordings.
package synth

import (
	"fmt"
	"math/rand/v2"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Material is a kind of synthesised sound.
type Material string

// The materials.
const (
	MaleSpeech         Material = "male speech"
	FemaleSpeech       Material = "female speech"
	Guitar             Material = "guitar"
	Piano              Material = "piano"
	Glockenspiel       Material = "glockenspiel"
	Trumpet            Material = "trumpet"
	Strings            Material = "strings"
	VocalQuartet       Material = "vocal quartet"
	Drums              Material = "drums"
	Castanets          Material = "castanets"
	GuitarAndCastanets Material = "guitar and castanets"
	Band               Material = "band"
	Babble             Material = "babble"
	Street             Material = "street"
)

var materials = map[Material]func(*canvas){
	MaleSpeech: man.speak, FemaleSpeech: woman.speak,
	Guitar: guitar, Piano: piano, Glockenspiel: glockenspiel, Trumpet: trumpet,
	Strings: orchestra, VocalQuartet: quartet, Band: combo,
	Drums: drums, Castanets: castanets, GuitarAndCastanets: guitarAndCastanets,
	Babble: babble, Street: street,
}

const loudnessLUFS = -26

// Render returns 1 to 120 s of the material in mono, at -26 LUFS, starting and ending in
// silence. The seed chooses the sentences, or the key, chords and tune.
func (m Material) Render(rateHz int, seconds float64, seed uint64) (audio.Signal, error) {
	draw, ok := materials[m]
	switch {
	case !ok:
		return audio.Signal{}, fmt.Errorf("%q cannot be synthesised\n  fix: choose one of the materials in the manual", m)
	case !(seconds >= 1 && seconds <= 120):
		return audio.Signal{}, fmt.Errorf("%s cannot be synthesised for %g s\n  fix: ask for 1 to 120 seconds", m, seconds)
	case rateHz < 8000 || rateHz > 768000:
		return audio.Signal{}, fmt.Errorf("%s cannot be synthesised at %d Hz\n  fix: use a sample rate from 8000 to 768000 Hz", m, rateHz)
	}
	c := &canvas{samples: make([]float64, frames(seconds)), seed: seed, rng: rand.New(rand.NewPCG(seed, 0x73796e74))}
	draw(c)
	return finish(c.samples, rateHz, seconds)
}

// finish removes DC, converts the rate, fades the ends and sets the loudness.
func finish(samples []float64, rateHz int, seconds float64) (audio.Signal, error) {
	const fadeInS, fadeOutS = 0.03, 0.15
	highPass, err := dsp.ButterworthHighPass(2, 25, nativeHz)
	if err != nil {
		return audio.Signal{}, err
	}
	s, err := dsp.Resample(audio.Signal{RateHz: nativeHz, Channels: [][]float64{highPass.Filter(samples)}}, rateHz)
	if err != nil {
		return audio.Signal{}, err
	}
	rate := float64(rateHz)
	s.Channels[0] = s.Channels[0][:min(s.Frames(), int(seconds*rate+0.5))]
	dsp.Fade(s.Channels[0], int(fadeInS*rate), int(fadeOutS*rate))
	lufs, err := dsp.LoudnessLUFS(s)
	if err != nil {
		return audio.Signal{}, err
	}
	return s.Scaled(dsp.Gain(loudnessLUFS - lufs)), nil
}
