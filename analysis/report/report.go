// Package report turns a rating table into a report: findings, screening, charts and statistics.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"auricle/analysis"
	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/document"
	"auricle/analysis/table"
	"auricle/analysis/textfile"
)

// Options says what goes into a report. The zero value gives the default report.
type Options struct {
	Title   string
	Plan    analysis.Plan // if empty, the design is worked out from the table
	Facts   []Fact        // shown after the results
	Figures []Figure      // shown after the facts

	Procedure Procedure
	Reading   []string // the warnings of table.Read, shown with the report's own guesses

	// KeepExcluded keeps the subjects who have a reason in the excluded column.
	// PoolVersions analyses the values of the version column together.
	KeepExcluded, PoolVersions bool

	// In the default report, these replace what the table says or suggests. Method is one of Methods.
	// Reference and MidAnchor name conditions; "none" says that there is no such condition.
	Method, Reference, MidAnchor string
}

// Fact is something that the table cannot tell, such as what was done to the stimuli.
type Fact struct {
	Heading string
	Lines   []string
}

// Figure is an extra chart.
type Figure struct {
	Chart   chart.Chart
	Caption string
}

// Report is a finished report.
type Report struct {
	// Problems lists the plan's requests that do not suit the table. The report explains them in
	// place, since a running study may only lack their data so far.
	Problems textfile.Problems
	// Warnings lists values that the plan names and the table lacks. The report shows them too.
	Warnings []string

	document document.Document
	outcomes []outcome
}

type outcome struct {
	analysis.Analysis
	result any
}

// Methods returns the names of the test methods that have a report of their own.
func Methods() []string { return slices.Sorted(maps.Keys(methods)) }

// Build analyses a table, which may be empty or incomplete. It fails only if Method, Reference
// or MidAnchor names something that does not exist.
func Build(t *table.Table, o Options) (*Report, error) {
	if err := o.check(t); err != nil {
		return nil, err
	}
	whole := newPart(t, o)
	if kept := whole.listeners(); len(o.Plan.Analyses) > 0 {
		kept.followPlan(o.Plan)
	} else {
		kept.byDesign(compute.Request{})
	}
	whole.report.document = whole.assemble(whole.rows)
	return &whole.report, nil
}

func (o Options) check(t *table.Table) error {
	if err := checkMethod(o.Method); err != nil {
		return err
	}
	for _, name := range []string{o.Reference, o.MidAnchor} {
		if name != "" && name != "none" && !t.Holds("condition", name) {
			return fmt.Errorf("the table has no condition %q\n  fix: use none, or one of %s", name, strings.Join(t.All().Levels("condition"), ", "))
		}
	}
	return nil
}

func checkMethod(name string) error {
	if _, known := methods[name]; !known && name != "" {
		return compute.Mismatch{Cause: fmt.Sprintf("there is no method %q", name), Fix: "use one of " + strings.Join(Methods(), ", ")}
	}
	return nil
}

// ContentSecurityPolicy returns a policy that allows the style of WriteHTML's page and nothing else.
func ContentSecurityPolicy() string {
	return "default-src 'none'; style-src '" + document.StyleHash() + "'"
}

// WriteHTML writes one self-contained page. It has no script, and one style element. Its charts
// download from it as SVG, and its tables as CSV and LaTeX.
func (r *Report) WriteHTML(w io.Writer) error { return r.document.WriteHTML(w) }

// WriteText writes the report for a terminal, without its charts.
func (r *Report) WriteText(w io.Writer) error { return r.document.WriteText(w) }

// WriteJSON writes {"analyses": [{id, request, result}]}, which is also a plan that gives the same results.
func (r *Report) WriteJSON(w io.Writer) error {
	type entry struct {
		analysis.Analysis
		Result json.RawMessage `json:"result"`
	}
	entries := []entry{}
	for _, o := range r.outcomes {
		entries = append(entries, entry{o.Analysis, compute.JSON(o.result)})
	}
	out := json.NewEncoder(w)
	out.SetIndent("", " ")
	return out.Encode(map[string]any{"analyses": entries})
}
