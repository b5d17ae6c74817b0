package chain

import (
	"auricle/stimuli/audio"
	"auricle/stimuli/synth"
)

const synthSeconds = 5

func init() {
	registerGenerator("synth_speech", "Synthesised English sentences.",
		func() Generator { return &synthSpeech{Voice: "male", Seconds: synthSeconds} })
	registerGenerator("synth_castanets", "Synthesised castanets, alone or with a guitar.",
		func() Generator { return &synthCastanets{Seconds: synthSeconds} })
	registerGenerator("synth_ambience", "Synthesised background sound.",
		func() Generator { return &synthAmbience{Scene: "babble", Seconds: synthSeconds} })
	registerMusic[guitarMusic]("synth_guitar", "A synthesised guitar picking chords.")
	registerMusic[pianoMusic]("synth_piano", "A synthesised piano playing a tune over broken chords.")
	registerMusic[glockenspielMusic]("synth_glockenspiel", "A synthesised glockenspiel playing a tune.")
	registerMusic[trumpetMusic]("synth_trumpet", "A synthesised trumpet playing a tune.")
	registerMusic[stringsMusic]("synth_strings", "A synthesised string orchestra.")
	registerMusic[quartetMusic]("synth_quartet", "Four synthesised singers in a chorale.")
	registerMusic[drumsMusic]("synth_drums", "A synthesised drum kit.")
	registerMusic[bandMusic]("synth_band", "Synthesised drums, bass, guitar and piano.")
}

// musicKind gives each kind of music a type of its own, so that a generator's type and keys
// say all there is to know about it.
type musicKind interface{ material() synth.Material }

type (
	guitarMusic       struct{}
	pianoMusic        struct{}
	glockenspielMusic struct{}
	trumpetMusic      struct{}
	stringsMusic      struct{}
	quartetMusic      struct{}
	drumsMusic        struct{}
	bandMusic         struct{}
)

func (guitarMusic) material() synth.Material       { return synth.Guitar }
func (pianoMusic) material() synth.Material        { return synth.Piano }
func (glockenspielMusic) material() synth.Material { return synth.Glockenspiel }
func (trumpetMusic) material() synth.Material      { return synth.Trumpet }
func (stringsMusic) material() synth.Material      { return synth.Strings }
func (quartetMusic) material() synth.Material      { return synth.VocalQuartet }
func (drumsMusic) material() synth.Material        { return synth.Drums }
func (bandMusic) material() synth.Material         { return synth.Band }

func registerMusic[K musicKind](name, doc string) {
	registerGenerator(name, doc, func() Generator { return &synthMusic[K]{Seconds: synthSeconds} })
}

type synthMusic[K musicKind] struct {
	Seconds float64 `json:"seconds" min:"1" max:"120" short:"true" doc:"The duration. The piece ends within it."`
	Seed    int     `json:"seed" min:"0" doc:"Chooses the key, chords and tune."`
}

func (*synthMusic[K]) material() synth.Material {
	var kind K
	return kind.material()
}

func (g *synthMusic[K]) Label() string { return "synthesised " + string(g.material()) }

func (g *synthMusic[K]) Generate(rateHz int) (audio.Signal, error) {
	return g.material().Render(rateHz, g.Seconds, uint64(g.Seed))
}

type synthSpeech struct {
	Voice   string  `json:"voice" enum:"male,female" short:"true" doc:"The talker."`
	Seconds float64 `json:"seconds" min:"1" max:"120" doc:"The duration. A whole sentence takes about 2.5 s."`
	Seed    int     `json:"seed" min:"0" doc:"Chooses the first of eight sentences."`
}

func (g *synthSpeech) Label() string { return "synthesised " + g.Voice + " speech" }

func (g *synthSpeech) Generate(rateHz int) (audio.Signal, error) {
	return synth.Material(g.Voice+" speech").Render(rateHz, g.Seconds, uint64(g.Seed))
}

type synthCastanets struct {
	Guitar  bool    `json:"guitar" doc:"Accompany them with a guitar."`
	Seconds float64 `json:"seconds" min:"1" max:"120" short:"true" doc:"The duration."`
	Seed    int     `json:"seed" min:"0" doc:"Chooses the rhythms and chords."`
}

func (g *synthCastanets) material() synth.Material {
	if g.Guitar {
		return synth.GuitarAndCastanets
	}
	return synth.Castanets
}

func (g *synthCastanets) Label() string { return "synthesised " + string(g.material()) }

func (g *synthCastanets) Generate(rateHz int) (audio.Signal, error) {
	return g.material().Render(rateHz, g.Seconds, uint64(g.Seed))
}

type synthAmbience struct {
	Scene   string  `json:"scene" enum:"babble,street" short:"true" doc:"Many distant talkers, or passing traffic."`
	Seconds float64 `json:"seconds" min:"1" max:"120" doc:"The duration."`
	Seed    int     `json:"seed" min:"0" doc:"Chooses the talkers or the cars."`
}

func (g *synthAmbience) Label() string { return "synthesised " + g.Scene + " ambience" }

func (g *synthAmbience) Generate(rateHz int) (audio.Signal, error) {
	return synth.Material(g.Scene).Render(rateHz, g.Seconds, uint64(g.Seed))
}
