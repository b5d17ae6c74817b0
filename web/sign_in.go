package web

import (
	"net/http"
	"strings"

	"auricle/internal/accounts"
	"auricle/web/internal/console"
)

const knownBrowserCookie = "auricle_known"

func init() {
	register(func(s *server, r *routes) {
		r.page("GET /console/sign-in", nobody, s.showSignIn)
		r.page("POST /console/sign-in", nobody, s.signIn)
		r.page("POST /console/sign-out", nobody, func(w http.ResponseWriter, r *http.Request) error { return s.signOut(w, r, "/console/sign-in") })
		r.page("GET /console/password/{secret}", nobody, s.showChoosePassword)
		r.page("POST /console/password/{secret}", nobody, s.choosePassword)
	})
}

// SignInPath is the path of the link that signs the first owner in.
func SignInPath(key string) string { return "/console/sign-in?key=" + key }

// PasswordPath is the path of an invitation, or of a link that resets a password.
func PasswordPath(secret string) string { return "/console/password/" + secret }

func keepSignIn(w http.ResponseWriter, r *http.Request, b accounts.Browser) {
	setCookie(w, r, signInCookie, b.SignIn, "/", int(accounts.SignInLasts.Seconds()))
	setCookie(w, r, knownBrowserCookie, b.Known, "/console/sign-in", int(accounts.KnownBrowserLasts.Seconds()))
}

func (s *server) showSignIn(w http.ResponseWriter, r *http.Request) error {
	if !r.URL.Query().Has("key") {
		return sendPage(w, r, http.StatusOK, console.SignIn(r.URL.Query().Get("next")))
	}
	b, err := s.accounts.SignInWithKey(r.Context(), r.URL.Query().Get("key"))
	if err != nil {
		return err
	}
	keepSignIn(w, r, b)
	return redirect(w, r, "/console")
}

func (s *server) signIn(w http.ResponseWriter, r *http.Request) error {
	b, err := s.accounts.SignIn(r.Context(), r.PostFormValue("name"), r.PostFormValue("password"), cookie(r, knownBrowserCookie))
	if err != nil {
		return err
	}
	keepSignIn(w, r, b)
	// Anyone can write a link with next in it, so it may lead only into the console.
	if next := r.PostFormValue("next"); strings.HasPrefix(next, "/console/") && !strings.Contains(next, "..") && !strings.Contains(next, `\`) {
		return redirect(w, r, next)
	}
	return redirect(w, r, "/console")
}

func (s *server) signOut(w http.ResponseWriter, r *http.Request, then string) error {
	if err := s.accounts.SignOut(r.Context(), cookie(r, signInCookie)); err != nil {
		return err
	}
	setCookie(w, r, signInCookie, "", "/", -1)
	return redirect(w, r, then)
}

func (s *server) showChoosePassword(w http.ResponseWriter, r *http.Request) error {
	user, err := s.accounts.Invitee(r.Context(), param(r, "secret"))
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.ChoosePassword(user, r.URL.Path))
}

func (s *server) choosePassword(w http.ResponseWriter, r *http.Request) error {
	b, err := s.accounts.ChoosePassword(r.Context(), param(r, "secret"), r.PostFormValue("password"))
	if err != nil {
		return err
	}
	keepSignIn(w, r, b)
	return done(w, r, "/console", "Your password is set, and you are signed in.")
}
