// Package rigs pairs lab agents, holds their links, and carries a command from any server to any agent.
package rigs

import (
	"context"
	"strings"
	"sync"
	"time"

	"auricle/internal/agent/protocol"
	"auricle/internal/blobs"
	"auricle/internal/fault"
	"auricle/internal/store"
)

// Hub is one server's way to all rigs. It must not be copied.
type Hub struct {
	DB *store.DB

	links sync.Map // rig ID to *link, for those that this server holds
}

// codeLasts is how long a pairing code works.
const codeLasts = 15 * time.Minute

// digest suits only secrets that are too random to guess.
func digest(secret string) string { return blobs.Hash([]byte(secret)) }

func codeDigest(code string) string {
	return digest(strings.ToLower(strings.ReplaceAll(strings.TrimSpace(code), "-", "")))
}

// NewCode makes a one-time code of 80 random bits. It pairs a new rig if rigID is 0, and otherwise that rig again.
func (h *Hub) NewCode(ctx context.Context, user store.User, rigID int64) (string, error) {
	if rigID != 0 {
		if err := h.mayManage(ctx, user, rigID); err != nil {
			return "", err
		}
	}
	random := store.NewToken()
	code := strings.Join([]string{random[:4], random[4:8], random[8:12], random[12:16]}, "-")
	return code, h.DB.AddRigCode(ctx, rigID, user.ID, codeDigest(code), codeLasts)
}

// Manages reports whether a user may revoke a rig or pair it again.
func Manages(user store.User, rig store.Rig) bool {
	return user.Role == store.Owner || rig.PairedBy == user.ID
}

func (h *Hub) mayManage(ctx context.Context, user store.User, rigID int64) error {
	rig, err := h.DB.Rig(ctx, rigID)
	if err == nil && !Manages(user, rig) {
		return fault.New(fault.Forbidden, "only an owner, or whoever paired this rig, can do that")
	}
	return err
}

// Pair trades a code for a token, of which only the hash is kept.
func (h *Hub) Pair(ctx context.Context, request protocol.PairRequest) (protocol.PairReply, error) {
	if request.Version != protocol.Version {
		return protocol.PairReply{}, fault.New(fault.Invalid, "%w", protocol.ErrVersion)
	}
	if _, err := fault.Line("the rig's name", request.Rig.Name, 200); err != nil {
		return protocol.PairReply{}, err
	}
	token := "auricle_rig_" + store.NewToken()
	err := h.DB.PairRig(ctx, codeDigest(request.Code), digest(token), request.Rig)
	if fault.KindOf(err) == fault.NotFound {
		err = fault.New(fault.Unauthorised, "this code is wrong, used or expired")
	}
	return protocol.PairReply{Token: token}, err
}

// Identify returns the rig that holds a token.
func (h *Hub) Identify(ctx context.Context, token string) (store.Rig, error) {
	rig, err := h.DB.RigWithToken(ctx, digest(token))
	if fault.KindOf(err) == fault.NotFound {
		err = fault.New(fault.Unauthorised, "this rig's token is unknown, or has been revoked")
	}
	return rig, err
}

// Revoke ends a rig's token and drops its link, which silences it.
func (h *Hub) Revoke(ctx context.Context, user store.User, rigID int64) error {
	if err := h.mayManage(ctx, user, rigID); err != nil {
		return err
	}
	link, err := h.DB.RevokeRig(ctx, rigID)
	if err != nil || link == "" {
		return err
	}
	return post(ctx, h.DB, link, letter{Message: protocol.Message{Type: hangUp}})
}
