package console

import (
	"maps"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"auricle/analysis"
	"auricle/analysis/report"
	"auricle/analysis/table"
	"auricle/internal/results"
	"auricle/internal/store"
)

// Results is one version of an experiment, with or without its simulated listeners.
type Results struct {
	Experiment
	Tally     store.Tally
	Simulated bool
	Plans     results.Plans
	WebMUSHRA []string // the names of the exports in its layouts
}

// link leads to a page or a file about the same sessions. Choices may be nil.
func (v Results) link(name string, choices url.Values) string {
	query := url.Values{}
	maps.Copy(query, choices)
	query.Set("version", strconv.Itoa(v.Tally.Version))
	query.Set("simulated", strconv.FormatBool(v.Simulated))
	return Path(v.ID) + "/" + name + "?" + query.Encode()
}

func (v Results) toggled() Results {
	v.Simulated = !v.Simulated
	return v
}

func (v Results) hasSessions() bool {
	return v.Tally.Started > 0 || v.Simulated && v.Tally.Simulated > 0
}

// Analysis is a report beside the choices that shape it.
type Analysis struct {
	Results
	Choices results.Choices
	Form    url.Values
	// Plan is the one in use, unless the viewer is Trying the form's choices. Problem says why those make none.
	Plan    analysis.Plan
	Trying  bool
	Problem error
	// FormHoldsPlan is false if the plan in use says more than the form can.
	FormHoldsPlan bool
}

// shown links to something that follows the plan on show.
func (v Analysis) shown(name string) string {
	if v.Trying {
		return v.link(name, v.Form)
	}
	return v.link(name, nil)
}

var screeningRules = map[string][2]string{
	"reference":         {"Hidden reference", "Rated below 90 on over 15 % of items."},
	"mid_anchor":        {"Mid anchor", "Rated above 90 on over 15 % of items. Needs the rule above."},
	"difference_grades": {"Difference grades", "Not significantly below zero."},
	"identical_pairs":   {"Identical pairs", "Any given a similarity below 8."},
}

// asset is a chart or a table, with its files.
type asset struct {
	title, caption string
	files          []string
}

func groupAssets(all []report.Asset, kind string) (groups []asset) {
	for _, a := range all {
		number, ok := strings.CutPrefix(strings.TrimSuffix(a.Name, path.Ext(a.Name)), kind+"-")
		if !ok {
			continue
		}
		if title := named(kind) + " " + strings.TrimLeft(number, "0"); len(groups) == 0 || groups[len(groups)-1].title != title {
			groups = append(groups, asset{title: title, caption: a.Caption})
		}
		last := &groups[len(groups)-1]
		last.files = append(last.files, a.Name)
	}
	return groups
}

func formatName(file string) string {
	if path.Ext(file) == ".tex" {
		return "LaTeX"
	}
	return strings.ToUpper(path.Ext(file)[1:])
}

// sentence starts a text, and an error's fix, with a capital. A file's name at the start stays as it is.
func sentence(text string) string {
	text = strings.ReplaceAll(text, "\n  fix: ", "\nTo fix it: ")
	if first, _, _ := strings.Cut(text, " "); strings.ContainsAny(first, ".:") || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// unmapped lists the parts that no column plays yet, if that keeps a table from being read.
// The reader's own message about them names command-line flags.
func unmapped(r results.Reading) string {
	if r.Problem == nil || r.WebMUSHRA != "" || len(r.Columns) == 0 {
		return ""
	}
	var missing []string
	l := r.Layout
	for _, part := range [][2]string{{"subject", l.Subject}, {"condition", l.Condition}, {"score", l.Score + l.Wide}} {
		if part[1] == "" && !strings.Contains(l.Wide, "{"+part[0]+"}") {
			missing = append(missing, named(part[0]))
		}
	}
	return strings.Join(missing, ", ")
}

// columnOptions offers a file's columns for one part. The first option leaves it to the reader, and says what that found.
func columnOptions(r results.Reading, given, found string) []Option {
	options := []Option{{"", "None"}}
	if given != "" {
		options[0].Label = "Automatic"
	} else if found != "" {
		options[0].Label = found + " (recognised)"
	}
	for _, c := range r.Columns {
		options = append(options, Option{c.Name, c.Name})
	}
	return options
}

func plainOptions(first string, values ...string) []Option {
	options := []Option{{"", first}}
	for _, value := range values {
		options = append(options, Option{value, value})
	}
	return options
}

// scoreColumn reports whether a column of a wide table is ticked. Until any is, all that hold numbers and play no other part are.
func scoreColumn(r results.Reading, c table.Column) bool {
	if l := r.Layout; l.Scores == nil {
		return c.Numeric && !slices.Contains([]string{l.Subject, l.Trial, l.Condition, l.Versus}, c.Name)
	}
	return slices.Contains(r.Layout.Scores, c.Name)
}

// PowerForm fills in what a query leaves out, so that the form always shows a worked example.
func PowerForm(query url.Values) url.Values {
	form, _ := url.ParseQuery("test=paired&difference=5&sd=8&eta-squared=0.1&levels=4&epsilon=1&proportion=0.75&chance=0.5&power=0.8&alpha=0.05&comparisons=1")
	maps.Copy(form, query)
	return form
}
