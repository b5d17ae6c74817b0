package agent

import (
	"context"
	"encoding/json"
	"errors"

	"auricle/internal/agent/protocol"
)

// Do implements protocol.Doer.
func (l *Lab) Do(ctx context.Context, command protocol.Request) (json.RawMessage, error) {
	result, err := l.Begin(ctx, command)()
	if err != nil {
		return nil, err
	}
	return json.Marshal(result)
}

// Begin gives a command its place in the queue, without waiting. The caller must then call
// finish, in any goroutine, which runs it.
func (l *Lab) Begin(ctx context.Context, command protocol.Request) (finish func() (any, error)) {
	if result, handled, err := l.atOnce(command); handled {
		return func() (any, error) { return result, err }
	}
	if c, ok := command.(protocol.Preload); ok {
		return func() (any, error) { return protocol.Done{}, l.files.preload(ctx, c.Files) }
	}
	ctx, cancel := context.WithCancel(ctx)
	l.mu.Lock()
	defer l.mu.Unlock()
	if isLong(command) {
		l.cancelLong()
		noise, _ := command.(protocol.PlayNoise)
		l.cancelLong, l.noiseOn = cancel, noise.Output
	} else if c, ok := command.(protocol.Calibrate); ok && c.Output == l.noiseOn && c.Output != "" {
		l.cancelLong() // the meter has been read
	}
	before, done := l.queue, make(chan struct{})
	l.queue = done
	return func() (any, error) {
		defer cancel()
		defer close(done)
		<-before
		result, err := l.inTurn(ctx, command)
		if errors.Is(err, context.Canceled) {
			if err = l.stream.Err(); err == nil {
				err = protocol.Errorf(protocol.CodeCancelled, "the command was cancelled")
			}
		}
		return result, err
	}
}

func isLong(command protocol.Request) bool {
	switch command.(type) {
	case protocol.Check, protocol.Measure, protocol.PlayNoise, protocol.Load, protocol.StartLive:
		return true
	}
	return false
}

// atOnce runs the commands that overtake the queue.
func (l *Lab) atOnce(command protocol.Request) (result any, handled bool, err error) {
	switch c := command.(type) {
	case protocol.GetStatus:
		return l.Status(), true, nil
	case protocol.GetLog:
		result, err = l.log(c.Deck)
		return result, true, err
	case protocol.Mute:
		l.Mute(protocol.MutedStop)
	case protocol.Resume:
		l.Resume()
	case protocol.Watch:
		l.watch(c.On)
	case protocol.Cancel:
		l.mu.Lock()
		defer l.mu.Unlock()
		l.cancelLong()
	default:
		return nil, false, nil
	}
	return protocol.Done{}, true, nil
}

func (l *Lab) inTurn(ctx context.Context, command protocol.Request) (any, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if isLong(command) {
		if err := l.stream.Err(); err != nil {
			return nil, err
		}
		l.unload(ctx)
	}
	switch c := command.(type) {
	case protocol.Check:
		return l.bench.Check(ctx)
	case protocol.Measure:
		return l.measure(ctx, c)
	case protocol.PlayNoise:
		return l.playNoise(ctx, c)
	case protocol.Calibrate:
		return l.calibrate(c)
	case protocol.Simulate:
		return protocol.Done{}, l.seat(c.Head)
	case protocol.Load:
		return l.load(ctx, c, nil)
	case protocol.StartLive:
		return l.startLive(ctx, c)
	case protocol.Unload:
		if l.Status().Deck == c.Deck {
			l.unload(ctx)
		}
		return protocol.Done{}, nil
	}
	return l.onDeck(ctx, command)
}
