package protocol

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
)

// Message is one WebSocket text frame. A command has an ID and a Type, its reply has the ID
// alone, and an event has a Type alone.
type Message struct {
	Version int             `json:"v"`
	ID      uint64          `json:"id,omitempty"`
	Type    string          `json:"type,omitempty"`
	Body    json.RawMessage `json:"body,omitempty"`
	Error   *Error          `json:"error,omitempty"`
}

// Request is any command.
type Request interface{ request() }

// Command is a request whose reply is an R.
type Command[R any] interface {
	Request
	reply() R
}

// replies, embedded in a command, declares the type of its reply.
type replies[R any] struct{}

func (replies[R]) request()     {}
func (replies[R]) reply() (r R) { return r }

// Done is the reply that says only that a command worked.
type Done struct{}

// Event is what an agent says unasked.
type Event interface{ event() }

// types gives each command and event its name on the wire.
var types = map[string]any{
	"status": GetStatus{}, "watch": Watch{}, "mute": Mute{}, "resume": Resume{}, "cancel": Cancel{}, "simulate": Simulate{},
	"check": Check{}, "measure": Measure{}, "play_noise": PlayNoise{}, "calibrate": Calibrate{},
	"preload": Preload{}, "load": Load{}, "play": Play{}, "stop": Stop{}, "set_region": SetRegion{},
	"position": GetPosition{}, "peaks": GetPeaks{}, "log": GetLog{}, "unload": Unload{},
	"start_live": StartLive{}, "tune": Tune{},

	"hello": Hello{}, "progress": Progress{}, "ended": Ended{}, "muted": Muted{}, "telemetry": Telemetry{},
}

// ErrVersion is wrapped by the error for a message of another version.
var ErrVersion = errors.New("the server and the agent speak different versions of the protocol")

// Parse reads a frame.
func Parse(data []byte) (Message, error) {
	var m Message
	if err := json.Unmarshal(data, &m); err != nil {
		return m, fmt.Errorf("a message is not valid: %w", err)
	}
	if m.Version != Version {
		return m, fmt.Errorf("%w (%d and %d)\n  fix: install the same release of both", ErrVersion, m.Version, Version)
	}
	return m, nil
}

// Pack wraps a command with its id, or an event with the id 0.
func Pack(id uint64, value any) (Message, error) {
	for name, zero := range types {
		if reflect.TypeOf(zero) == reflect.TypeOf(value) {
			body, err := json.Marshal(value)
			return Message{Version: Version, ID: id, Type: name, Body: body}, err
		}
	}
	return Message{}, fmt.Errorf("%T is neither a command nor an event", value)
}

// Unpack returns the command or the event in m, by value.
func (m Message) Unpack() (any, error) {
	zero, ok := types[m.Type]
	if !ok {
		return nil, Errorf(CodeUnknown, "there is no message of type %q\n  fix: install the same release of server and agent", m.Type)
	}
	value := reflect.New(reflect.TypeOf(zero))
	if len(m.Body) > 0 {
		if err := json.Unmarshal(m.Body, value.Interface()); err != nil {
			return nil, fmt.Errorf("a %s message is not valid: %w", m.Type, err)
		}
	}
	return value.Elem().Interface(), nil
}

// Reply answers the command with the given id, by its result or its failure.
func Reply(id uint64, result any, err error) Message {
	m := Message{Version: Version, ID: id}
	if err == nil {
		m.Body, err = json.Marshal(result)
	}
	if err != nil {
		m.Error = &Error{Code: Code(err), Message: err.Error()}
	}
	return m
}
