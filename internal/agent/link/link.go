package link

import (
	"context"
	"errors"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"auricle/internal/agent"
	"auricle/internal/agent/protocol"
)

const firstPause, longestPause = 100 * time.Millisecond, 5 * time.Second

// Link is the agent's end.
type Link struct {
	pairing Pairing
	events  chan protocol.Event
	say     func(text string)
}

// New prepares a link, which tells say when it comes and goes.
func New(p Pairing, say func(text string)) *Link {
	return &Link{pairing: p, events: make(chan protocol.Event, 256), say: say}
}

// Emit passes an event on to the server, or drops it rather than wait.
func (k *Link) Emit(event protocol.Event) {
	select {
	case k.events <- event:
	default:
	}
}

// Run serves the server's commands, and dials again whenever the link is lost. It returns nil
// when ctx ends, and an error if trying again cannot help.
func (k *Link) Run(ctx context.Context, lab *agent.Lab) error {
	for pause, said := firstPause, ""; ; pause = min(2*pause, longestPause) {
		conn, err := k.dial(ctx)
		if err == nil {
			k.say("Connected to " + k.pairing.Server)
			began := time.Now()
			if err, said = k.serve(ctx, conn, lab), ""; time.Since(began) > longestPause {
				pause = firstPause
			}
		}
		select {
		case <-ctx.Done():
			return nil
		default:
		}
		if errors.Is(err, ErrRefused) || errors.Is(err, protocol.ErrVersion) {
			return err
		}
		if cause, _, _ := strings.Cut(err.Error(), "\n"); cause != said {
			said = cause
			k.say("No link, trying again: " + cause)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause/2 + rand.N(pause/2)):
		}
	}
}

func (k *Link) dial(ctx context.Context) (protocol.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	options := &websocket.DialOptions{HTTPClient: httpClient, HTTPHeader: k.pairing.header()}
	socket, response, err := websocket.Dial(ctx, k.pairing.Server+protocol.LinkPath, options) //nolint:bodyclose // Dial has
	if err == nil {
		return protocol.NewConn(socket), nil
	}
	if response != nil && response.StatusCode != http.StatusSwitchingProtocols {
		err = refusal(response)
	}
	return protocol.Conn{}, err
}

// serve returns why the link ended, with the rig muted and every command over.
func (k *Link) serve(ctx context.Context, conn protocol.Conn, lab *agent.Lab) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer lab.Mute(protocol.MutedLink)
	running.Go(func() { conn.KeepAlive(ctx) })

	lab.Linked()
	for len(k.events) > 0 { // the greeting replaces these
		<-k.events
	}
	if err := send(conn, protocol.Hello{Boot: lab.Boot, Status: lab.Status()}); err != nil {
		return err
	}
	running.Go(func() { k.forward(ctx, conn) })
	for {
		m, err := conn.Receive(ctx)
		if err != nil {
			return err
		}
		if m.ID != 0 {
			finish := begin(ctx, lab, m)
			running.Go(func() {
				result, err := finish()
				if conn.Send(protocol.Reply(m.ID, result, err)) != nil {
					conn.Close()
				}
			})
		}
	}
}

func begin(ctx context.Context, lab *agent.Lab, m protocol.Message) (finish func() (any, error)) {
	value, err := m.Unpack()
	if command, ok := value.(protocol.Request); ok {
		return lab.Begin(ctx, command)
	}
	if err == nil {
		err = protocol.Errorf(protocol.CodeUnknown, "%s is not a command", m.Type)
	}
	return func() (any, error) { return nil, err }
}

func (k *Link) forward(ctx context.Context, conn protocol.Conn) {
	for {
		select {
		case <-ctx.Done():
			return
		case event := <-k.events:
			_ = send(conn, event) // a broken link shows in Receive
		}
	}
}

func send(conn protocol.Conn, event protocol.Event) error {
	m, err := protocol.Pack(0, event)
	if err != nil {
		return err
	}
	return conn.Send(m)
}
