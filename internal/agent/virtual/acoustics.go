package virtual

import (
	"auricle/internal/agent/device"
	"auricle/internal/agent/rig"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// path leads from one signal to one place. It is built when it first carries sound, and costs
// nothing once that has died away.
type path struct {
	response  func() []float64
	convolver *dsp.Convolver
	taps      int
	ringing   int // frames until the output is silent
}

func (p *path) addTo(dst, src, scratch []float64) {
	if device.Peak(src) > 0 {
		if p.convolver == nil {
			h := p.response()
			p.convolver, p.taps = dsp.NewConvolver(h), len(h)
		}
		p.ringing = p.taps + len(src)
	}
	if p.ringing > 0 {
		p.ringing -= len(src)
		p.convolver.Process(scratch, src)
		device.Add(dst, 1, scratch)
	}
}

// toEars makes a path for each channel of a response. The rig file's limits are those of the
// model, so the response cannot fail; if it did, the paths would be dead.
func toEars(response func() (audio.Signal, error)) (paths [2]path) {
	var s audio.Signal
	for ear := range paths {
		paths[ear].response = func() []float64 {
			if s.Channels == nil {
				var err error
				if s, err = response(); err != nil {
					return []float64{0}
				}
			}
			return s.Channels[ear]
		}
	}
	return paths
}

// acoustics carries the outputs to the microphones:
//
//	internal = headphone∗driver + isolation∗Σ open∗loudspeaker
//	external = feedback·headphone∗driver + Σ outside∗loudspeaker
//
// With the headset off, the internal microphones hear Σ open∗loudspeaker alone.
type acoustics struct {
	model         Model
	worn          bool
	seating       int
	driver, leak  [2]path
	open, outside [][2]path
	feedback      float64
	buffers       device.Block
}

func newAcoustics(m Model) *acoustics {
	a := &acoustics{model: m, seating: -1, leak: toEars(m.Isolation),
		feedback: dsp.Gain(m.rig.Virtual.Faults.FeedbackDB), buffers: device.NewBlock(3)}
	for _, l := range m.rig.Loudspeakers {
		a.open = append(a.open, toEars(func() (audio.Signal, error) { return m.Open(l) }))
		a.outside = append(a.outside, toEars(func() (audio.Signal, error) { return m.External(l) }))
	}
	a.wear(true, 0)
	return a
}

func (a *acoustics) wear(worn bool, seating int) {
	if a.worn = worn; seating != a.seating {
		a.seating = seating
		a.driver = toEars(func() (audio.Signal, error) { return a.model.Headphone(seating) })
	}
}

func (a *acoustics) process(in, out [][]float64) {
	for ear := range 2 {
		buffers := a.buffers.Silence(len(out[0]))
		room, driven, scratch := buffers[0], buffers[1], buffers[2]
		internal, external := in[rig.Internal+ear], in[rig.External+ear]
		for i := range a.open {
			a.open[i][ear].addTo(room, out[rig.FirstLoudspeaker+i], scratch)
			a.outside[i][ear].addTo(external, out[rig.FirstLoudspeaker+i], scratch)
		}
		a.driver[ear].addTo(driven, out[rig.Headphone+ear], scratch)
		a.leak[ear].addTo(internal, room, scratch)
		if a.worn {
			device.Add(internal, 1, driven)
			device.Add(external, a.feedback, driven)
		} else {
			copy(internal, room)
		}
	}
}
