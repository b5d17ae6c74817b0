// Package accounts decides who may use the console and the API.
package accounts

import (
	"context"
	"crypto/subtle"
	"time"

	"auricle/internal/blobs"
	"auricle/internal/fault"
	"auricle/internal/store"
)

// How long a browser stays signed in, and how long it is known to have been.
const (
	SignInLasts       = 30 * 24 * time.Hour
	KnownBrowserLasts = 365 * 24 * time.Hour
)

const ownerKey = "owner_key"

// Service manages users and signs them in and out.
type Service struct{ DB *store.DB }

// OwnerKey is the secret in the link that signs the first owner in. It survives restarts.
func (s Service) OwnerKey(ctx context.Context) (string, error) { return s.DB.Secret(ctx, ownerKey) }

// ReplaceOwnerKey makes a new key, and signs out every browser that the old one may have let in.
func (s Service) ReplaceOwnerKey(ctx context.Context) (string, error) {
	if err := s.DB.ForgetSecret(ctx, ownerKey); err != nil {
		return "", err
	}
	if err := s.DB.RevokeAll(ctx, store.FirstOwner, store.SignIn, store.KnownBrowser, store.PasswordLink); err != nil {
		return "", err
	}
	return s.OwnerKey(ctx)
}

// Browser is what a browser keeps after signing in. Known outlasts signing out.
type Browser struct{ SignIn, Known string }

// SignInWithKey signs the first owner in.
func (s Service) SignInWithKey(ctx context.Context, key string) (Browser, error) {
	want, err := s.OwnerKey(ctx)
	if err != nil {
		return Browser{}, err
	}
	if subtle.ConstantTimeCompare([]byte(key), []byte(want)) != 1 {
		return Browser{}, fault.New(fault.Unauthorised, "this sign-in link is not valid")
	}
	return s.admit(ctx, store.FirstOwner)
}

func (s Service) admit(ctx context.Context, user int64) (b Browser, err error) {
	if b.SignIn, err = s.issue(ctx, user, store.SignIn, SignInLasts); err == nil {
		b.Known, err = s.issue(ctx, user, store.KnownBrowser, KnownBrowserLasts)
	}
	return b, err
}

func (s Service) issue(ctx context.Context, user int64, kind store.CredentialKind, lasts time.Duration) (string, error) {
	secret := store.NewToken()
	_, err := s.DB.AddCredential(ctx, user, kind, digest(secret), "", lasts)
	return secret, err
}

// digest needs no salt or stretching: the secrets are 130 random bits.
func digest(secret string) string { return blobs.Hash([]byte(secret)) }

// Identify returns the user of a browser's sign-in or of an API token.
func (s Service) Identify(ctx context.Context, kind store.CredentialKind, secret string) (store.User, error) {
	user, err := s.DB.Holder(ctx, kind, digest(secret))
	switch {
	case fault.KindOf(err) != fault.NotFound:
		return user, err
	case kind == store.APIToken:
		return user, fault.New(fault.Unauthorised, "this API token is not valid\n  fix: make one under Account in the console")
	default:
		return user, fault.New(fault.Unauthorised, "you are not signed in")
	}
}

// SignOut ends a browser's sign-in, if it has one.
func (s Service) SignOut(ctx context.Context, secret string) error {
	if err := s.DB.SpendCredential(ctx, store.SignIn, digest(secret)); fault.KindOf(err) != fault.NotFound {
		return err
	}
	return nil
}
