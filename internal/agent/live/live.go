// Package live builds the modes that process sound as it happens: adaptive equalisation,
// hear-through mixed with a tagged virtual source, and hybrid wave field synthesis.
package live

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Env is what a mode is built from.
type Env struct {
	Rig *rig.Rig
	// LatencySamples is the round trip. LatencyNow gives it in the callback, or −1 if it is unknown.
	LatencySamples int
	LatencyNow     func() int
	// Gain applies to the source after its effect, which therefore sounds the same at any level.
	Gain float64
	// Response returns one of the subject's measurements, at the rig's rate.
	Response func(name string) (audio.Signal, error)
	// Has reports whether Response can.
	Has func(name string) bool
}

// core is the part of a mode that differs from the others. It adds to out. The source has been
// through its effect and its fade; ambient is the gain for outside sound.
type core interface {
	process(out, in [][]float64, source, ambient []float64, open bool) stream.State
	observe(t *protocol.Telemetry)
}

// Mode is a deck.Mode.
type Mode struct {
	Report protocol.LiveReport
	core   core
	tuner  *tuner
	gain   float64

	gate, slew    float64
	ringing, tail int // frames for which the core runs on once the gate has shut
	active        stream.Float
	buffers       device.Block
}

// builder holds what the modes' constructors share.
type builder struct {
	Env
	protocol.Live
	report protocol.LiveReport
}

// New designs a mode's filters, which can take some seconds.
func New(ctx context.Context, spec protocol.Live, env Env) (*Mode, error) {
	b := &builder{Env: env, Live: spec, report: protocol.LiveReport{LatencySamples: env.LatencySamples}}
	if len(env.Rig.Loudspeakers) > 0 {
		b.Loudspeaker = cmp.Or(b.Loudspeaker, env.Rig.Loudspeakers[0].Name)
	}
	if b.ResponseMS = cmp.Or(b.ResponseMS, 30); !(b.ResponseMS >= 5 && b.ResponseMS <= 200) {
		return nil, fmt.Errorf("a live mode cannot use responses of %g ms\n  fix: give 5 to 200 ms", b.ResponseMS)
	}
	rateHz := env.Rig.RateHz
	m := &Mode{gain: env.Gain, tuner: newTuner(rateHz), slew: 1 / (0.002 * float64(rateHz)),
		tail: env.LatencySamples + rateHz/2, buffers: device.NewBlock(2)}
	if err := m.Tune(spec.Tuning); err != nil {
		return nil, err
	}
	m.tuner.settle()
	var err error
	if m.core, err = b.build(ctx); err != nil {
		return nil, err
	}
	m.Report = b.report
	return m, nil
}

func (b *builder) build(ctx context.Context) (core, error) {
	if err := b.needs(b.Rig.Headphone != nil, "headphone"); err != nil {
		return nil, err
	}
	switch b.Mode {
	case protocol.ModeAdaptive:
		return b.adaptive()
	case protocol.ModeAllPass, protocol.ModeParametric:
		return b.hearThrough(ctx)
	case protocol.ModeWFS:
		return b.wfs()
	}
	return nil, fmt.Errorf("there is no live mode called %q\n  fix: use adaptive, all_pass, parametric or wfs", b.Mode)
}

func (b *builder) needs(has bool, key string) error {
	if has {
		return nil
	}
	return fmt.Errorf("the live mode %s cannot run on the rig %q\n  fix: add %s to the rig file", b.Mode, b.Rig.Name, key)
}

func (b *builder) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(b.report.Notes, note) {
		b.report.Notes = append(b.report.Notes, note)
	}
}

// short returns a response cut to ResponseMS, which bounds the work for each sample.
func (b *builder) short(name string) (audio.Signal, error) {
	s, err := b.Response(name)
	return b.truncated(s), err
}

func (b *builder) truncated(s audio.Signal) audio.Signal {
	frames := int(b.ResponseMS / 1000 * float64(s.RateHz))
	return s.Map(func(h []float64) []float64 {
		if len(h) > frames {
			h = slices.Clone(h[:frames])
			dsp.Fade(h, 0, frames/8)
		}
		return h
	})
}

// Process implements deck.Mode.
func (m *Mode) Process(out, in [][]float64, source, gate []float64) stream.State {
	open := m.gate > 0 || device.Peak(gate) > 0
	if m.active.Store(0); open {
		m.active.Store(1)
		m.ringing = m.tail
	} else if m.ringing -= len(gate); m.ringing <= 0 {
		m.ringing = 0
		return stream.Playing
	}
	buffers := m.buffers.Silence(len(gate))
	tagged, ambient := buffers[0], buffers[1]
	for n, wanted := range gate {
		// The slew leaves the deck's fades alone, and softens a sound's sudden end.
		m.gate = max(m.gate-m.slew, min(m.gate+m.slew, wanted))
		ambient[n] = m.gate
	}
	m.tuner.process(tagged, ambient, source)
	floats.Scale(m.gain, tagged)
	return m.core.process(out, in, tagged, ambient, open)
}

// Observe adds the mode's state to telemetry, if it is playing.
func (m *Mode) Observe(t *protocol.Telemetry) {
	if m.active.Load() > 0 {
		m.core.observe(t)
	}
}
