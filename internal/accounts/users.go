package accounts

import (
	"context"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"auricle/internal/fault"
	"auricle/internal/store"
)

// validName leaves the length to its caller: a counted repeat would take milliseconds of every command's start.
var validName = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN._@+'-]*$`)

func foldName(name string) string { return strings.ToLower(norm.NFKC.String(strings.TrimSpace(name))) }

func (s Service) named(ctx context.Context, name string) (store.User, error) {
	login, err := s.DB.Login(ctx, foldName(name))
	return login.User, err
}

func checkRole(role store.Role) error {
	if !role.Includes(store.Analyst) {
		return fault.New(fault.Invalid, "%q is not a role\n  fix: use owner, experimenter or analyst", role)
	}
	return nil
}

// Invite adds a user, and returns the secret of the link at which they choose a password.
func (s Service) Invite(ctx context.Context, name string, role store.Role) (user store.User, secret string, err error) {
	if name = foldName(name); !validName.MatchString(name) || utf8.RuneCountInString(name) > 100 {
		return user, "", fault.New(fault.Invalid, "%.100q cannot be a user's name\n  fix: use one word or an email address", name)
	}
	if err = checkRole(role); err == nil {
		user, err = s.DB.AddUser(ctx, name, role)
	}
	if err == nil {
		secret, err = s.PasswordLink(ctx, name)
	}
	return user, secret, err
}

// other finds any user but the first owner, who keeps the installation from being left without one.
func (s Service) other(ctx context.Context, name string) (store.User, error) {
	user, err := s.named(ctx, name)
	if user.ID == store.FirstOwner {
		err = fault.New(fault.Conflict, "the first owner always stays an owner")
	}
	return user, err
}

// SetRole changes what a user may do, from their next request on.
func (s Service) SetRole(ctx context.Context, name string, role store.Role) error {
	user, err := s.other(ctx, name)
	if err == nil {
		err = checkRole(role)
	}
	if err != nil {
		return err
	}
	return s.DB.SetRole(ctx, user.ID, role)
}

// Remove removes a user, with their sign-ins, tokens and grants. Their experiments stay.
func (s Service) Remove(ctx context.Context, name string) error {
	user, err := s.other(ctx, name)
	if err != nil {
		return err
	}
	return s.DB.RemoveUser(ctx, user.ID)
}

// Grant gives a user a role in one experiment.
func (s Service) Grant(ctx context.Context, experimentID, name string, role store.Role) error {
	user, err := s.named(ctx, name)
	switch {
	case err != nil:
		return err
	case role != store.Analyst && role != store.Experimenter:
		return fault.New(fault.Invalid, "%q is not a role in an experiment\n  fix: use experimenter or analyst", role)
	case user.Role == store.Owner:
		return fault.New(fault.Invalid, "%s is an owner, and already has every experiment", user.Name)
	case !user.Role.Includes(role):
		return fault.New(fault.Invalid, "%s has an analyst's account\n  fix: share as analyst, or have an owner change their role", user.Name)
	}
	return s.DB.SetGrant(ctx, experimentID, user.ID, role)
}

// Ungrant takes a user out of one experiment.
func (s Service) Ungrant(ctx context.Context, experimentID, name string) error {
	return s.DB.RemoveGrant(ctx, experimentID, foldName(name))
}

// Token is a new API token. Its secret is not stored, and cannot be shown again.
type Token struct {
	store.Credential
	Secret string `json:"token"`
}

// NewToken makes an API token, which can do whatever its user can at the time of use.
func (s Service) NewToken(ctx context.Context, user int64, label string) (t Token, err error) {
	if label, err = fault.Line("the token's label", label, 100); err != nil {
		return t, err
	}
	t.Secret = "auricle_" + store.NewToken() // the prefix lets a secret scanner find it
	t.Credential, err = s.DB.AddCredential(ctx, user, store.APIToken, digest(t.Secret), label, 0)
	return t, err
}
