// Package accounts decides who may use the console.
package accounts

import (
	"context"
	"crypto/subtle"
	"time"

	"auricle/internal/blobs"
	"auricle/internal/fault"
	"auricle/internal/store"
)

// SignInLasts is how long a browser stays signed in.
const SignInLasts = 30 * 24 * time.Hour

// Service signs people in and out.
type Service struct{ DB *store.DB }

// OwnerKey is the secret in the link that signs the owner in. It survives restarts.
func (s Service) OwnerKey(ctx context.Context) (string, error) { return s.DB.Secret(ctx, "owner_key") }

// SignIn exchanges the owner's key for a browser's token.
func (s Service) SignIn(ctx context.Context, key string) (token string, err error) {
	want, err := s.OwnerKey(ctx)
	if err != nil {
		return "", err
	}
	if subtle.ConstantTimeCompare([]byte(key), []byte(want)) != 1 {
		return "", fault.New(fault.Unauthorised, "this sign-in link is not valid")
	}
	token = store.NewToken()
	return token, s.DB.AddSignIn(ctx, blobs.Hash([]byte(token)), SignInLasts)
}

// Check fails unless a browser's token is signed in.
func (s Service) Check(ctx context.Context, token string) error {
	ok, err := s.DB.HasSignIn(ctx, blobs.Hash([]byte(token)))
	if err == nil && !ok {
		return fault.New(fault.Unauthorised, "you are not signed in")
	}
	return err
}

// SignOut ends a browser's sign-in.
func (s Service) SignOut(ctx context.Context, token string) error {
	return s.DB.RemoveSignIn(ctx, blobs.Hash([]byte(token)))
}
