package web

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	"auricle/analysis"
	"auricle/analysis/report"
	"auricle/internal/fault"
	"auricle/internal/results"
	"auricle/internal/store"
	"auricle/web/internal/console"
)

var selectionQuery = map[string]string{
	"version":   "A version's number. Default: all for a table, and otherwise the current one.",
	"simulated": "true adds the sessions of simulated listeners.",
}

func init() {
	register(func(s *server, r *routes) {
		r.page("GET "+experimentPage+"/results", analyst, selecting(s.showResults))
		r.page("GET "+experimentPage+"/report", analyst, s.reporting(s.showReport))
		r.page("GET "+experimentPage+"/figures", analyst, s.reporting(s.showFigures))
		r.page("GET "+experimentPage+"/figures/{file}", analyst, s.reporting(s.downloadFigure))
		r.page("GET "+experimentPage+"/exports/{file}", analyst, s.exporting(""))
		r.page("GET "+experimentPage+"/ratings.csv", analyst, s.exporting("ratings.csv"))
		r.page("GET "+experimentPage+"/sessions.csv", analyst, s.exporting("sessions.csv"))

		get := func(path string, h handler, id, summary string, response any) {
			r.api("GET "+experimentAPI+path, analyst, h, operation{ID: id, Summary: summary, Query: selectionQuery, Response: response})
		}
		get("/report", s.reporting(s.getReport), "getReport", "The analyses, as auricle analyze --json prints them", media("application/json"))
		get("/report.html", s.reporting(s.showReport), "getReportPage", "The report as one page", media("text/html"))
		get("/figures/{file}", s.reporting(s.downloadFigure), "getFigure", "A chart or table of the report, such as figure-01.pdf or table-02.tex, or all.zip", media("*/*"))
		get("/exports", selecting(s.listExports), "listExports", "The names of the files that can be exported", []string{})
		get("/exports/{file}", s.exporting(""), "export", "A table, a file in webMUSHRA's layout, or the reproducibility archive", media("*/*"))
		get("/ratings.csv", s.exporting("ratings.csv"), "exportRatings", "The rating table", media("text/csv"))
		get("/sessions.csv", s.exporting("sessions.csv"), "exportSessions", "The table of sessions", media("text/csv"))
	})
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

// reporting builds the report: by the plan in use, or by the choices that the query tries.
func (s *server) reporting(h func(http.ResponseWriter, *http.Request, *report.Report) error) handler {
	return selecting(func(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
		var try *analysis.Plan
		if r.URL.Query().Has("try") {
			choices, err := s.results.Choices(r.Context(), sel)
			if err != nil {
				return err
			}
			plan, err := choices.Plan(r.URL.Query())
			if err != nil {
				return err
			}
			try = &plan
		}
		a, err := s.results.Analyse(r.Context(), sel, try)
		if err != nil {
			return err
		}
		return h(w, r, a.Report)
	})
}

// resultsView settles what the Results tab is about. Unless asked, simulated listeners are in it only while no person is.
func (s *server) resultsView(r *http.Request, sel store.Selection) (v console.Results, _ store.Selection, err error) {
	if v.Experiment, err = s.summary(r, experimentOf(r)); err != nil || v.Version == 0 {
		return v, sel, err
	}
	if v.Plans, err = s.results.Plans(r.Context(), sel); err != nil {
		return v, sel, err
	}
	v.Tally = v.Tallies[v.Plans.Version-1]
	if sel.Version = v.Tally.Version; !r.URL.Query().Has("simulated") && v.Tally.Started == 0 && v.Tally.Simulated > 0 {
		sel.IncludeSimulated = true
		v.Plans, err = s.results.Plans(r.Context(), sel)
	}
	v.Simulated = sel.IncludeSimulated
	return v, sel, err
}

func (s *server) showResults(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
	v, sel, err := s.resultsView(r, sel)
	if err == nil && v.Version > 0 {
		v.WebMUSHRA, err = s.results.WebMUSHRAFiles(r.Context(), sel)
	}
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.ResultsPage(v))
}

func (s *server) showReport(w http.ResponseWriter, r *http.Request, built *report.Report) error {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", report.ContentSecurityPolicy()+"; frame-ancestors 'self'")
	return s.stream(w, r, built.WriteHTML)
}

func (s *server) getReport(w http.ResponseWriter, r *http.Request, built *report.Report) error {
	w.Header().Set("Content-Type", "application/json")
	return s.stream(w, r, built.WriteJSON)
}

func (s *server) showFigures(w http.ResponseWriter, r *http.Request, built *report.Report) error {
	return sendPage(w, r, http.StatusOK, console.Figures(experimentOf(r), built.Assets(), built.AssetWarning(), r.URL.Query()))
}

func (s *server) downloadFigure(w http.ResponseWriter, r *http.Request, built *report.Report) error {
	id, name, assets := experimentOf(r).ID, param(r, "file"), built.Assets()
	if name == "all.zip" {
		return s.download(w, r, results.Assets(built, id))
	}
	i := slices.IndexFunc(assets, func(a report.Asset) bool { return a.Name == name })
	if i < 0 {
		return fault.New(fault.NotFound, "the report has no chart or table called %q", name)
	}
	return s.download(w, r, results.File{Name: id + "-" + name, ContentType: assets[i].ContentType, Write: assets[i].Write})
}

func (s *server) listExports(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
	return reply(w, http.StatusOK)(s.results.Exports(r.Context(), sel))
}

// exporting sends the export of a name, or else the one in the path.
func (s *server) exporting(name string) handler {
	return selecting(func(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
		file, err := s.results.Export(r.Context(), sel, cmp.Or(name, param(r, "file")))
		if err != nil {
			return err
		}
		return s.download(w, r, file)
	})
}

func (s *server) download(w http.ResponseWriter, r *http.Request, file results.File) error {
	offerFile(w, file.Name, file.ContentType)
	return s.stream(w, r, file.Write)
}
