package web

import (
	"net/http"

	"auricle/internal/accounts"
	"auricle/internal/store"
	"auricle/web/internal/console"
)

const accountPage = "/console/account"

func init() {
	register(func(s *server, r *routes) {
		r.page("GET "+accountPage, signedIn, s.showAccount)
		r.page("POST "+accountPage+"/password", signedIn, s.changePassword)
		r.page("POST "+accountPage+"/tokens", signedIn, s.makeToken)
		r.page("POST "+accountPage+"/tokens/{id}/revoke", signedIn, func(w http.ResponseWriter, r *http.Request) error {
			return doneUnless(w, r, s.revokeToken(r), accountPage, "The token no longer works.")
		})

		r.api("GET /api/v1/account", signedIn, func(w http.ResponseWriter, r *http.Request) error {
			return sendJSON(w, http.StatusOK, userOf(r))
		}, operation{ID: "getAccount", Summary: "The caller", Response: store.User{}})
		r.api("PUT /api/v1/account/password", signedIn, s.putPassword, operation{ID: "setPassword", Summary: "Change the caller's password, and sign out their browsers", Request: passwordChange{}})
		r.api("GET /api/v1/account/tokens", signedIn, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.tokens(r))
		}, operation{ID: "listTokens", Summary: "The caller's API tokens", Response: []store.Credential{}})
		r.api("POST /api/v1/account/tokens", signedIn, s.postToken, operation{ID: "createToken", Summary: "Make an API token, which is shown only now", Request: newToken{}, Status: http.StatusCreated, Response: accounts.Token{}})
		r.api("DELETE /api/v1/account/tokens/{id}", signedIn, func(w http.ResponseWriter, r *http.Request) error {
			return noContent(w, s.revokeToken(r))
		}, operation{ID: "revokeToken", Summary: "Revoke one of the caller's API tokens"})
	})
}

type passwordChange struct {
	Current  string `json:"current"`
	Password string `json:"password"`
}

type newToken struct {
	Label string `json:"label"`
}

func (s *server) tokens(r *http.Request) ([]store.Credential, error) {
	return s.catalogue.DB.Credentials(r.Context(), userOf(r).ID, store.APIToken)
}

func (s *server) revokeToken(r *http.Request) error {
	return s.catalogue.DB.RevokeToken(r.Context(), userOf(r).ID, wholeNumber(param(r, "id")))
}

func (s *server) showAccount(w http.ResponseWriter, r *http.Request) error {
	tokens, err := s.tokens(r)
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Account(tokens))
}

func (s *server) changePassword(w http.ResponseWriter, r *http.Request) error {
	b, err := s.accounts.ChangePassword(r.Context(), userOf(r), r.PostFormValue("current"), r.PostFormValue("password"))
	if err != nil {
		return err
	}
	keepSignIn(w, r, b)
	return done(w, r, accountPage, "Your password is set. Other browsers have been signed out.")
}

func (s *server) putPassword(w http.ResponseWriter, r *http.Request) error {
	var change passwordChange
	err := readExactJSON(w, r, &change)
	if err == nil {
		_, err = s.accounts.ChangePassword(r.Context(), userOf(r), change.Current, change.Password)
	}
	return noContent(w, err)
}

func (s *server) makeToken(w http.ResponseWriter, r *http.Request) error {
	token, err := s.accounts.NewToken(r.Context(), userOf(r).ID, r.PostFormValue("label"))
	if err != nil {
		return err
	}
	return reveal(w, r, accountPage, console.Flash{Text: "Copy your token now. It cannot be shown again.", Secret: token.Secret})
}

func (s *server) postToken(w http.ResponseWriter, r *http.Request) error {
	var request newToken
	if err := readExactJSON(w, r, &request); err != nil {
		return err
	}
	return reply(w, http.StatusCreated)(s.accounts.NewToken(r.Context(), userOf(r).ID, request.Label))
}
