package deck

import (
	"fmt"
	"math"
	"sync/atomic"

	"auricle/internal/agent/protocol"
)

// Order is something that the deck has been asked to do at the start of its next block.
type Order struct {
	what, detail string
	sound        int
	from, to     int64
	entry        protocol.Entry
	done         atomic.Bool
}

// Done reports whether the order has been carried out. Wait for that before giving another.
func (o *Order) Done() bool { return o.done.Load() }

// Entry is the outcome, once the order is done.
func (o *Order) Entry() protocol.Entry { return o.entry }

func (d *Deck) give(o *Order) *Order {
	d.order.Store(o)
	return o
}

// Play starts a sound, or switches to it.
func (d *Deck) Play(sound int) *Order { return d.give(&Order{what: protocol.EntryPlay, sound: sound}) }

// Stop fades out.
func (d *Deck) Stop() *Order { return d.give(&Order{what: protocol.EntryStop}) }

// Position asks where playback is, and leaves no entry in the log.
func (d *Deck) Position() *Order { return d.give(&Order{}) }

// Note puts an entry in the log, at the present frame and position.
func (d *Deck) Note(what, detail string) *Order { return d.give(&Order{what: what, detail: detail}) }

// SetRegion limits playback to a part of the sounds. A toS of zero means their end.
func (d *Deck) SetRegion(fromS, toS float64) (*Order, error) {
	const dayS = 86400
	o := &Order{what: protocol.EntryRegion, detail: fmt.Sprintf("%g to %g s", fromS, toS), from: d.frames(fromS), to: d.frames(min(toS, dayS))}
	if toS == 0 {
		o.to = math.MaxInt64
	}
	if !(fromS >= 0 && fromS < dayS && toS >= 0 && o.from < o.to) {
		return nil, fmt.Errorf("the region from %s is empty\n  fix: give a start of 0 or more, and a later end", o.detail)
	}
	return d.give(o), nil
}

func (d *Deck) obey() {
	if len(d.voices) == maxVoices {
		return
	}
	o := d.order.Swap(nil)
	if o == nil {
		return
	}
	o.entry = d.here(o.what)
	switch v := d.current(); o.what {
	case protocol.EntryPlay:
		o.entry = d.started(o.what, d.switchTo(&d.tracks[o.sound], d.keep))
	case protocol.EntryStop:
		d.release()
		if v != nil {
			o.entry.Frame, o.entry.PositionS = v.released, d.seconds(d.positionAt(v, v.released))
		}
	case protocol.EntryRegion:
		if d.from, d.to = o.from, o.to; v != nil {
			o.entry = d.started(o.what, d.switchTo(v.track, true))
		}
	}
	if o.entry.Detail = o.detail; o.what != "" {
		d.events.push(o.entry)
	}
	d.silent.Store(len(d.voices) == 0)
	o.done.Store(true)
}

func (d *Deck) started(what string, v *voice) protocol.Entry {
	return protocol.Entry{What: what, Frame: v.start, Slot: v.track.Slot, PositionS: d.seconds(v.offset)}
}

func (d *Deck) here(what string) protocol.Entry {
	e := protocol.Entry{What: what, Frame: d.now, PositionS: d.seconds(d.from)}
	if v := d.current(); v != nil {
		e.Slot, e.PositionS = v.track.Slot, d.seconds(d.positionAt(v, d.now))
	}
	return e
}
