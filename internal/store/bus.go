package store

import (
	"context"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
)

// bus carries short messages between all processes on a database, over LISTEN and NOTIFY.
// A process listens on one connection, which is opened for its first follower.
type bus struct {
	mu        sync.Mutex
	followers map[chan string]string // to its topic
	hangUp    context.CancelFunc     // nil while not listening
}

const (
	busChannel = "auricle"
	busBacklog = 256
)

// Announce sends a message to a topic's followers on every server, in order. Topic and message
// together must stay under 8000 bytes, so announce a row's key and not its content.
func (db *DB) Announce(ctx context.Context, topic, message string) error {
	_, err := db.pool.Exec(ctx, `SELECT pg_notify($1, $2)`, busChannel, topic+"\n"+message)
	return err
}

// Follow delivers what is announced on a topic from its return onwards. The channel is closed
// when the context ends, and whenever a message could otherwise go missing: the database was
// lost, or the reader fell far behind. Then follow again, and read the state afresh.
func (db *DB) Follow(ctx context.Context, topic string) (<-chan string, error) {
	b := &db.bus
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.hangUp == nil {
		if err := b.listen(ctx, db.pool.Config().ConnConfig); err != nil {
			return nil, err
		}
	}
	messages := make(chan string, busBacklog)
	b.followers[messages] = topic
	context.AfterFunc(ctx, func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.drop(messages)
	})
	return messages, nil
}

func (b *bus) listen(ctx context.Context, config *pgx.ConnConfig) error {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	if _, err := conn.Exec(ctx, "LISTEN "+busChannel); err != nil {
		return errors.Join(err, conn.Close(ctx))
	}
	ctx, b.hangUp = context.WithCancel(context.Background())
	b.followers = map[chan string]string{}
	go func() {
		for b.relay(ctx, conn) == nil {
			continue
		}
		_ = conn.Close(ctx)
		b.mu.Lock()
		defer b.mu.Unlock()
		b.hangUp()
		b.hangUp = nil
		for messages := range b.followers {
			b.drop(messages)
		}
	}()
	return nil
}

// relay passes on one message. After a silence it makes sure that the connection is alive.
func (b *bus) relay(ctx context.Context, conn *pgx.Conn) error {
	const silence = 15 * time.Second
	wait, cancel := context.WithTimeout(ctx, silence)
	defer cancel()
	notice, err := conn.WaitForNotification(wait)
	if err != nil {
		ping, cancel := context.WithTimeout(ctx, silence)
		defer cancel()
		return conn.Ping(ping)
	}
	topic, message, _ := strings.Cut(notice.Payload, "\n")
	b.mu.Lock()
	defer b.mu.Unlock()
	for messages, followed := range b.followers {
		if followed == topic {
			select {
			case messages <- message:
			default:
				b.drop(messages)
			}
		}
	}
	return nil
}

func (b *bus) drop(messages chan string) {
	if _, following := b.followers[messages]; following {
		delete(b.followers, messages)
		close(messages)
	}
}

func (b *bus) close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.hangUp != nil {
		b.hangUp()
	}
}
