package web

import (
	"net/http"

	"auricle/internal/store"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		r.page("POST "+experimentPage+"/grants", experimenter, s.share)
		r.page("POST "+experimentPage+"/grants/{name}/remove", experimenter, s.unshare)

		r.api("GET "+experimentAPI+"/grants", analyst, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.catalogue.DB.Grants(r.Context(), experimentOf(r).ID))
		}, operation{ID: "listGrants", Summary: "Who has a role in the experiment, besides owners", Response: []store.Grant{}})
		r.api("POST "+experimentAPI+"/grants", experimenter, s.postGrant, operation{ID: "grant", Summary: "Give a user a role in the experiment, in place of any other", Request: store.Grant{}})
		r.api("DELETE "+experimentAPI+"/grants/{name}", experimenter, func(w http.ResponseWriter, r *http.Request) error {
			return noContent(w, s.accounts.Ungrant(r.Context(), experimentOf(r).ID, param(r, "name")))
		}, operation{ID: "removeGrant", Summary: "Take a user out of the experiment"})
	})
}

func (s *server) share(w http.ResponseWriter, r *http.Request) error {
	id := experimentOf(r).ID
	err := s.accounts.Grant(r.Context(), id, r.PostFormValue("name"), store.Role(r.PostFormValue("role")))
	return doneUnless(w, r, err, console.Path(id), "The experiment is shared.")
}

func (s *server) unshare(w http.ResponseWriter, r *http.Request) error {
	id, name := experimentOf(r).ID, param(r, "name")
	then := console.Path(id)
	if name == userOf(r).Name {
		then = "/console"
	}
	return doneUnless(w, r, s.accounts.Ungrant(r.Context(), id, name), then, name+" no longer has access.")
}

func (s *server) postGrant(w http.ResponseWriter, r *http.Request) error {
	var g store.Grant
	if err := readExactJSON(w, r, &g); err != nil {
		return err
	}
	return noContent(w, s.accounts.Grant(r.Context(), experimentOf(r).ID, g.Name, g.Role))
}
