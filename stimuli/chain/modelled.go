package chain

import (
	"auricle/stimuli/audio"
	"auricle/stimuli/model"
)

func init() {
	registerGenerator("modelled_room", "The binaural response of a modelled head in a modelled room, for any direction.",
		func() Generator {
			return &modelledRoom{DistanceM: 2, ReverbSeconds: 0.25, Microphone: "open", Headset: "open"}
		})
	registerGenerator("modelled_headphone", "The response from a modelled headphone to the ears of a modelled head.",
		func() Generator { return &modelledHeadphone{Headset: "open"} })
	registerGenerator("modelled_isolation", "The path of outside sound through a modelled headset, relative to the open ear.",
		func() Generator { return &modelledIsolation{Headset: "open"} })
}

type modelledRoom struct {
	Head          int     `json:"head" min:"0" short:"true" doc:"0 is the generic head; every other number is a different individual."`
	DistanceM     float64 `json:"distance_m" min:"0.3" max:"10" doc:"The distance of the loudspeaker. The direct sound has unit gain at 1 m."`
	ReverbSeconds float64 `json:"reverb_s" min:"0" max:"3" doc:"The reverberation time at 1 kHz, from 0.1; 0 is anechoic."`
	Microphone    string  `json:"microphone" enum:"open,internal,external" doc:"At the open ear, at the ear under the headset, or outside its shell."`
	Headset       string  `json:"headset" enum:"open,closed,in_ear" doc:"The headset that covers the internal microphone."`
	RawEardrum    bool    `json:"raw_eardrum" doc:"Keep the average ear's resonance, which ordinary headphones would add a second time."`
}

func (*modelledRoom) Label() string { return "a modelled head and room" }

func (g *modelledRoom) Generate(rateHz int) (audio.Signal, error) {
	return g.GenerateAt(rateHz, Direction{})
}

func (g *modelledRoom) GenerateAt(rateHz int, d Direction) (audio.Signal, error) {
	return model.Room{
		Head: g.Head, DistanceM: g.DistanceM, ReverbSeconds: g.ReverbSeconds, RawEardrum: g.RawEardrum,
		Microphone: model.Microphone(g.Microphone), Headset: model.Headset(g.Headset),
	}.Response(rateHz, d.AzimuthDeg, d.ElevationDeg)
}

type modelledHeadphone struct {
	Head       int    `json:"head" min:"0" short:"true" doc:"The head that wears it, numbered as in modelled_room."`
	Headset    string `json:"headset" enum:"open,closed,in_ear" doc:"The style of headphone."`
	Seating    int    `json:"seating" min:"0" doc:"0 is the nominal fit; every other number puts the headphone on again."`
	RawEardrum bool   `json:"raw_eardrum" doc:"Keep the average ear's resonance. Set it as in modelled_room."`
}

func (*modelledHeadphone) Label() string { return "a modelled headphone" }

func (g *modelledHeadphone) Generate(rateHz int) (audio.Signal, error) {
	return model.Headphone{
		Head: g.Head, Headset: model.Headset(g.Headset), Seating: g.Seating, RawEardrum: g.RawEardrum,
	}.Response(rateHz)
}

type modelledIsolation struct {
	Headset string `json:"headset" enum:"open,closed,in_ear" short:"true" doc:"The style of headset."`
}

func (*modelledIsolation) Label() string { return "a modelled headset's isolation" }

func (g *modelledIsolation) Generate(rateHz int) (audio.Signal, error) {
	return model.Headset(g.Headset).Isolation(rateHz)
}
