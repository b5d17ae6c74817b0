package agent

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"auricle/internal/agent/deck"
	"auricle/internal/agent/protocol"
)

// onDeck runs the commands that work on the loaded page.
func (l *Lab) onDeck(ctx context.Context, command protocol.Request) (any, error) {
	switch c := command.(type) {
	case protocol.Play:
		return l.order(ctx, c.Deck, func(p *page) (*deck.Order, error) {
			sound, err := p.sound(c.Slot)
			if err != nil {
				return nil, err
			}
			return p.Play(sound), nil
		})
	case protocol.Stop:
		return l.order(ctx, c.Deck, func(p *page) (*deck.Order, error) { return p.Stop(), nil })
	case protocol.SetRegion:
		return l.order(ctx, c.Deck, func(p *page) (*deck.Order, error) { return p.SetRegion(c.FromS, c.ToS) })
	case protocol.GetPosition:
		entry, err := l.order(ctx, c.Deck, func(p *page) (*deck.Order, error) { return p.Position(), nil })
		return protocol.Position{Slot: entry.Slot, PositionS: entry.PositionS}, err
	case protocol.Tune:
		_, err := l.order(ctx, c.Deck, func(p *page) (*deck.Order, error) { return p.tune(c) })
		return protocol.Done{}, err
	case protocol.GetPeaks:
		return l.peaks(c)
	}
	return nil, protocol.Errorf(protocol.CodeUnknown, "the agent cannot run %T", command)
}

func (l *Lab) loaded(name string) (*page, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := l.stream.Err(); err != nil {
		return nil, err
	}
	if l.page == nil || l.page.log.deck != name {
		return nil, protocol.Errorf(protocol.CodeNoDeck, "the sounds of this page are not loaded\n  fix: load them again")
	}
	return l.page, nil
}

// order gives the deck an order, and waits until the callback has carried it out.
func (l *Lab) order(ctx context.Context, name string, give func(*page) (*deck.Order, error)) (protocol.Entry, error) {
	p, err := l.loaded(name)
	if err != nil {
		return protocol.Entry{}, err
	}
	order, err := give(p)
	if err == nil {
		// A mute that is lifted at once has still taken the deck away.
		err = l.stream.Wait(ctx, func() bool { return order.Done() || l.Status().Deck != name })
	}
	if err == nil && !order.Done() {
		_, err = l.loaded(name)
	}
	if err != nil {
		return protocol.Entry{}, err
	}
	return order.Entry(), nil
}

func (p *page) sound(slot string) (int, error) {
	if i := slices.Index(p.slots, slot); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("this page has no sound %q\n  fix: reload the page", slot)
}

func (p *page) tune(c protocol.Tune) (*deck.Order, error) {
	mode := p.modes[c.Slot]
	if mode == nil {
		return nil, fmt.Errorf("the sound %q has no live mode\n  fix: start one first", c.Slot)
	}
	if err := mode.Tune(c.Tuning); err != nil {
		return nil, err
	}
	detail, err := json.Marshal(c.Tuning)
	return p.Note(protocol.EntryTune, string(detail)), err
}

func (l *Lab) peaks(c protocol.GetPeaks) ([]float64, error) {
	p, err := l.loaded(c.Deck)
	if err != nil {
		return nil, err
	}
	sound, err := p.sound(c.Slot)
	if err != nil {
		return nil, err
	}
	return p.Peaks(sound, max(1, min(c.Count, 10000))), nil
}

// unload fades the page out, if there is one. Should that fail, it is cut off all the same.
func (l *Lab) unload(ctx context.Context) {
	name := l.Status().Deck
	if p, err := l.loaded(name); err == nil && !p.Silent() {
		if _, err := l.onDeck(ctx, protocol.Stop{Deck: name}); err == nil {
			_ = l.stream.Wait(ctx, func() bool { return p.Silent() || l.Status().Deck != name })
		}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stream.Play(nil)
	l.catchUp()
	l.page = nil
}
