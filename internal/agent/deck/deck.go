// Package deck plays a page's sounds on a rig, sample for sample as the browser's deck does.
//
// A switch is a raised-cosine fade out and then a fade in, never a cross-fade (BS.1534-3).
// Everything is counted in frames, in the audio callback.
package deck

import (
	"math"
	"sync/atomic"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/stream"
	"auricle/stimuli/audio"
)

// ToSource in Sound.Outputs sends a channel to the sound's live mode.
const ToSource = -1

// Sound is a signal and where each of its channels goes.
type Sound struct {
	Slot    string
	Signal  audio.Signal
	Outputs []int // places in the rig's Outputs
	Mode    Mode  // or nil
}

// Mode is live processing that belongs to a sound. It is called for every block, and adds to out.
// gate is the sound's fade, which is 0 while the sound is not playing. source has had the
// fades, but not the deck's gain.
type Mode interface {
	Process(out, in [][]float64, source, gate []float64) stream.State
}

// track is a sound on the deck.
type track struct {
	Sound
	frames int64 // with padding
	live   device.Block
	source []float64
	gate   []float64
}

// Deck is a stream.Program. One goroutine at a time may give it orders, and one may drain it.
type Deck struct {
	tracks   []track
	rateHz   int
	gain     float64
	loop     bool
	keep     bool
	fade     int64
	dropouts func() int64

	// The callback's own state.
	now, settled, sounded int64
	from, to              int64
	voices                []voice // in the order that they sound
	dropoutsSeen          int64

	order  atomic.Pointer[Order]
	silent atomic.Bool
	events ring
}

// maxVoices bounds the switches that can wait for their turn to fade.
const maxVoices = 64

// New makes a silent deck. All sounds get the one gain. dropouts is the stream's count of them.
func New(sounds []Sound, playback protocol.Playback, gain float64, dropouts func() int64) *Deck {
	d := &Deck{
		rateHz: sounds[0].Signal.RateHz, gain: gain, loop: playback.Loop, keep: playback.Switching == "keep",
		to: math.MaxInt64, voices: make([]voice, 0, maxVoices), dropouts: dropouts, dropoutsSeen: dropouts(), sounded: math.MinInt32,
	}
	d.fade = d.frames(playback.FadeMS / 1000)
	d.silent.Store(true)
	longest := 0
	for _, s := range sounds {
		// Sounds that share a position get one length, so that none loops before the others.
		if d.keep || playback.Waveform {
			longest = max(longest, s.Signal.Frames())
		}
	}
	for _, s := range sounds {
		d.tracks = append(d.tracks, track{Sound: s, frames: int64(max(longest, s.Signal.Frames())), live: device.NewBlock(2)})
	}
	return d
}

func (d *Deck) frames(seconds float64) int64 { return int64(math.Round(seconds * float64(d.rateHz))) }
func (d *Deck) seconds(frames int64) float64 { return float64(frames) / float64(d.rateHz) }

// DurationS is the length of a sound, given by its place in the list.
func (d *Deck) DurationS(sound int) float64 { return d.seconds(d.tracks[sound].frames) }

// Peaks returns the largest magnitude in each of count stretches of a sound.
func (d *Deck) Peaks(sound, count int) []float64 {
	t, peaks := &d.tracks[sound], make([]float64, count)
	for _, channel := range t.Signal.Channels {
		for n, x := range channel {
			bin := int64(n) * int64(count) / t.frames
			peaks[bin] = max(peaks[bin], math.Abs(x))
		}
	}
	return peaks
}

// Silent reports whether the last fade has ended.
func (d *Deck) Silent() bool { return d.silent.Load() }

// Process implements stream.Program.
func (d *Deck) Process(out, in [][]float64) stream.State {
	frames := len(out[0])
	d.obey()
	for i := range d.tracks {
		if t := &d.tracks[i]; t.Mode != nil {
			buffers := t.live.Silence(frames)
			t.source, t.gate = buffers[0], buffers[1]
		}
	}
	for i := range d.voices {
		d.render(&d.voices[i], out)
	}
	state := stream.Playing
	for i := range d.tracks {
		if t := &d.tracks[i]; t.Mode != nil {
			state = max(state, t.Mode.Process(out, in, t.source, t.gate))
		}
	}
	d.noteDropouts()
	d.now += int64(frames)
	d.retire()
	return state
}

// noteDropouts also blames one on a sound that has only just stopped, since it shows a round trip late.
func (d *Deck) noteDropouts() {
	if len(d.voices) > 0 {
		d.sounded = d.now
	}
	if count := d.dropouts(); count != d.dropoutsSeen {
		if d.dropoutsSeen = count; d.now-d.sounded < d.frames(0.25) {
			d.events.push(d.here(protocol.EntryDropout))
		}
	}
}

func (d *Deck) retire() {
	for len(d.voices) > 0 && d.voices[0].end <= d.now {
		if v := &d.voices[0]; v.released == never {
			d.events.push(protocol.Entry{What: protocol.EntryEnded, Frame: v.end, Slot: v.track.Slot, PositionS: d.seconds(v.to)})
		}
		d.voices = d.voices[:copy(d.voices, d.voices[1:])]
	}
	d.silent.Store(len(d.voices) == 0)
}

// Drain returns what has happened since it was last called.
func (d *Deck) Drain() []protocol.Entry { return d.events.drain() }

// ring passes entries from the callback to one reader. A reader that is a thousand behind misses the newest.
type ring struct {
	entries       [1024]protocol.Entry
	written, read atomic.Int64
}

func (r *ring) push(e protocol.Entry) {
	if n := r.written.Load(); n-r.read.Load() < int64(len(r.entries)) {
		r.entries[n%int64(len(r.entries))] = e
		r.written.Add(1)
	}
}

func (r *ring) drain() (entries []protocol.Entry) {
	for n := r.read.Load(); n < r.written.Load(); n = r.read.Add(1) {
		entries = append(entries, r.entries[n%int64(len(r.entries))])
	}
	return entries
}
