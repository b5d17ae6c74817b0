package protocol

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/coder/websocket"
)

// ErrLinkLost is the error of a command whose agent went away. The command may have run.
var ErrLinkLost = errors.New("the lab agent is not connected\n  fix: start auricle-agent run on the lab computer")

// Remote is the server's end of one link. It is safe for concurrent use.
type Remote struct {
	conn    Conn
	lastID  atomic.Uint64
	waiting sync.Map // id to chan Message
	lost    chan struct{}
}

// Accept upgrades a request whose token the caller has checked, and reads the agent's greeting.
// After an error the request has been answered.
func Accept(w http.ResponseWriter, r *http.Request) (*Remote, Hello, error) {
	socket, err := websocket.Accept(w, r, nil)
	if err != nil {
		return nil, Hello{}, err
	}
	conn := NewConn(socket)
	hello, err := greeting(r.Context(), conn)
	if err != nil {
		_ = conn.Send(Reply(0, nil, err)) // shows an agent of another version which one this is
		conn.Close()
		return nil, Hello{}, err
	}
	return &Remote{conn: conn, lost: make(chan struct{})}, hello, nil
}

func greeting(ctx context.Context, conn Conn) (Hello, error) {
	ctx, cancel := context.WithTimeout(ctx, Patience)
	defer cancel()
	m, err := conn.Receive(ctx)
	if err != nil {
		return Hello{}, err
	}
	value, err := m.Unpack()
	hello, ok := value.(Hello)
	if err == nil && !ok {
		err = fmt.Errorf("the agent began with %q instead of hello", m.Type)
	}
	return hello, err
}

// Serve delivers replies and events until the link or ctx ends, and returns why. Call it once.
// Nothing is read while onEvent runs, so it must be quick and must not use Call.
func (r *Remote) Serve(ctx context.Context, onEvent func(Event)) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer close(r.lost)
	go r.conn.KeepAlive(ctx)
	for {
		m, err := r.conn.Receive(ctx)
		if err != nil {
			return err
		}
		if waiter, ok := r.waiting.LoadAndDelete(m.ID); ok {
			waiter.(chan Message) <- m
			continue
		}
		value, _ := m.Unpack() // a newer agent's events, and replies that nobody awaits, are dropped
		if event, ok := value.(Event); ok {
			onEvent(event)
		}
	}
}

// Close ends the link, which silences the rig. Use it when a token is revoked.
func (r *Remote) Close() { r.conn.Close() }

// Do sends any command and returns its reply undecoded, for relaying. The agent's refusal is an
// [*Error]. Ending ctx stops the wait, not the command: send [Cancel] for that.
func (r *Remote) Do(ctx context.Context, command Request) (json.RawMessage, error) {
	m, err := Pack(r.lastID.Add(1), command)
	if err != nil {
		return nil, err
	}
	waiter := make(chan Message, 1)
	r.waiting.Store(m.ID, waiter)
	defer r.waiting.Delete(m.ID)
	if r.conn.Send(m) != nil {
		return nil, ErrLinkLost
	}
	select {
	case reply := <-waiter:
		if reply.Error != nil {
			return nil, reply.Error
		}
		return reply.Body, nil
	case <-r.lost:
		return nil, ErrLinkLost
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Doer runs commands: a [Remote], or whatever relays to one.
type Doer interface {
	Do(ctx context.Context, command Request) (json.RawMessage, error)
}

// Call runs a command and decodes its reply.
func Call[R any](ctx context.Context, agent Doer, command Command[R]) (R, error) {
	result := command.reply()
	body, err := agent.Do(ctx, command)
	if err == nil {
		err = json.Unmarshal(body, &result)
	}
	return result, err
}
