// Package virtual simulates a lab behind the interface of a sound card: loudspeakers in a room,
// a headset that leaks, noisy microphones that clip, a loopback cable and the card's latency.
package virtual

import (
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"auricle/internal/agent/device"
	"auricle/internal/agent/rig"
	"auricle/stimuli/dsp"
)

// minLatency is the shortest round trip: a card cannot hear a block before it has played it.
const minLatency = 16

// Lab is a device.Simulation.
type Lab struct {
	rig             *rig.Rig
	outputs, inputs []rig.Channel // as the cables really run
	blockFrames     int
	hurry           atomic.Int64
	stop            chan struct{}
	running         sync.WaitGroup

	mu        sync.Mutex // held while a block is simulated, never during the callback
	acoustics *acoustics
	travel    [][]float64 // what each input will deliver next
	dropouts  []float64
	frame     int
	random    *rand.Rand

	out, in, sent, heard device.Block
}

// New builds the lab that a rig file describes.
func New(r *rig.Rig) *Lab {
	latency := max(r.Virtual.LatencySamples, minLatency)
	l := &Lab{
		rig: r, outputs: miswired(r.Outputs(), r.Virtual.Faults), inputs: miswired(r.Inputs(), r.Virtual.Faults),
		blockFrames: min(r.BlockFrames, latency, device.MaxBlockFrames), stop: make(chan struct{}),
		acoustics: newAcoustics(Model{r, r.Virtual.Head}), dropouts: slices.Sorted(slices.Values(r.Virtual.Faults.DropoutsS)),
		random: rand.New(rand.NewPCG(1, 2)),
		out:    device.NewBlock(rig.Highest(r.Outputs())), in: device.NewBlock(rig.Highest(r.Inputs())),
		sent: device.NewBlock(len(r.Outputs())), heard: device.NewBlock(len(r.Inputs())),
	}
	for range l.inputs {
		l.travel = append(l.travel, make([]float64, latency))
	}
	return l
}

func miswired(channels []rig.Channel, faults rig.Faults) []rig.Channel {
	if len(faults.Swap) == 2 {
		if a, b := rig.Index(channels, faults.Swap[0]), rig.Index(channels, faults.Swap[1]); a >= 0 && b >= 0 {
			channels[a].Number, channels[b].Number = channels[b].Number, channels[a].Number
		}
	}
	for i, c := range channels {
		if slices.Contains(faults.Dead, c.Name) {
			channels[i].Number = 0
		}
	}
	return channels
}

// Start implements device.Device. A simulation that falls behind catches up, and loses nothing.
func (l *Lab) Start(callback device.Callback) error {
	l.running.Go(func() {
		period := time.Duration(l.blockFrames) * time.Second / time.Duration(l.rig.RateHz)
		for due := time.Now(); ; {
			select {
			case <-l.stop:
				return
			default:
			}
			l.Step(callback)
			if l.hurry.Load() > 0 {
				l.hurry.Add(int64(-l.blockFrames))
				due = time.Now()
			} else if due = due.Add(period); time.Until(due) > 2*time.Millisecond {
				time.Sleep(time.Until(due))
			}
		}
	})
	return nil
}

// Close implements device.Device.
func (l *Lab) Close() {
	close(l.stop)
	l.running.Wait()
}

// Hurry implements device.Simulation.
func (l *Lab) Hurry(frames int) { l.hurry.Store(int64(frames)) }

// Wear implements device.Simulation.
func (l *Lab) Wear(worn bool, seating int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.acoustics.wear(worn, seating)
}

// Seat replaces the listener by another modelled head.
func (l *Lab) Seat(head int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.acoustics.model.head != head {
		l.acoustics = newAcoustics(Model{l.rig, head})
	}
}

// Model returns the responses that are being simulated.
func (l *Lab) Model() Model {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.acoustics.model
}

// Drop makes the card lose its next block, which also lengthens the latency by a block.
func (l *Lab) Drop() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.dropouts = slices.Insert(l.dropouts, 0, 0)
}

// Step simulates one block. A lab that has not been started can be driven by it.
func (l *Lab) Step(callback device.Callback) {
	in, late := l.capture()
	out := l.out.Silence(l.blockFrames)
	callback(out, in, late)
	l.play(out)
}

func (l *Lab) capture() (in [][]float64, late bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	in = l.in.Silence(l.blockFrames)
	if late = len(l.dropouts) > 0 && float64(l.frame) >= l.dropouts[0]*float64(l.rig.RateHz); late {
		l.dropouts = l.dropouts[1:]
		return in, true
	}
	gain, noise := dsp.Gain(l.rig.Virtual.Faults.GainDB), dsp.Gain(l.rig.Virtual.NoiseDB)
	for i, c := range l.inputs {
		if c.Number > 0 {
			copy(in[c.Number-1], l.travel[i])
		}
		l.travel[i] = slices.Delete(l.travel[i], 0, l.blockFrames)
	}
	for _, c := range l.rig.Inputs()[:rig.LoopbackIn] {
		if c.Number > 0 {
			for n, x := range in[c.Number-1] {
				in[c.Number-1][n] = max(-1, min(1, gain*x+noise*l.random.NormFloat64()))
			}
		}
	}
	return in, false
}

func (l *Lab) play(out [][]float64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	sent, heard := l.sent.Silence(l.blockFrames), l.heard.Silence(l.blockFrames)
	for i, c := range l.outputs {
		if c.Number > 0 {
			copy(sent[i], out[c.Number-1])
		}
	}
	l.acoustics.process(heard, sent)
	copy(heard[rig.LoopbackIn], sent[len(sent)-1])
	for i := range l.travel {
		l.travel[i] = append(l.travel[i], heard[i]...)
	}
	l.frame += l.blockFrames
}
