// Package protocol is what the server and a lab agent say to each other. It needs no cgo.
//
// # Pairing
//
// The agent posts a [PairRequest] with a one-time code to [PairPath], and gets a [PairReply].
// Every later request carries "Authorization: Bearer TOKEN". The server answers 401 to a wrong
// code or a revoked token, with the reason as {"error": ...}, and the agent then stops trying.
//
// # The link
//
// The agent opens a WebSocket at [LinkPath] and sends [Hello]. From then on the server sends
// commands, each of which gets one reply with the same id, and the agent sends events. The
// server's end is a [Remote]:
//
//	remote, hello, err := protocol.Accept(w, r)
//	go remote.Serve(ctx, func(event protocol.Event) { ... })
//	loaded, err := protocol.Call(ctx, remote, protocol.Load{...})
//
// Both ends ping. When the link is lost the agent falls silent, unloads its deck and dials again.
//
// Commands run one at a time, in the order sent. The long ones ([Check], [Measure], [PlayNoise],
// [Load], [StartLive]) take the rig for themselves: each cancels the one before, and unloads the
// deck. [Mute], [Resume], [Cancel], [Watch], [GetStatus] and [GetLog] overtake the queue, and
// [Preload] runs beside it.
//
// # Files
//
// Audio never travels in messages. A file is named by its [Hash]; the agent fetches it with GET
// and delivers it with PUT at [FilesPath] + hash, and verifies what it fetches. The server must
// verify what it is given, and serve only the files of that rig's sessions.
//
// # Blinding
//
// Replies and events tell loudspeakers from the headset. A subject's browser may be given
// positions, durations, peaks and [Ended], and nothing else.
package protocol

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
)

// Version changes when an end could misread the other. New fields and new commands do not change it.
const Version = 1

// The server's routes.
const (
	PairPath  = "/api/v1/agent/pair"
	LinkPath  = "/api/v1/agent/link"
	FilesPath = "/api/v1/agent/files/"
)

// MaxFileBytes bounds a file in either direction.
const MaxFileBytes = 1 << 30

// PairRequest trades a one-time code for a token.
type PairRequest struct {
	Version int    `json:"v"`
	Code    string `json:"code"`
	Rig     Rig    `json:"rig"`
}

// PairReply grants the token.
type PairReply struct {
	Token string `json:"token"`
}

// Hash is the SHA-256 of a file, in lower-case hexadecimal.
type Hash string

// HashOf names a file's content.
func HashOf(data []byte) Hash {
	sum := sha256.Sum256(data)
	return Hash(hex.EncodeToString(sum[:]))
}

// Valid reports whether h has the form of a hash, and so is safe in a path.
func (h Hash) Valid() bool {
	sum, err := hex.DecodeString(string(h))
	return err == nil && len(sum) == sha256.Size && hex.EncodeToString(sum) == string(h)
}

// Error is a command's failure. Its message gives the cause and the fix, for the experimenter.
type Error struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// The codes of an Error.
const (
	// CodeNoDeck means that the deck is not loaded, as after a restart, a lost link or a mute. Load it again.
	CodeNoDeck = "no_deck"
	// CodeMuted means that nothing will sound until [Resume].
	CodeMuted = "muted"
	// CodeCancelled means that [Cancel] or a later command ended this one.
	CodeCancelled = "cancelled"
	// CodeUnknown means that the agent is too old to know the command.
	CodeUnknown = "unknown"
	// CodeFailed is every other failure.
	CodeFailed = "failed"
)

func (e *Error) Error() string { return e.Message }

// Errorf makes an Error.
func Errorf(code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Code returns the code of err, which is CodeFailed unless it wraps an Error.
func Code(err error) string {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Code
	}
	return CodeFailed
}
