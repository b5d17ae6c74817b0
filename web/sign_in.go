package web

import (
	"net/http"

	"auricle/internal/accounts"
)

const signInCookie = "auricle_sign_in"

func (s *server) signIn(w http.ResponseWriter, r *http.Request) error {
	token, err := s.accounts.SignIn(r.Context(), r.URL.Query().Get("key"))
	if err != nil {
		return err
	}
	setCookie(w, r, signInCookie, token, "/", int(accounts.SignInLasts.Seconds()))
	return redirect(w, r, "/console")
}

func (s *server) signOut(w http.ResponseWriter, r *http.Request) error {
	if err := s.accounts.SignOut(r.Context(), cookie(r, signInCookie)); err != nil {
		return err
	}
	setCookie(w, r, signInCookie, "", "/", -1)
	return redirect(w, r, "/console")
}

func (s *server) requireSignIn(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		err := s.accounts.Check(r.Context(), cookie(r, signInCookie))
		if err == nil {
			next.ServeHTTP(w, r)
		}
		return err
	})
}
