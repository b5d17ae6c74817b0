package accounts

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/sync/semaphore"
	"golang.org/x/text/unicode/norm"
)

// passwordHash is argon2id (RFC 9106). Each hash carries its costs, so they can be raised later.
type passwordHash struct {
	memoryKiB, passes uint32
	lanes             uint8
	salt, key         []byte
}

const (
	keyBytes   = 32
	costFormat = "m=%d,t=%d,p=%d"
)

func freshHash() passwordHash {
	h := passwordHash{memoryKiB: 19 * 1024, passes: 2, lanes: 1, salt: make([]byte, 16)}
	rand.Read(h.salt)
	return h
}

// hashing lets one hash run at a time, so that a flood of sign-ins leaves room for subjects' answers.
var hashing = semaphore.NewWeighted(1)

func (h passwordHash) derive(ctx context.Context, password string) ([]byte, error) {
	if err := hashing.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer hashing.Release(1)
	// Keyboards differ in how they compose accents.
	return argon2.IDKey([]byte(norm.NFKC.String(password)), h.salt, h.passes, h.memoryKiB, h.lanes, keyBytes), nil
}

// hashPassword returns a hash in the PHC string format.
func hashPassword(ctx context.Context, password string) (string, error) {
	h, b64 := freshHash(), base64.RawStdEncoding
	key, err := h.derive(ctx, password)
	return fmt.Sprintf("$argon2id$v=19$"+costFormat+"$%s$%s", h.memoryKiB, h.passes, h.lanes, b64.EncodeToString(h.salt), b64.EncodeToString(key)), err
}

// matches takes as long for a user without a password, or no user, as for a wrong password.
func matches(ctx context.Context, encoded, password string) (bool, error) {
	h := freshHash()
	if parts := strings.Split(encoded, "$"); len(parts) == 6 {
		if _, err := fmt.Sscanf(parts[3], costFormat, &h.memoryKiB, &h.passes, &h.lanes); err != nil {
			return false, fmt.Errorf("a stored password hash is damaged: %w", err)
		}
		h.salt, _ = base64.RawStdEncoding.DecodeString(parts[4]) // a damaged salt or key matches nothing
		h.key, _ = base64.RawStdEncoding.DecodeString(parts[5])
	}
	key, err := h.derive(ctx, password)
	return err == nil && subtle.ConstantTimeCompare(key, h.key) == 1, err
}
