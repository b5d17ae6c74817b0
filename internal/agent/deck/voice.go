package deck

import "math"

const never = math.MaxInt64

// voice is one run of one sound.
type voice struct {
	track *track
	// These are on the deck's clock. released is when the fade out starts.
	start, released, end int64
	// These are in the sound.
	offset, from, to int64
}

// current is the voice that has not been told to fade out, or nil.
func (d *Deck) current() *voice {
	if n := len(d.voices); n > 0 && d.voices[n-1].released == never {
		return &d.voices[n-1]
	}
	return nil
}

// release fades out whatever plays, and returns the first frame of silence.
func (d *Deck) release() int64 {
	at := max(d.now, d.settled)
	v := d.current()
	if v == nil {
		return at
	}
	d.settled = at + d.fade
	v.released, v.end = at, min(v.end, d.settled)
	return d.settled
}

func (d *Deck) switchTo(t *track, keepPosition bool) *voice {
	v := voice{track: t, from: d.from, to: min(d.to, t.frames), offset: d.from, released: never, end: never}
	if v.from >= v.to { // the region lies beyond a short sound
		v.from, v.to, v.offset = 0, t.frames, 0
	}
	previous := d.current()
	v.start = d.release()
	if previous != nil && keepPosition {
		if kept := d.positionAt(previous, v.start); kept >= v.from && kept < v.to {
			v.offset = kept
		}
	}
	if !d.loop {
		v.end = v.start + v.to - v.offset
	}
	d.settled = v.start + d.fade
	d.voices = append(d.voices, v)
	return d.current()
}

func (d *Deck) positionAt(v *voice, frame int64) int64 {
	position := v.offset + max(frame-v.start, 0)
	if d.loop {
		return v.from + (position-v.from)%(v.to-v.from)
	}
	return min(position, v.to)
}

func (d *Deck) render(v *voice, out [][]float64) {
	t, length := v.track, v.to-v.from
	edge := min(d.fade, length/2)
	for frame := max(d.now, v.start); frame < min(d.now+int64(len(out[0])), v.end); frame++ {
		n, position := frame-d.now, d.positionAt(v, frame)
		envelope := rise(position-v.from, edge) * rise(v.to-position, edge)
		fadeIn, fadeOut := rise(frame-v.start, d.fade), 1.0
		if frame >= v.released {
			fadeOut = rise(v.released+d.fade-frame, d.fade)
		}
		if t.Mode != nil {
			t.gate[n] = fadeIn * fadeOut
		}
		if v.offset == v.from { // the envelope already fades in
			fadeIn = 1
		}
		if position >= int64(t.Signal.Frames()) {
			continue
		}
		for c, output := range t.Outputs {
			if x := envelope * fadeIn * fadeOut * t.Signal.Channels[c][position]; output == ToSource {
				t.source[n] += x
			} else {
				out[output][n] += d.gain * x
			}
		}
	}
}

// rise is a raised cosine from 0 at n = 0 to 1 at n = frames, where it stays.
func rise(n, frames int64) float64 {
	if n >= frames {
		return 1
	}
	return 0.5 - 0.5*math.Cos(math.Pi*float64(n)/float64(frames))
}
