package adaptive

import (
	"errors"
	"fmt"
	"math"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/simd"
)

// MaxLeadFrames is how far [Equaliser.Play] may run ahead of [Equaliser.Hear].
const MaxLeadFrames = 8192

// chunkFrames is how much of a block is filtered at a time.
const chunkFrames = 256

// The errors of a running Equaliser. Each is final: its output is silent from then on.
var (
	// ErrDiverged means that the error ran away.
	ErrDiverged = errors.New("the adaptive equaliser diverged\n  fix: use the whitened variant or a smaller step size, and check the headphone response")
	// ErrOutOfStep means that Hear was given sound that Play has not made, or has forgotten.
	ErrOutOfStep = errors.New("the microphones are out of step with the adaptive equaliser's output\n  fix: measure the latency again, and pass every block to both Play and Hear")
)

// Equaliser renders virtual sources over a headset while it adapts to its microphones.
//
// Play and Hear each take an unbroken stream, in blocks of any size. They count frames from
// the same instant: the frame n that Play writes is in the frame n + latency that Hear reads.
// A duplex audio callback calls Hear with its input, then Play for its output.
//
// Play, Hear, Hold and Status neither allocate nor lock. No method may run during another.
type Equaliser struct {
	headphone audio.Signal
	sources   []Source
	settings  Settings
	ears      []liveEar
	inputs    [][]float64 // the current chunk of each source
	scratch   []float64

	latency, realDelay int
	played, heard      int64
	err                error
}

// liveEar adds to an ear the fixed filters that feed it.
type liveEar struct {
	*ear
	toTarget, toExternal []*dsp.Convolver
	targetChunk          []float64
	externalChunks       [][]float64
	internal             history // the microphone, held back
}

// New returns an Equaliser with its weights at zero. The headphone response has the latency
// removed, and one channel for each ear. latencySamples is the round trip from Play to Hear,
// exact to the sample. The published variants tolerate little of it; the others, any amount.
func New(headphone audio.Signal, sources []Source, s Settings, latencySamples int) (*Equaliser, error) {
	s, err := s.resolve(headphone, sources)
	if err != nil {
		return nil, err
	}
	if latencySamples < 0 || latencySamples > maxTaps {
		return nil, fmt.Errorf("the latency is %d samples\n  fix: give a number from 0 to %d", latencySamples, maxTaps)
	}
	sources = s.align(headphone, sources)
	q := &Equaliser{
		headphone: headphone, sources: sources, settings: s, latency: latencySamples, realDelay: s.realDelay(),
		inputs: make([][]float64, len(sources)), scratch: make([]float64, chunkFrames),
	}
	for c, response := range headphone.Channels {
		core, err := newEar(c, response, sources, s, q.maxAge())
		if err != nil {
			return nil, err
		}
		e := liveEar{ear: core, targetChunk: make([]float64, chunkFrames), internal: newHistory(q.realDelay + 1)}
		for _, source := range sources {
			e.toTarget = append(e.toTarget, dsp.NewConvolver(delayed(source.Internal.Channels[c], s.DelaySamples)))
		}
		for _, external := range core.externals {
			e.toExternal = append(e.toExternal, dsp.NewConvolver(external))
			e.externalChunks = append(e.externalChunks, make([]float64, chunkFrames))
		}
		q.ears = append(q.ears, e)
	}
	return q, nil
}

func (s Settings) realDelay() int {
	if s.Removal == NoRemoval {
		return 0
	}
	return s.RealDelaySamples
}

func (q *Equaliser) maxAge() int { return q.latency + q.realDelay + MaxLeadFrames }

// StartFitted sets the weights to the [LeastSquares] filters, so that the first sound is
// already equalised. Call it before Play.
func (q *Equaliser) StartFitted() error {
	for i, source := range q.sources {
		for c, e := range q.ears {
			w, err := fit(c, q.headphone, source, q.settings)
			if err != nil {
				return err
			}
			if q.settings.usesW1() {
				e.banks[0].branches[i].load(w)
			} else {
				e.banks[1].branches[i].load(w)
			}
		}
	}
	return nil
}

// Play overwrites out, one slice for each ear, with the headphone signal for in, one slice
// for each source. All the slices have one length, and none overlaps another.
func (q *Equaliser) Play(out, in [][]float64) {
	frames := len(out[0])
	for start := 0; start < frames && q.err == nil; start += chunkFrames {
		end := min(start+chunkFrames, frames)
		for i := range q.inputs {
			q.inputs[i] = in[i][start:end]
		}
		for c := range q.ears {
			q.ears[c].playChunk(out[c][start:end], q.inputs, q.scratch[:end-start])
		}
	}
	q.played += int64(frames)
	for _, channel := range out {
		if !isFinite(simd.Dot(channel, channel)) && q.err == nil {
			q.err = ErrDiverged
		}
	}
	if q.err != nil {
		for _, channel := range out {
			clear(channel)
		}
	}
}

func (e *liveEar) playChunk(out []float64, in [][]float64, scratch []float64) {
	target := e.targetChunk[:len(out)]
	clear(target)
	for i, convolver := range e.toTarget {
		convolver.Process(scratch, in[i])
		simd.AddScaled(target, 1, scratch)
	}
	for i, convolver := range e.toExternal {
		convolver.Process(e.externalChunks[i][:len(out)], in[i])
	}
	e.playBlock(out, in, e.externalChunks, target)
}

// Hear adapts to the next block from the microphones, one slice for each ear, all of one
// length. external is nil on a headset without external microphones. The error is nil,
// [ErrDiverged] or [ErrOutOfStep].
func (q *Equaliser) Hear(internal, external [][]float64) error {
	frames := int64(len(internal[0]))
	// first is the played frame that the block's first frame lets the ears learn from.
	first := q.heard - int64(q.latency+q.realDelay)
	if q.err == nil && (q.heard+frames-int64(q.latency) > q.played || q.played-first > int64(q.maxAge())) {
		q.err = ErrOutOfStep
	}
	if q.err != nil {
		return q.err
	}
	q.heard += frames
	for c := range q.ears {
		e, queued := &q.ears[c], 0
		for n, inside := range internal[c] {
			estimate := 0.0
			if external != nil {
				estimate = e.estimateReal(external[c][n])
			}
			e.internal.push(inside)
			if frame := first + int64(n); frame >= 0 {
				e.hear(queued, e.internal.at(q.realDelay)-estimate, int(q.played-1-frame))
				queued++
			}
			if queued == chunkFrames || n == len(internal[c])-1 {
				for slot := range queued {
					e.adapt(slot)
				}
				queued = 0
			}
		}
		if e.diverged {
			q.err = ErrDiverged
		}
	}
	return q.err
}

// Hold freezes the weights, or lets them adapt again. Hear must still be called.
func (q *Equaliser) Hold(held bool) {
	for _, e := range q.ears {
		e.held = held
	}
}

// Status returns one ear's error power over its target's in decibels, averaged over about
// 2048 samples, and the error that silenced the output, if any. Real sound that was not
// removed counts as error, so the figure means little while the sources are silent.
// ear is a channel of the headphone's response, counted from 0.
func (q *Equaliser) Status(ear int) (errorDB float64, err error) {
	if e := q.ears[ear]; e.targetPower > 0 {
		errorDB = dsp.PowerDB(float64(e.errorPower / e.targetPower))
	}
	return errorDB, q.err
}

// Filter returns a source's equivalent filter w1 + h_ext∗w2 for each ear, or the error that
// silenced the output.
func (q *Equaliser) Filter(source int) (audio.Signal, error) {
	if q.err != nil {
		return audio.Signal{}, q.err
	}
	if source < 0 || source >= len(q.sources) {
		return audio.Signal{}, fmt.Errorf("there is no source %d\n  fix: give an index from 0 to %d", source, len(q.sources)-1)
	}
	w := audio.Signal{RateHz: q.headphone.RateHz}
	for _, e := range q.ears {
		w.Channels = append(w.Channels, e.equivalent(source))
	}
	return w, nil
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
