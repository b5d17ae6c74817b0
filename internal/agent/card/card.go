// Package card reaches real sound cards through miniaudio. It is the only package that uses cgo;
// without cgo its functions say so.
package card

import (
	"fmt"
	"strings"
	"time"
)

// Info describes one side of a sound card.
type Info struct {
	Backend, Name string
	Input         bool
	Default       bool
	// Channels and RatesHz are 0 and empty where the system does not say.
	Channels int
	RatesHz  []int
}

// side is what miniaudio found on the inputs or the outputs of a device that it opened.
type side struct{ channels, rateHz, bufferFrames int }

// formats collects both sides from miniaudio's log, the only place where malgo shows them.
type formats struct {
	in, out  side
	playback bool
}

func (f *formats) read(line string) {
	var from, to, periods int
	scan := func(format string, values ...any) bool {
		_, err := fmt.Sscanf(line, format, values...)
		return err == nil
	}
	// The arrows follow the sound, so the card's own value comes last in playback and first in capture.
	s, native := &f.in, &from
	if f.playback {
		s, native = &f.out, &to
	}
	switch {
	case strings.HasSuffix(line, "(Capture)\n"):
		f.playback = false
	case strings.HasSuffix(line, "(Playback)\n"):
		f.playback = true
	case scan(" Channels: %d -> %d", &from, &to):
		s.channels = *native
	case scan(" Sample Rate: %d -> %d", &from, &to):
		s.rateHz = *native
	case scan(" Buffer Size: %d*%d", &from, &periods):
		s.bufferFrames = from * periods
	}
}

// check refuses a side that miniaudio would resample or fold down.
func (s side) check(noun string, channels, rateHz int) error {
	switch {
	case channels == 0:
		return nil
	case s.rateHz == 0:
		return fmt.Errorf("the sound card does not say at which rate its %s run\n  fix: choose another backend in the rig file", noun)
	case s.rateHz != rateHz:
		return fmt.Errorf("the sound card's %s run at %d Hz, so the rig's %d Hz would be resampled\n"+
			"  fix: set the card to %[3]d Hz, or write sample_rate: %[2]d", noun, s.rateHz, rateHz)
	case s.channels < channels:
		return fmt.Errorf("the rig uses %d %s, but the sound card has %d\n  fix: correct the channels in the rig file, or choose another device", channels, noun, s.channels)
	}
	return nil
}

// punctuality guesses at dropouts, which miniaudio does not report. Audio has been lost if the
// callbacks have fallen further behind the wall clock than the card's buffer is long.
type punctuality struct {
	rateHz int
	buffer time.Duration
	due    time.Time // when the frames so far will have been played
}

func (p *punctuality) late(now time.Time, frames int) bool {
	behind := now.Sub(p.due)
	late := !p.due.IsZero() && behind > p.buffer
	if late || p.due.IsZero() || behind < 0 {
		p.due = now
	}
	// The extra 0.1 % forgives a card whose clock runs slow.
	p.due = p.due.Add(time.Duration(1.001 * float64(frames) / float64(p.rateHz) * float64(time.Second)))
	return late
}
