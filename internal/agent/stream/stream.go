// Package stream is the agent's audio callback. It runs one program at a time between the rig's
// channels, and stands between that program and the listener's ears.
//
// The callback shares only atomic values with other goroutines, which therefore poll.
package stream

import (
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
)

// State is what a program says of the block that it has just made.
type State int

// The states.
const (
	// Playing is a program whose output does not depend on the microphones.
	Playing State = iota
	// Listening is one that feeds them to an output, and so could howl.
	Listening
	// Diverged is one that must be muted.
	Diverged
)

// Program makes the sound. Its channels are the rig's Outputs, which start silent, and its Inputs.
// Process runs in the audio callback, so it must not allocate, lock or do I/O.
type Program interface {
	Process(out, in [][]float64) State
}

// Stream is a running sound card.
type Stream struct {
	Rig             *rig.Rig
	device          device.Device
	outputs, inputs []rig.Channel
	out, in         device.Block

	program  atomic.Pointer[Program]
	muted    atomic.Pointer[protocol.Muted]
	frames   atomic.Int64
	dropouts atomic.Int64

	guard  guard
	pilot  *pilot // nil without a loopback
	meters meters

	stop    context.CancelFunc
	running sync.WaitGroup
}

// New returns a silent stream, with the ceilings of an uncalibrated rig.
func New(r *rig.Rig, d device.Device) *Stream {
	s := &Stream{Rig: r, device: d, outputs: r.Outputs(), inputs: r.Inputs()}
	s.out, s.in = device.NewBlock(len(s.outputs)), device.NewBlock(len(s.inputs))
	s.guard.prepare(r.RateHz, len(s.outputs))
	s.meters.peaks = make([]Float, len(s.outputs)+len(s.inputs))
	s.SetCeilings(r.Ceilings(nil))
	if r.Loopback != nil {
		s.pilot = newPilot(r.RateHz)
	}
	return s
}

// Start starts the device, which it closes if that fails.
func (s *Stream) Start() error {
	if err := s.device.Start(s.Process); err != nil {
		s.device.Close()
		return err
	}
	var ctx context.Context
	ctx, s.stop = context.WithCancel(context.Background())
	s.running.Go(func() { s.supervise(ctx) })
	return nil
}

// Close ends a stream that has been started.
func (s *Stream) Close() {
	s.Mute(protocol.MutedStop)
	s.stop()
	s.running.Wait()
	s.device.Close()
}

// Process is the device.Callback.
func (s *Stream) Process(cardOut, cardIn [][]float64, late bool) {
	frames := len(cardOut[0])
	out, in := s.out.Silence(frames), s.in.Silence(frames)
	for i, c := range s.inputs {
		if c.Number > 0 {
			copy(in[i], cardIn[c.Number-1])
		}
	}
	if s.pilot != nil {
		late = s.pilot.hear(in[rig.LoopbackIn], s.frames.Load(), late)
	}
	if late {
		s.dropouts.Add(1)
	}
	if program := s.program.Load(); program != nil && s.muted.Load() == nil {
		state := (*program).Process(out, in)
		if reason := s.guard.protect(out, in, state); reason != "" {
			s.Mute(reason)
		}
	}
	if s.muted.Load() != nil {
		out = s.out.Silence(frames)
	}
	if s.pilot != nil {
		s.pilot.play(out[len(out)-1], s.frames.Load())
	}
	for i, c := range s.outputs {
		if c.Number > 0 {
			copy(cardOut[c.Number-1], out[i])
		}
	}
	s.meters.add(out, in, s.Rig.Microphones.Internal != nil)
	s.frames.Add(int64(frames))
}

// Play replaces the program. Nil is silence.
func (s *Stream) Play(p Program) {
	if p == nil {
		s.program.Store(nil)
	} else {
		s.program.Store(&p)
	}
}

// Frames is the stream's clock.
func (s *Stream) Frames() int64 { return s.frames.Load() }

// Dropouts counts the times that audio was lost.
func (s *Stream) Dropouts() int64 { return s.dropouts.Load() }

// Wait polls until done is true. It fails if ctx ends or the rig is muted.
func (s *Stream) Wait(ctx context.Context, done func() bool) error {
	for {
		if err := s.Err(); err != nil {
			return err
		}
		if done() {
			return nil
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Millisecond):
		}
	}
}

// Hurry lets a simulation run the next frames faster than real time. A sound card ignores it.
func (s *Stream) Hurry(frames int) {
	if simulation, ok := s.device.(device.Simulation); ok {
		simulation.Hurry(frames)
	}
}

// Wear tells a simulation what a person would be asked to do. A sound card ignores it.
func (s *Stream) Wear(worn bool, seating int) {
	if simulation, ok := s.device.(device.Simulation); ok {
		simulation.Wear(worn, seating)
	}
}

// supervise does what the callback cannot: it finds the latency, and notices if the card stops.
func (s *Stream) supervise(ctx context.Context) {
	const tick, ticksToStall = 5 * time.Millisecond, 1000
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for frames, still := int64(0), 0; ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if now := s.frames.Load(); now != frames {
			frames, still = now, 0
		} else if still++; still >= ticksToStall {
			s.Mute(protocol.MutedDevice)
		}
		if s.pilot != nil {
			s.pilot.acquire()
		}
	}
}

// Float is a number that the callback shares.
type Float struct{ bits atomic.Uint64 }

// Load returns the number.
func (f *Float) Load() float64 { return math.Float64frombits(f.bits.Load()) }

// Store sets it.
func (f *Float) Store(x float64) { f.bits.Store(math.Float64bits(x)) }
