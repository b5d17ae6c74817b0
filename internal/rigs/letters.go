package rigs

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"strings"

	"auricle/internal/agent/protocol"
	"auricle/internal/store"
)

// letter is a request or a reply on its way between servers. It is never stored. The bus takes
// only short messages, so it goes in pieces: "ID more BASE64", and lastly "ID last BASE64".
type letter struct {
	ReplyTo string           `json:"reply_to,omitempty"`
	Message protocol.Message `json:"message"`
}

const pieceBytes = 7600

func post(ctx context.Context, db *store.DB, topic string, l letter) error {
	data, err := json.Marshal(l)
	id, text := store.NewToken(), base64.StdEncoding.EncodeToString(data)
	for ; err == nil && len(text) > pieceBytes; text = text[pieceBytes:] {
		err = db.Announce(ctx, topic, id+" more "+text[:pieceBytes])
	}
	if err != nil {
		return err
	}
	return db.Announce(ctx, topic, id+" last "+text)
}

// follow delivers a topic's letters. The channel is closed if one could go missing.
func follow(ctx context.Context, db *store.DB, topic string) (<-chan letter, error) {
	pieces, err := db.Follow(ctx, topic)
	if err != nil {
		return nil, err
	}
	letters := make(chan letter)
	go func() {
		defer close(letters)
		begun := map[string]string{}
		for piece := range pieces {
			id, rest, _ := strings.Cut(piece, " ")
			place, text, _ := strings.Cut(rest, " ")
			if begun[id] += text; place != "last" {
				continue
			}
			var l letter
			data, err := base64.StdEncoding.DecodeString(begun[id])
			if delete(begun, id); err != nil || json.Unmarshal(data, &l) != nil {
				return
			}
			select {
			case letters <- l:
			case <-ctx.Done():
			}
		}
	}()
	return letters, nil
}
