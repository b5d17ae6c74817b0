package protocol

import (
	"context"
	"encoding/json"
	"time"

	"github.com/coder/websocket"
)

const (
	maxMessageBytes = 4 << 20
	pingEvery       = 500 * time.Millisecond
	// Patience is how long an end may leave a ping or a write waiting before the link counts as lost.
	Patience = 3 * time.Second
)

// Conn carries messages for either end. Any goroutine may send; one must keep receiving.
type Conn struct{ socket *websocket.Conn }

// NewConn takes over a WebSocket.
func NewConn(socket *websocket.Conn) Conn {
	socket.SetReadLimit(maxMessageBytes)
	return Conn{socket}
}

// Send writes one message.
func (c Conn) Send(m Message) error {
	data, err := json.Marshal(m)
	if err != nil {
		return err
	}
	// A caller's context is not used, since cancelling a write would close the socket.
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	return c.socket.Write(ctx, websocket.MessageText, data)
}

// Receive waits for one message.
func (c Conn) Receive(ctx context.Context) (Message, error) {
	_, data, err := c.socket.Read(ctx)
	if err != nil {
		return Message{}, err
	}
	return Parse(data)
}

// KeepAlive pings until ctx ends or a ping goes unanswered, and then closes the socket.
func (c Conn) KeepAlive(ctx context.Context) {
	defer c.Close()
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pingEvery):
		}
		ping, cancel := context.WithTimeout(ctx, Patience)
		err := c.socket.Ping(ping)
		cancel()
		if err != nil {
			return
		}
	}
}

// Close ends the link without waiting for the other end.
func (c Conn) Close() { _ = c.socket.CloseNow() }
