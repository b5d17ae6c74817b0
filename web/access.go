package web

import (
	"context"
	"net/http"
	"net/url"
	"strings"

	"auricle/internal/fault"
	"auricle/internal/store"
)

// access is what a route asks of its caller. An owner may do everything.
type access int

const (
	nobody       access = iota + 1 // no account is needed
	signedIn                       // any user
	creator                        // a user who may create experiments
	analyst                        // may read and export the experiment in the path
	experimenter                   // may change the experiment in the path
	pairedRig                      // an agent, by its rig's token
	owner
)

func (a access) perExperiment() bool { return a == analyst || a == experimenter }

// role is the least that the access asks for.
func (a access) role() store.Role {
	switch a {
	case owner:
		return store.Owner
	case creator, experimenter:
		return store.Experimenter
	default:
		return store.Analyst
	}
}

const signInCookie = "auricle_sign_in"

type caller struct {
	user       store.User
	experiment store.Granted
}

type callerKey struct{}

func callerOf(r *http.Request) caller {
	c, _ := r.Context().Value(callerKey{}).(caller)
	return c
}

// userOf is the signed-in user, on any route that needs one.
func userOf(r *http.Request) store.User { return callerOf(r).user }

// experimentOf is the experiment in the path, with the user's role in it.
func experimentOf(r *http.Request) store.Granted { return callerOf(r).experiment }

// guard runs a route's handler for those who have its access.
func (s *server) guard(route route) handler {
	if route.access == nobody {
		return route.handler
	}
	if route.access == pairedRig {
		return s.guardRig(route.handler)
	}
	return func(w http.ResponseWriter, r *http.Request) error {
		c, err := s.admit(r, route.access)
		if fault.KindOf(err) == fault.Unauthorised {
			if isAPI(r) {
				w.Header().Set("WWW-Authenticate", "Bearer")
			} else if r.Method == http.MethodGet {
				return redirect(w, r, "/console/sign-in?next="+url.QueryEscape(r.URL.RequestURI()))
			}
		}
		if err != nil {
			return err
		}
		return route.handler(w, r.WithContext(context.WithValue(r.Context(), callerKey{}, c)))
	}
}

func (s *server) admit(r *http.Request, a access) (c caller, err error) {
	kind, secret := store.SignIn, cookie(r, signInCookie)
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); isAPI(r) && strings.EqualFold(scheme, "Bearer") {
		kind, secret = store.APIToken, strings.TrimSpace(token)
	}
	if c.user, err = s.accounts.Identify(r.Context(), kind, secret); err != nil {
		return c, err
	}
	role := c.user.Role
	if a.perExperiment() {
		if c.experiment, err = s.catalogue.DB.ExperimentOf(r.Context(), c.user.ID, param(r, "experiment")); err != nil {
			return c, err
		}
		role = c.experiment.Role
	}
	return c, mayAs(role, a.role())
}

func mayAs(role, needed store.Role) error {
	if !role.Includes(needed) {
		return fault.New(fault.Forbidden, "this is for an %s, and you are an %s here", needed, role)
	}
	return nil
}
