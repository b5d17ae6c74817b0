package web

import (
	"cmp"
	"errors"
	"io"
	"net/http"
	"net/url"
	"path"
	"strings"

	"auricle/analysis/power"
	"auricle/analysis/table"
	"auricle/internal/fault"
	"auricle/internal/results"
	"auricle/web/internal/console"
)

// These routes need no experiment, and store nothing.
func init() {
	register(func(s *server, r *routes) {
		r.page("GET /console/analyse", signedIn, func(w http.ResponseWriter, r *http.Request) error {
			return sendPage(w, r, http.StatusOK, console.UploadPage())
		})
		r.page("POST /console/analyse/columns", signedIn, uploading(showColumns))
		r.page("POST /console/analyse/report", signedIn, uploading(s.showUploadReport))
		r.page("GET /console/analyse/power", signedIn, showPower)

		r.api("POST /api/v1/analyses", signedIn, s.analyseTable, operation{ID: "analyseTable", Summary: "Analyse the table in the body, as auricle analyze --json does",
			Query: likeFlags("analyze", "subject trial condition score versus wide scores sheet encoding method", "name", "The file's name, for messages."), Request: media("*/*"), Response: media("application/json")})
		r.api("GET /api/v1/power", signedIn, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(results.Power(r.URL.Query()))
		}, operation{ID: "getPower", Summary: "How many listeners or trials a test needs", Response: power.Estimate{},
			Query: likeFlags("power", "difference sd eta-squared levels epsilon proportion chance power alpha comparisons", "test", "paired, anova or choice.")})
	})
}

// likeFlags describes query parameters that are named after a command's flags, and one other.
func likeFlags(command, flags, other, meaning string) map[string]string {
	query := map[string]string{other: meaning}
	for flag := range strings.FieldsSeq(flags) {
		query[flag] = "As --" + flag + " of auricle " + command + "."
	}
	return query
}

const maxTableBytes = 100 << 20

func unreadable(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return fault.New(fault.Invalid, "the table is larger than %d MB\n  fix: use auricle analyze on the command line", maxTableBytes>>20)
	}
	return fault.New(fault.Invalid, "no table arrived whole\n  fix: choose the file again")
}

func layoutOf(form url.Values) table.Layout {
	return table.Layout{
		Subject: form.Get("subject"), Trial: form.Get("trial"), Condition: form.Get("condition"), Score: form.Get("score"), Versus: form.Get("versus"),
		Wide: form.Get("wide"), Scores: form["scores"], Sheet: form.Get("sheet"), Encoding: form.Get("encoding"),
	}
}

// uploading reads a form with a table. The browser keeps the file, and sends it with each request.
func uploading(h func(http.ResponseWriter, *http.Request, results.Upload) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		r.Body = http.MaxBytesReader(w, r.Body, maxTableBytes)
		if err := r.ParseMultipartForm(maxTableBytes); err != nil {
			return unreadable(err)
		}
		file, header, err := r.FormFile("table")
		if err != nil {
			return unreadable(err)
		}
		defer file.Close()
		data, err := io.ReadAll(file)
		if err != nil {
			return unreadable(err)
		}
		return h(w, r, results.Upload{Name: header.Filename, Data: data, Layout: layoutOf(r.PostForm)})
	}
}

func showColumns(w http.ResponseWriter, r *http.Request, u results.Upload) error {
	return sendPage(w, r, http.StatusOK, console.Columns(u.Read(), u.Layout))
}

func (s *server) showUploadReport(w http.ResponseWriter, r *http.Request, u results.Upload) error {
	built, err := u.Report(r.PostFormValue("method"), r.PostForm)
	if err != nil {
		return err
	}
	stem := strings.TrimSuffix(u.Name, path.Ext(u.Name))
	switch r.PostFormValue("download") {
	case "figures":
		return s.download(w, r, results.Assets(built, stem))
	case "report":
		return s.download(w, r, results.File{Name: stem + "-report.html", ContentType: "text/html; charset=utf-8", Write: built.WriteHTML})
	}
	return s.showReport(w, r, built)
}

func (s *server) analyseTable(w http.ResponseWriter, r *http.Request) error {
	data, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxTableBytes))
	if err != nil {
		return unreadable(err)
	}
	query := r.URL.Query()
	built, err := results.Upload{Name: cmp.Or(query.Get("name"), "the table"), Data: data, Layout: layoutOf(query)}.Report(query.Get("method"), nil)
	if err != nil {
		return err
	}
	return s.getReport(w, r, built)
}

func showPower(w http.ResponseWriter, r *http.Request) error {
	form := console.PowerForm(r.URL.Query())
	estimate, problem := results.Power(form)
	return sendPage(w, r, http.StatusOK, console.PowerPage(form, estimate, problem))
}
