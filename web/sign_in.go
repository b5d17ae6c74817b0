package web

import (
	"net/http"

	"auricle/internal/accounts"
)

func init() {
	register(func(s *server, r *routes) {
		r.page("GET /console/sign-in", nobody, s.signIn)
		r.page("POST /console/sign-out", nobody, s.signOut)
	})
}

func (s *server) signIn(w http.ResponseWriter, r *http.Request) error {
	b, err := s.accounts.SignInWithKey(r.Context(), r.URL.Query().Get("key"))
	if err != nil {
		return err
	}
	setCookie(w, r, signInCookie, b.SignIn, "/", int(accounts.SignInLasts.Seconds()))
	return redirect(w, r, "/console")
}

func (s *server) signOut(w http.ResponseWriter, r *http.Request) error {
	if err := s.accounts.SignOut(r.Context(), cookie(r, signInCookie)); err != nil {
		return err
	}
	setCookie(w, r, signInCookie, "", "/", -1)
	return redirect(w, r, "/console")
}
