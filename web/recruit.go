package web

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strconv"
	"strings"

	"auricle/internal/fault"
	"auricle/internal/store"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		const page = experimentPage + "/recruit"
		r.page("GET "+page, experimenter, s.showRecruit)
		r.page("GET "+page+"/qr.svg", experimenter, sendQRCode)
		r.page("POST "+page+"/state", experimenter, s.recruitForm(readState))
		r.page("POST "+page+"/places", experimenter, s.recruitForm(readPlaces))
		r.page("POST "+page+"/panel", experimenter, s.recruitForm(readPanel))
		r.page("POST "+page+"/kiosk", experimenter, s.startKiosk)

		r.api("GET "+experimentAPI+"/recruitment", experimenter, s.getRecruitment, operation{ID: "getRecruitment", Summary: "The links, state, quota and panel", Response: recruitment{}})
		r.api("PATCH "+experimentAPI+"/recruitment", experimenter, s.patchRecruitment, operation{ID: "changeRecruitment", Summary: "Change the settings that are given, and keep the rest", Request: store.Recruitment{}, Response: recruitment{}})
		r.api("GET "+experimentAPI+"/qr.svg", experimenter, sendQRCode, operation{ID: "getQRCode", Summary: "The open link as a QR code", Response: media("image/svg+xml")})
	})
}

type recruitment struct {
	Settings store.Recruitment `json:"settings"`
	OpenURL  string            `json:"open_url"`
	KioskURL string            `json:"kiosk_url"`
}

func (s *server) recruitment(r *http.Request) (recruitment, error) {
	e := experimentOf(r)
	doors, err := s.catalogue.DB.Doors(r.Context(), e.ID)
	return recruitment{doors.Recruitment, origin(r) + SubjectPath(e.Link), origin(r) + SubjectPath(doors.KioskLink)}, err
}

func (s *server) getRecruitment(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.recruitment(r))
}

func (s *server) patchRecruitment(w http.ResponseWriter, r *http.Request) error {
	patch := json.RawMessage("{}")
	err := readJSON(w, r, &patch)
	if err == nil {
		err = s.recruit.Edit(r.Context(), experimentOf(r).ID, func(into *store.Recruitment) error { return decodeExactly(patch, into) })
	}
	if err != nil {
		return err
	}
	return s.getRecruitment(w, r)
}

func (s *server) showRecruit(w http.ResponseWriter, r *http.Request) error {
	e := experimentOf(r)
	now, err := s.recruitment(r)
	view := console.Recruiting{Granted: e, Settings: now.Settings, OpenURL: now.OpenURL, KioskURL: now.KioskURL, LinkPrefix: origin(r) + SubjectPath("")}
	if err == nil {
		view.Census, err = s.watch.Census(r.Context(), e.Experiment)
	}
	if err == nil {
		view.Links, err = s.catalogue.DB.PersonalLinks(r.Context(), e.ID)
	}
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Recruit(view))
}

func sendQRCode(w http.ResponseWriter, r *http.Request) error {
	return sendQR(w, origin(r)+SubjectPath(experimentOf(r).Link))
}

func recruitPage(r *http.Request) string { return console.Path(experimentOf(r).ID) + "/recruit" }

// recruitForm saves the settings that one form holds.
func (s *server) recruitForm(read func(field func(string) string, into *store.Recruitment) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := r.ParseForm(); err != nil { // now, so that a slow upload holds no lock
			return fault.New(fault.Invalid, "the form did not arrive whole")
		}
		field := func(name string) string { return strings.TrimSpace(r.PostForm.Get(name)) }
		err := s.recruit.Edit(r.Context(), experimentOf(r).ID, func(into *store.Recruitment) error { return read(field, into) })
		return doneUnless(w, r, err, recruitPage(r), "Saved.")
	}
}

func readState(field func(string) string, into *store.Recruitment) error {
	into.State = field("state")
	return nil
}

func readPlaces(field func(string) string, into *store.Recruitment) (err error) {
	into.OpenLink, into.Kiosk = field("open_link") != "", field("kiosk") != ""
	into.Quota, err = count("the quota", field("quota"))
	return err
}

func readPanel(field func(string) string, into *store.Recruitment) error {
	completion := func(name string) store.Completion {
		return store.Completion{Code: field(name + "_code"), URL: field(name + "_url")}
	}
	into.Panel = store.Panel{
		Parameter: field("parameter"), Required: field("required") != "",
		Finished: completion("finished"), ScreenedOut: completion("screened_out"), Declined: completion("declined"),
	}
	return nil
}

// count reads a whole number from a form, where a blank is 0.
func count(what, text string) (int, error) {
	n, err := strconv.Atoi(cmp.Or(strings.TrimSpace(text), "0"))
	if err != nil {
		return 0, fault.New(fault.Invalid, "%s must be a whole number", what)
	}
	return n, nil
}

// startKiosk signs this browser out, since subjects are about to have it.
func (s *server) startKiosk(w http.ResponseWriter, r *http.Request) error {
	id := experimentOf(r).ID
	err := s.recruit.Edit(r.Context(), id, func(into *store.Recruitment) error {
		into.Kiosk = true
		return nil
	})
	if err != nil {
		return err
	}
	doors, err := s.catalogue.DB.Doors(r.Context(), id)
	if err != nil {
		return err
	}
	return s.signOut(w, r, SubjectPath(doors.KioskLink))
}
