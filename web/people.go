package web

import (
	"net/http"

	"auricle/internal/store"
	"auricle/web/internal/console"
)

const peoplePage = "/console/people"

func init() {
	register(func(s *server, r *routes) {
		r.page("GET "+peoplePage, owner, s.showPeople)
		r.page("POST "+peoplePage, owner, s.invite)
		r.page("POST "+peoplePage+"/{name}/password-link", owner, s.makePasswordLink)
		r.page("POST "+peoplePage+"/{name}/role", owner, func(w http.ResponseWriter, r *http.Request) error {
			err := s.accounts.SetRole(r.Context(), param(r, "name"), store.Role(r.PostFormValue("role")))
			return doneUnless(w, r, err, peoplePage, "The role is changed.")
		})
		r.page("POST "+peoplePage+"/{name}/remove", owner, func(w http.ResponseWriter, r *http.Request) error {
			return doneUnless(w, r, s.accounts.Remove(r.Context(), param(r, "name")), peoplePage, "The user is removed.")
		})

		r.api("GET /api/v1/users", owner, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.catalogue.DB.Users(r.Context()))
		}, operation{ID: "listUsers", Summary: "All users", Response: []store.User{}})
		r.api("POST /api/v1/users", owner, s.postUser, operation{ID: "inviteUser", Summary: "Add a user, who chooses a password at the link", Request: invitation{}, Status: http.StatusCreated, Response: passwordLink{}})
		r.api("POST /api/v1/users/{name}/password-link", owner, s.postPasswordLink, operation{ID: "createPasswordLink", Summary: "Make a link that resets a user's password", Status: http.StatusCreated, Response: passwordLink{}})
		r.api("PATCH /api/v1/users/{name}", owner, s.patchUser, operation{ID: "setRole", Summary: "Change a user's role", Request: roleChange{}})
		r.api("DELETE /api/v1/users/{name}", owner, func(w http.ResponseWriter, r *http.Request) error {
			return noContent(w, s.accounts.Remove(r.Context(), param(r, "name")))
		}, operation{ID: "removeUser", Summary: "Remove a user"})
	})
}

type roleChange struct {
	Role store.Role `json:"role" enum:"owner,experimenter,analyst"`
}

type invitation struct {
	Name string `json:"name"`
	roleChange
}

type passwordLink struct {
	URL string `json:"url" doc:"Works once, within seven days."`
}

func (s *server) showPeople(w http.ResponseWriter, r *http.Request) error {
	users, err := s.catalogue.DB.Users(r.Context())
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.People(users))
}

func revealPasswordLink(w http.ResponseWriter, r *http.Request, name, secret string) error {
	return reveal(w, r, peoplePage, console.Flash{Text: "Send this link to " + name + ". It works once, within seven days.", Secret: origin(r) + PasswordPath(secret)})
}

func (s *server) invite(w http.ResponseWriter, r *http.Request) error {
	user, secret, err := s.accounts.Invite(r.Context(), r.PostFormValue("name"), store.Role(r.PostFormValue("role")))
	if err != nil {
		return err
	}
	return revealPasswordLink(w, r, user.Name, secret)
}

func (s *server) makePasswordLink(w http.ResponseWriter, r *http.Request) error {
	secret, err := s.accounts.PasswordLink(r.Context(), param(r, "name"))
	if err != nil {
		return err
	}
	return revealPasswordLink(w, r, param(r, "name"), secret)
}

func (s *server) postUser(w http.ResponseWriter, r *http.Request) error {
	var request invitation
	if err := readExactJSON(w, r, &request); err != nil {
		return err
	}
	_, secret, err := s.accounts.Invite(r.Context(), request.Name, request.Role)
	return reply(w, http.StatusCreated)(passwordLink{origin(r) + PasswordPath(secret)}, err)
}

func (s *server) postPasswordLink(w http.ResponseWriter, r *http.Request) error {
	secret, err := s.accounts.PasswordLink(r.Context(), param(r, "name"))
	return reply(w, http.StatusCreated)(passwordLink{origin(r) + PasswordPath(secret)}, err)
}

func (s *server) patchUser(w http.ResponseWriter, r *http.Request) error {
	var request roleChange
	if err := readExactJSON(w, r, &request); err != nil {
		return err
	}
	return noContent(w, s.accounts.SetRole(r.Context(), param(r, "name"), request.Role))
}
