package rigs

import (
	"context"
	"net/http"
	"sync"
	"time"

	"auricle/internal/agent/protocol"
	"auricle/internal/store"
)

// Requests that a link answers itself, in place of its agent.
const (
	hangUp    = "link.hang_up"
	news      = "link.news"
	telemetry = "link.telemetry" // the news, with the meters running
)

// News is what an agent has said lately.
type News struct {
	Progress string `json:"progress,omitempty" doc:"What a long command last reported."`
	// MutedBecause explains the latest mute.
	MutedBecause string              `json:"muted_because,omitempty"`
	Telemetry    *protocol.Telemetry `json:"telemetry,omitempty"`
}

// link is a connection that this server holds.
type link struct {
	name   string // also its topic on the bus
	remote *protocol.Remote

	mu        sync.Mutex
	news      News
	running   int       // commands that await their replies
	watchedAt time.Time // zero while the meters are off
}

// Serve holds an agent's link until it ends. The request has been answered by then.
func (h *Hub) Serve(w http.ResponseWriter, r *http.Request, rigID int64, token string) error {
	remote, hello, err := protocol.Accept(w, r)
	if err != nil {
		return nil // which Accept has told the agent
	}
	defer remote.Close()
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	l := &link{name: "link " + store.NewToken(), remote: remote}
	letters, err := follow(ctx, h.DB, l.name)
	if err != nil {
		return err
	}
	if err := h.DB.OpenLink(ctx, digest(token), l.name, hello); err != nil {
		return err
	}
	h.links.Store(rigID, l)
	go func() {
		defer cancel()
		h.attend(ctx, rigID, l, letters)
	}()
	_ = remote.Serve(ctx, l.hear) // however it ends, the agent dials again
	h.links.CompareAndDelete(rigID, l)
	last, done := context.WithTimeout(context.WithoutCancel(ctx), protocol.Patience)
	defer done()
	return h.DB.CloseLink(last, rigID, l.name)
}

// attend serves other servers' commands. It returns when the link must end, which includes
// the loss of the database: a stop might then not get through.
func (h *Hub) attend(ctx context.Context, rigID int64, l *link, letters <-chan letter) {
	pulse := time.NewTicker(store.LinkPulse)
	defer pulse.Stop()
	for {
		select {
		case <-pulse.C:
			if h.DB.KeepLink(ctx, rigID, l.name) != nil {
				return
			}
			go l.restMeters(ctx)
		case in, open := <-letters:
			if !open || in.Message.Type == hangUp {
				return
			}
			go func() { _ = post(ctx, h.DB, in.ReplyTo, letter{Message: l.answer(ctx, in.Message)}) }()
		}
	}
}

func (l *link) hear(event protocol.Event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch e := event.(type) {
	case protocol.Progress:
		if l.running > 0 {
			l.news.Progress = e.Text
		}
	case protocol.Muted:
		l.news.MutedBecause = e.Message
	case protocol.Telemetry:
		l.news.Telemetry = &e
	}
}

// answer runs a request, and returns its reply.
func (l *link) answer(ctx context.Context, m protocol.Message) protocol.Message {
	if m.Type == news || m.Type == telemetry {
		return protocol.Reply(0, l.latest(ctx, m.Type == telemetry), nil)
	}
	value, err := m.Unpack()
	command, ok := value.(protocol.Request)
	if !ok {
		return protocol.Reply(0, nil, protocol.Errorf(protocol.CodeUnknown, "%s is not a command (%v)", m.Type, err))
	}
	l.count(1)
	defer l.count(-1)
	body, err := l.remote.Do(ctx, command)
	return protocol.Reply(0, body, err)
}

func (l *link) count(commands int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.running += commands; l.running == 0 {
		l.news.Progress = ""
	}
}

func (l *link) latest(ctx context.Context, watch bool) News {
	l.mu.Lock()
	latest, start := l.news, watch && l.watchedAt.IsZero()
	if watch {
		l.watchedAt = time.Now()
	}
	l.mu.Unlock()
	if start {
		_, _ = l.remote.Do(ctx, protocol.Watch{On: true}) // a lost link shows elsewhere
	}
	if start || !watch {
		latest.Telemetry = nil
	}
	return latest
}

// restMeters stops the telemetry when nobody has asked for it lately.
func (l *link) restMeters(ctx context.Context) {
	l.mu.Lock()
	idle := !l.watchedAt.IsZero() && time.Since(l.watchedAt) > 10*time.Second
	l.mu.Unlock()
	if idle {
		_, _ = l.remote.Do(ctx, protocol.Watch{})
		l.mu.Lock()
		defer l.mu.Unlock()
		l.watchedAt, l.news.Telemetry = time.Time{}, nil
	}
}
