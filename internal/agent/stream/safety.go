package stream

import (
	"math"
	"sync/atomic"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
)

const (
	releaseS = 0.1
	// howlS is how long a live mode may stay at the ceiling, or its microphones at full scale.
	howlS = 0.03
	// ClipLevel is the magnitude at which an input counts as clipped.
	ClipLevel = 0.999
)

// mutes is made ahead, so that the callback can mute without allocating.
var mutes = map[string]*protocol.Muted{
	protocol.MutedStop:       {Reason: protocol.MutedStop, Message: "the rig was stopped\n  fix: resume it from the console, or type r and Enter at the agent"},
	protocol.MutedLink:       {Reason: protocol.MutedLink, Message: "the rig is muted because the link to the server was lost\n  fix: wait for the agent to reconnect"},
	protocol.MutedDivergence: {Reason: protocol.MutedDivergence, Message: "the rig is muted because its processing diverged\n  fix: check the fit of the headset, measure it again, and resume"},
	protocol.MutedFeedback:   {Reason: protocol.MutedFeedback, Message: "the rig is muted because a live mode stayed at its limit, as in feedback\n  fix: check the fit of the headset, lower the gain, and resume"},
	protocol.MutedDevice:     {Reason: protocol.MutedDevice, Message: "the sound card has stopped\n  fix: check its cable, and start the agent again"},
}

// Mute silences the next block and all after it. The first reason stays, unless it is a lost link.
func (s *Stream) Mute(reason string) {
	if !s.muted.CompareAndSwap(nil, mutes[reason]) {
		s.muted.CompareAndSwap(mutes[protocol.MutedLink], mutes[reason])
	}
}

// Resume lifts a mute that has the given reason. The program is dropped, so that nothing
// starts again by itself.
func (s *Stream) Resume(reason string) {
	if muted := mutes[reason]; muted != nil && s.muted.Load() == muted {
		s.Play(nil)
		s.muted.CompareAndSwap(muted, nil)
	}
}

// Muted says why the rig is silent. Its reason is empty if it is not muted.
func (s *Stream) Muted() protocol.Muted {
	if muted := s.muted.Load(); muted != nil {
		return *muted
	}
	return protocol.Muted{}
}

// Err is the mute as an error, or nil.
func (s *Stream) Err() error {
	if muted := s.muted.Load(); muted != nil {
		return &protocol.Error{Code: protocol.CodeMuted, Message: muted.Message}
	}
	return nil
}

// SetCeilings sets the largest magnitude of each output.
func (s *Stream) SetCeilings(ceilings []float64) { s.guard.ceilings.Store(&ceilings) }

// Ceilings returns them. The caller must not change them.
func (s *Stream) Ceilings() []float64 { return *s.guard.ceilings.Load() }

// LimitedFrames counts the samples, of all outputs, that would have passed their ceiling.
func (s *Stream) LimitedFrames() int64 { return s.guard.limited.Load() }

// guard limits every output, and watches for what must be muted.
type guard struct {
	ceilings atomic.Pointer[[]float64]
	limited  atomic.Int64

	envelopes  []float64
	decay      float64
	heat, howl int // in frames
}

func (g *guard) prepare(rateHz, outputs int) {
	g.envelopes = make([]float64, outputs)
	g.decay = math.Exp(-1 / (releaseS * float64(rateHz)))
	g.howl = int(howlS * float64(rateHz))
}

// protect limits a block, and returns the reason to mute it, if there is one.
func (g *guard) protect(out, in [][]float64, state State) (reason string) {
	if state == Diverged {
		return protocol.MutedDivergence
	}
	hot := false
	for c, ceiling := range *g.ceilings.Load() {
		peak := device.Peak(out[c])
		if !(peak <= math.MaxFloat32) {
			return protocol.MutedDivergence
		}
		hot = hot || peak > ceiling
		if peak > ceiling || g.envelopes[c] > ceiling {
			g.limit(out[c], &g.envelopes[c], ceiling)
		}
	}
	for _, microphone := range in[:rig.LoopbackIn] {
		hot = hot || device.Peak(microphone) >= ClipLevel
	}
	// Heat falls slowly, so that a howl that comes in bursts still adds up.
	if hot && state == Listening {
		g.heat += 8 * len(out[0])
	} else {
		g.heat = max(0, g.heat-len(out[0]))
	}
	if g.heat > 8*g.howl {
		g.heat = 0
		return protocol.MutedFeedback
	}
	return ""
}

// limit has no latency, and leaves sound under the ceiling c untouched:
//
//	e[n] = max(|x[n]|, decay·e[n−1]),  y[n] = x[n]·min(1, c/e[n])
func (g *guard) limit(x []float64, envelope *float64, ceiling float64) {
	over := int64(0)
	for n, v := range x {
		if math.Abs(v) > ceiling {
			over++
		}
		if *envelope = max(math.Abs(v), *envelope*g.decay); *envelope > ceiling {
			x[n] = v / *envelope * ceiling
		}
	}
	g.limited.Add(over)
}
