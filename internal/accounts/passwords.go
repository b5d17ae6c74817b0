package accounts

import (
	"context"
	"math"
	"time"
	"unicode/utf8"

	"auricle/internal/fault"
	"auricle/internal/store"
)

// ShortestPassword is in characters.
const ShortestPassword = 12

const (
	mostAttempts      = 10
	attemptWindow     = 15 * time.Minute
	passwordLinkLasts = 7 * 24 * time.Hour
)

// SignIn checks a password. Tries are limited by name, since addresses are not kept. A browser
// that has signed in under the name before shows its known secret and has an allowance of its
// own, so a stranger who uses up the name's cannot lock it out.
func (s Service) SignIn(ctx context.Context, name, password, known string) (Browser, error) {
	name = foldName(name)
	login, err := s.DB.Login(ctx, name)
	if err != nil && fault.KindOf(err) != fault.NotFound {
		return Browser{}, err
	}
	bucket := "name " + name
	if holder, err := s.DB.Holder(ctx, store.KnownBrowser, digest(known)); err == nil && holder.ID == login.ID {
		bucket = "browser " + known
	}
	if ok, err := s.try(ctx, bucket, login, password); err != nil {
		return Browser{}, err
	} else if !ok {
		return Browser{}, fault.New(fault.Unauthorised, "the name or the password is wrong")
	}
	return s.admit(ctx, login.ID)
}

// try counts a try before making it, so that many at once cannot slip past the limit.
func (s Service) try(ctx context.Context, bucket string, login store.Login, password string) (bool, error) {
	attempts, err := s.DB.CountAttempt(ctx, digest(bucket), attemptWindow)
	if err != nil {
		return false, err
	}
	if attempts.Count > mostAttempts {
		return false, fault.New(fault.TooMany, "there have been too many tries; try again in %.0f min", math.Ceil(attempts.ResetsIn.Minutes()))
	}
	if ok, err := matches(ctx, login.PasswordHash, password); !ok {
		return false, err
	}
	return true, s.DB.ForgetAttempts(ctx, digest(bucket))
}

// ChangePassword needs the current password, if there is one. It signs out every browser, and
// returns a new sign-in for the one that asked.
func (s Service) ChangePassword(ctx context.Context, user store.User, current, password string) (Browser, error) {
	if err := checkPassword(password); err != nil {
		return Browser{}, err
	}
	login, err := s.DB.Login(ctx, user.Name)
	if err != nil {
		return Browser{}, err
	}
	if login.HasPassword {
		if ok, err := s.try(ctx, "change "+user.Name, login, current); err != nil {
			return Browser{}, err
		} else if !ok {
			return Browser{}, fault.New(fault.Invalid, "the current password is wrong")
		}
	}
	return s.setPassword(ctx, user.ID, password)
}

func (s Service) setPassword(ctx context.Context, user int64, password string) (Browser, error) {
	hash, err := hashPassword(ctx, password)
	if err == nil {
		err = s.DB.SetPassword(ctx, user, hash)
	}
	if err != nil {
		return Browser{}, err
	}
	return s.admit(ctx, user)
}

func checkPassword(password string) error {
	const longest = 1000
	if n := utf8.RuneCountInString(password); n < ShortestPassword || n > longest {
		return fault.New(fault.Invalid, "a password needs from %d to %d characters; a few words will do", ShortestPassword, longest)
	}
	return nil
}

// PasswordLink returns the secret of a link at which a user chooses a password, once. It
// replaces any earlier link. The old password works until then.
func (s Service) PasswordLink(ctx context.Context, name string) (string, error) {
	user, err := s.named(ctx, name)
	if err == nil {
		err = s.DB.RevokeAll(ctx, user.ID, store.PasswordLink)
	}
	if err != nil {
		return "", err
	}
	return s.issue(ctx, user.ID, store.PasswordLink, passwordLinkLasts)
}

// Invitee returns whose password link a secret is, without spending it.
func (s Service) Invitee(ctx context.Context, secret string) (store.User, error) {
	user, err := s.DB.Holder(ctx, store.PasswordLink, digest(secret))
	return user, spent(err)
}

func spent(err error) error {
	if fault.KindOf(err) == fault.NotFound {
		return fault.New(fault.Gone, "this link has been used, replaced or has expired; an owner can make a new one")
	}
	return err
}

// ChoosePassword spends a password link and signs its user in.
func (s Service) ChoosePassword(ctx context.Context, secret, password string) (Browser, error) {
	user, err := s.Invitee(ctx, secret)
	if err == nil {
		err = checkPassword(password)
	}
	if err == nil {
		err = spent(s.DB.SpendCredential(ctx, store.PasswordLink, digest(secret)))
	}
	if err != nil {
		return Browser{}, err
	}
	return s.setPassword(ctx, user.ID, password)
}
