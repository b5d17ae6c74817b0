package virtual

import (
	"fmt"
	"slices"
	"strings"

	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
	"auricle/stimuli/model"
	"auricle/stimuli/parametric"
)

// fullScaleDBSPL is the level at the ear that gives an RMS of 1 at a simulated microphone.
const fullScaleDBSPL = 105

// Model gives the responses of a virtual lab: those in the rig's files, or else modelled ones.
type Model struct {
	rig  *rig.Rig
	head int
}

// Headphone is the response from each driver to its ear.
func (m Model) Headphone(seating int) (audio.Signal, error) {
	if files := m.rig.Virtual.Headphone; len(files) > 0 && files[seating%len(files)].File != "" {
		return files[seating%len(files)].Signal, nil
	}
	return model.Headphone{Head: m.head, Headset: model.Headset(m.rig.Virtual.Headset), Seating: seating}.Response(m.rig.RateHz)
}

// Isolation is the leak through each shell, relative to the open ear.
func (m Model) Isolation() (audio.Signal, error) {
	if file := m.rig.Virtual.Isolation; file.File != "" {
		return file.Signal, nil
	}
	s, err := model.Headset(m.rig.Virtual.Headset).Isolation(m.rig.RateHz)
	s.Channels = slices.Repeat(s.Channels, 2)
	return s, err
}

// Open is a loudspeaker's response at the open ears.
func (m Model) Open(l rig.Loudspeaker) (audio.Signal, error) {
	if file := m.files(l).Open; file.File != "" {
		return file.Signal, nil
	}
	return m.room(l, model.OpenEar)
}

// External is a loudspeaker's response outside the shells.
func (m Model) External(l rig.Loudspeaker) (audio.Signal, error) {
	if file := m.files(l).External; file.File != "" {
		return file.Signal, nil
	}
	return m.room(l, model.External)
}

// Internal is a loudspeaker's response at the ears under the headset.
func (m Model) Internal(l rig.Loudspeaker) (audio.Signal, error) {
	open, err := m.Open(l)
	if err != nil {
		return open, err
	}
	isolation, err := m.Isolation()
	if err != nil {
		return isolation, err
	}
	return dsp.ConvolveSignal(open, isolation)
}

func (m Model) files(l rig.Loudspeaker) rig.Room {
	for _, room := range m.rig.Virtual.Rooms {
		if room.Loudspeaker == l.Name {
			return room
		}
	}
	return rig.Room{}
}

// room leaves out the reverberation for a loudspeaker without a name, which the rig does not have.
func (m Model) room(l rig.Loudspeaker, at model.Microphone) (audio.Signal, error) {
	room := model.Room{Head: m.head, DistanceM: l.DistanceM, Microphone: at, Headset: model.Headset(m.rig.Virtual.Headset)}
	if l.Name != "" {
		room.ReverbSeconds = m.rig.Virtual.ReverbS
	}
	return room.Response(m.rig.RateHz, l.AzimuthDeg, l.ElevationDeg)
}

// Response returns what a perfect measurement would, by its name in package protocol.
func (m Model) Response(name string) (audio.Signal, error) {
	places := map[string]func(rig.Loudspeaker) (audio.Signal, error){protocol.Open: m.Open, protocol.External: m.External, protocol.BRIR: m.Internal}
	kind, rest, _ := strings.Cut(name, ".")
	switch i := rig.Index(m.rig.Outputs(), rest) - rig.FirstLoudspeaker; {
	case name == protocol.HPTF:
		return m.Headphone(0)
	case name == protocol.Isolation:
		return m.Isolation()
	case kind+"." == protocol.Circle && places[rest+"."] != nil:
		set, err := parametric.Circle(func(azimuthDeg float64) (audio.Signal, error) {
			return places[rest+"."](rig.Loudspeaker{AzimuthDeg: azimuthDeg, DistanceM: 1.2})
		})
		if err != nil {
			return audio.Signal{}, err
		}
		return set.Blocks(), nil
	case places[kind+"."] != nil && i >= 0 && i < len(m.rig.Loudspeakers):
		return places[kind+"."](m.rig.Loudspeakers[i])
	}
	return audio.Signal{}, fmt.Errorf("the virtual rig has no response called %q\n  fix: name one of its loudspeakers", name)
}

// MeterDBA is what a sound level meter would read of a signal on one of the rig's outputs:
// in a coupler for a headphone, and as the mean of the open ears for a loudspeaker.
func (m Model) MeterDBA(output int, x []float64) (float64, error) {
	response, err := m.Headphone(0)
	if output >= rig.FirstLoudspeaker {
		response, err = m.Open(m.rig.Loudspeakers[output-rig.FirstLoudspeaker])
	} else if err == nil {
		response.Channels = response.Channels[output : output+1]
	}
	if err != nil {
		return 0, err
	}
	return fullScaleDBSPL + measure.AWeightedLevelDB(response.Map(func(h []float64) []float64 { return dsp.Convolve(x, h)[:len(x)] })), nil
}
