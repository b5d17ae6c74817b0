package web

import (
	"cmp"
	"io"
	"net/http"
	"strconv"

	"auricle/analysis/report"
	"auricle/internal/fault"
	"auricle/internal/store"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		r.page("GET "+experimentPage+"/results", analyst, s.showResults)
		r.page("GET "+experimentPage+"/report", analyst, selecting(s.showReport))
		r.page("GET "+experimentPage+"/ratings.csv", analyst, selecting(s.downloadRatings))
		r.page("GET "+experimentPage+"/sessions.csv", analyst, selecting(s.downloadSessions))

		query := map[string]string{
			"version":   "A version's number. Default: the current one for a report, and all for a table.",
			"simulated": "true adds the sessions of simulated listeners.",
		}
		r.api("GET "+experimentAPI+"/report", analyst, selecting(s.getReport), operation{ID: "getReport", Summary: "The analyses, as auricle analyze --json prints them", Query: query, Response: media("application/json")})
		r.api("GET "+experimentAPI+"/report.html", analyst, selecting(s.showReport), operation{ID: "getReportPage", Summary: "The report as one page", Query: query, Response: media("text/html")})
		r.api("GET "+experimentAPI+"/ratings.csv", analyst, selecting(s.downloadRatings), operation{ID: "exportRatings", Summary: "The rating table", Query: query, Response: media("text/csv")})
		r.api("GET "+experimentAPI+"/sessions.csv", analyst, selecting(s.downloadSessions), operation{ID: "exportSessions", Summary: "The table of sessions", Query: query, Response: media("text/csv")})
	})
}

func (s *server) showResults(w http.ResponseWriter, r *http.Request) error {
	e, err := s.summary(r, experimentOf(r))
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Results(e))
}

// selecting reads which sessions are asked for. A typing mistake must not select others.
func selecting(h func(http.ResponseWriter, *http.Request, store.Selection) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		version, badVersion := strconv.Atoi(cmp.Or(r.URL.Query().Get("version"), "0"))
		simulated, badSimulated := strconv.ParseBool(cmp.Or(r.URL.Query().Get("simulated"), "false"))
		if badVersion != nil || badSimulated != nil {
			return fault.New(fault.Invalid, "version must be a number, and simulated true or false")
		}
		return h(w, r, store.Selection{ExperimentID: experimentOf(r).ID, Version: version, IncludeSimulated: simulated})
	}
}

func (s *server) showReport(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
	built, err := s.results.Report(r.Context(), sel)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", report.ContentSecurityPolicy())
	return s.stream(w, r, built.WriteHTML)
}

func (s *server) getReport(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
	built, err := s.results.Report(r.Context(), sel)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	return s.stream(w, r, built.WriteJSON)
}

func (s *server) downloadRatings(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
	ratings, err := s.results.Ratings(r.Context(), sel)
	if err != nil {
		return err
	}
	offerFile(w, sel.ExperimentID+"-ratings.csv", "text/csv; charset=utf-8")
	return s.stream(w, r, ratings.WriteCSV)
}

func (s *server) downloadSessions(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
	offerFile(w, sel.ExperimentID+"-sessions.csv", "text/csv; charset=utf-8")
	return s.stream(w, r, func(w io.Writer) error { return s.results.WriteSessions(r.Context(), w, sel) })
}
