package web

import (
	"encoding/csv"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"

	"auricle/analysis/table"
	"auricle/internal/store"
)

func init() {
	register(func(s *server, r *routes) {
		r.page("POST "+experimentPage+"/links", experimenter, s.makeLinks)
		r.page("GET "+experimentPage+"/links.csv", experimenter, s.downloadLinks)
		r.page("POST "+experimentPage+"/links/{link}/remove", experimenter, func(w http.ResponseWriter, r *http.Request) error {
			return doneUnless(w, r, s.removeLink(r), recruitPage(r), "The link no longer works.")
		})

		r.api("GET "+experimentAPI+"/links", experimenter, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.personalLinks(r))
		}, operation{ID: "listLinks", Summary: "The personal links", Response: []personalLink{}})
		r.api("POST "+experimentAPI+"/links", experimenter, s.postLinks, operation{ID: "createLinks", Summary: "Make personal links", Request: newLinks{}, Status: http.StatusCreated, Response: []personalLink{}})
		r.api("DELETE "+experimentAPI+"/links/{link}", experimenter, func(w http.ResponseWriter, r *http.Request) error {
			return noContent(w, s.removeLink(r))
		}, operation{ID: "removeLink", Summary: "Stop a personal link from working"})
	})
}

type personalLink struct {
	store.PersonalLink
	URL string `json:"url"`
}

type newLinks struct {
	Labels []string `json:"labels"`
	Count  int      `json:"count" doc:"Further links, labelled P001, P002 and so on."`
}

func (s *server) personalLinks(r *http.Request) ([]personalLink, error) {
	stored, err := s.catalogue.DB.PersonalLinks(r.Context(), experimentOf(r).ID)
	links := make([]personalLink, len(stored))
	for i, link := range stored {
		links[i] = personalLink{link, origin(r) + SubjectPath(link.Link)}
	}
	return links, err
}

func (s *server) removeLink(r *http.Request) error {
	return s.catalogue.DB.RemovePersonalLink(r.Context(), experimentOf(r).ID, param(r, "link"))
}

func (s *server) makeLinks(w http.ResponseWriter, r *http.Request) error {
	numbered, err := count("the number of links", r.PostFormValue("count"))
	if err != nil {
		return err
	}
	labels := slices.DeleteFunc(strings.Split(r.PostFormValue("labels"), "\n"), func(line string) bool { return strings.TrimSpace(line) == "" })
	added, err := s.recruit.AddLinks(r.Context(), experimentOf(r).ID, labels, numbered)
	return doneUnless(w, r, err, recruitPage(r), fmt.Sprintf("Personal links made: %d.", len(added)))
}

func (s *server) postLinks(w http.ResponseWriter, r *http.Request) error {
	var request newLinks
	if err := readExactJSON(w, r, &request); err != nil {
		return err
	}
	added, err := s.recruit.AddLinks(r.Context(), experimentOf(r).ID, request.Labels, request.Count)
	if err != nil {
		return err
	}
	links, err := s.personalLinks(r)
	return reply(w, http.StatusCreated)(slices.DeleteFunc(links, func(l personalLink) bool { return !slices.Contains(added, l.Label) }), err)
}

func (s *server) downloadLinks(w http.ResponseWriter, r *http.Request) error {
	links, err := s.personalLinks(r)
	if err != nil {
		return err
	}
	rows := [][]string{{"label", "url", "subject", "status"}}
	for _, link := range links {
		rows = append(rows, []string{table.Guard(link.Label), link.URL, link.Subject, string(link.Status)})
	}
	offerFile(w, experimentOf(r).ID+"-links.csv", "text/csv; charset=utf-8")
	return s.stream(w, r, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}
