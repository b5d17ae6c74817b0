package results

import (
	"net/url"

	"auricle/analysis"
	"auricle/analysis/report"
	"auricle/analysis/table"
	"auricle/internal/fault"
)

// Upload is a table of ratings that was collected elsewhere. It is never stored.
type Upload struct {
	Name   string
	Data   []byte
	Layout table.Layout
}

// Reading is how far an upload could be read.
type Reading struct {
	table.Description
	// Problem says why the layout does not give ratings. If it is nil, the rest is filled in.
	Problem                       error
	Ratings, Subjects, Conditions int
	Methods, Warnings             []string
	Choices                       Choices
}

// Read tries the upload's layout.
func (u Upload) Read() (r Reading) {
	if r.Description, r.Problem = table.Describe(u.Name, u.Data, u.Layout); r.Problem != nil {
		r.Layout = u.Layout
		return r
	}
	t, warnings, err := table.Read(u.Name, u.Data, u.Layout)
	if r.Problem = err; err != nil {
		return r
	}
	rows := t.All().Scored()
	r.Ratings, r.Subjects, r.Conditions = rows.Len(), len(rows.Levels("subject")), len(rows.Levels("condition"))
	r.Warnings, r.Choices = warnings, choicesOf(t)
	for _, step := range report.DesignOf(t).Steps {
		r.Methods = union(r.Methods, step.Method)
	}
	return r
}

// Report analyses the upload by a method, if that is not empty, and by a form of Choices, if that is not nil.
func (u Upload) Report(method string, form url.Values) (*report.Report, error) {
	t, warnings, err := table.Read(u.Name, u.Data, u.Layout)
	if err != nil {
		return nil, invalid(err)
	}
	var plan analysis.Plan
	if form != nil {
		if plan, err = choicesOf(t).Plan(form); err != nil {
			return nil, err
		}
	}
	r, err := report.Build(t, report.Options{Title: u.Name, Plan: plan, Method: method, Reading: warnings})
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s: %w", u.Name, err)
	}
	return r, nil
}
