package rigs

import (
	"context"
	"encoding/json"
	"time"

	"auricle/internal/agent/protocol"
	"auricle/internal/fault"
	"auricle/internal/store"
)

// Agent is the agent of one rig, wherever it is connected. Its absence and its refusals are conflicts.
type Agent struct {
	hub   *Hub
	rigID int64
}

// Agent returns the way to a rig's agent.
func (h *Hub) Agent(rigID int64) Agent { return Agent{h, rigID} }

var errAbsent = fault.New(fault.Conflict, "%w", protocol.ErrLinkLost)

// Do implements protocol.Doer.
func (a Agent) Do(ctx context.Context, command protocol.Request) (json.RawMessage, error) {
	m, err := protocol.Pack(0, command)
	if err != nil {
		return nil, err
	}
	return a.ask(ctx, m)
}

// News returns what the agent has said lately. Asking for telemetry keeps it coming for a while.
func (a Agent) News(ctx context.Context, withTelemetry bool) (latest News, err error) {
	m := protocol.Message{Type: news}
	if withTelemetry {
		m.Type = telemetry
	}
	body, err := a.ask(ctx, m)
	if err == nil {
		err = json.Unmarshal(body, &latest)
	}
	return latest, err
}

func (a Agent) ask(ctx context.Context, m protocol.Message) (_ json.RawMessage, err error) {
	if held, ok := a.hub.links.Load(a.rigID); ok {
		m = held.(*link).answer(ctx, m)
	} else if m, err = a.relay(ctx, m); err != nil {
		return nil, err
	}
	if m.Error != nil {
		return nil, fault.New(fault.Conflict, "%w", m.Error)
	}
	return m.Body, nil
}

// relay sends a request to the server that holds the link, and waits for as long as it does.
func (a Agent) relay(ctx context.Context, m protocol.Message) (protocol.Message, error) {
	db := a.hub.DB
	rig, err := db.Rig(ctx, a.rigID)
	if err != nil {
		return m, err
	}
	if !rig.Online {
		return m, errAbsent
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	topic := "reply " + store.NewToken()
	replies, err := follow(ctx, db, topic)
	if err == nil {
		err = post(ctx, db, rig.Link, letter{ReplyTo: topic, Message: m})
	}
	for err == nil {
		select {
		case reply, open := <-replies:
			if open {
				return reply.Message, nil
			}
			return m, errAbsent
		case <-time.After(time.Second):
			var now store.Rig
			if now, err = db.Rig(ctx, a.rigID); err == nil && (!now.Online || now.Link != rig.Link) {
				err = errAbsent
			}
		}
	}
	return m, err
}
