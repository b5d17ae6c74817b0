// Package compute answers the requests of an analysis plan from a rating table.
package compute

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"auricle/analysis/table"
)

// Request asks for one statistic. Types says which options each Type takes.
type Request struct {
	Type            string    `json:"type"`
	By              []string  `json:"by,omitzero"`
	Within          []string  `json:"within,omitzero"`
	Between         []string  `json:"between,omitzero"`
	Factors         []string  `json:"factors,omitzero"`
	X               Selection `json:"x,omitzero"`
	Y               Selection `json:"y,omitzero"`
	Match           []string  `json:"match,omitzero"`
	Unit            string    `json:"unit,omitzero"`
	Level           float64   `json:"level,omitzero"`
	Chance          float64   `json:"chance,omitzero"`
	Task            string    `json:"task,omitzero"`
	Reference       Names     `json:"reference,omitzero"`
	MidAnchor       Names     `json:"mid_anchor,omitzero"`
	Minimum         *float64  `json:"minimum,omitzero"`
	Draws           int       `json:"draws,omitzero"`
	Seed            int       `json:"seed,omitzero"`
	Bound           float64   `json:"bound,omitzero"`
	Item            string    `json:"item,omitzero"`
	Method          string    `json:"method,omitzero"`
	Screening       []string  `json:"screening,omitzero"`
	Where           Selection `json:"where,omitzero"`
	ExcludeSubjects []string  `json:"exclude_subjects,omitzero"`
}

// Selection maps columns to the values to keep.
type Selection map[string][]string

// Apply keeps the rows that match in every column.
func (s Selection) Apply(rows table.Rows) table.Rows {
	for column, values := range s {
		rows = rows.Where(column, values...)
	}
	return rows
}

// Columns returns the selection's columns in byte order.
func (s Selection) Columns() []string { return slices.Sorted(maps.Keys(s)) }

// Names is a list that JSON holds as a plain string when it has one entry.
type Names []string

// MarshalJSON implements json.Marshaler.
func (n Names) MarshalJSON() ([]byte, error) {
	if len(n) == 1 {
		return json.Marshal(n[0])
	}
	return json.Marshal([]string(n))
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Names) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		*n = Names{""}
		return json.Unmarshal(data, &(*n)[0])
	}
	return json.Unmarshal(data, (*[]string)(n))
}

// Type describes a request type. Every type also takes where and exclude_subjects.
type Type struct {
	Required, Optional []string // option keys
	columns            []string // needed in the table
	keepsBlanks        bool
	run                func(table.Rows, Request) (any, error)
}

// Types lists the request types by name.
var Types = map[string]Type{
	"descriptives":      {Optional: []string{"by", "unit", "level"}, run: descriptives},
	"shapiro":           {Optional: []string{"by", "unit"}, run: shapiro},
	"one_sample_t":      {Optional: []string{"by"}, run: oneSampleT},
	"rm_anova":          {Optional: []string{"within", "between"}, run: repeatedANOVA},
	"oneway_anova":      {Required: []string{"factors"}, run: oneWayANOVA},
	"paired_t":          {Required: []string{"factors"}, run: pairedT},
	"wilcoxon":          {Required: []string{"factors"}, run: wilcoxon},
	"friedman":          {Required: []string{"factors"}, run: friedman},
	"pearson":           {Required: []string{"x", "y", "match"}, run: pearson},
	"binomial":          {Required: []string{"chance"}, Optional: []string{"by"}, run: binomial},
	"discrimination":    {Required: []string{"task"}, Optional: []string{"by"}, run: discrimination},
	"pairwise_scale":    {columns: []string{"versus"}, run: pairwiseScale},
	"win_matrix":        {columns: []string{"versus"}, run: winMatrix},
	"circular_triads":   {Optional: []string{"match"}, columns: []string{"versus"}, run: circularTriads},
	"screening_bs1534":  {Required: []string{"reference"}, Optional: []string{"mid_anchor"}, run: screenBS1534},
	"screening_bs1116":  {run: screenBS1116},
	"screening_anchor":  {Required: []string{"minimum"}, run: screenAnchor},
	"source_confusion":  {Optional: []string{"by"}, columns: []string{"virtual", "answer"}, run: sourceConfusion},
	"tagging_grade":     {columns: []string{"question"}, keepsBlanks: true, run: taggingGrade},
	"tagging_bootstrap": {Optional: []string{"level", "draws", "seed"}, columns: []string{"question"}, keepsBlanks: true, run: taggingBootstrap},

	"anova_bs1534":       {Optional: []string{"within", "between"}, run: chosenANOVA},
	"simple_effects":     {Required: []string{"factors", "by"}, run: simpleEffects},
	"contrasts":          {Required: []string{"factors"}, run: contrasts},
	"tost":               {Required: []string{"factors", "bound"}, run: pairedTOST},
	"one_sample_tost":    {Required: []string{"bound"}, Optional: []string{"by"}, run: oneSampleTOST},
	"median_permutation": {Required: []string{"factors"}, Optional: []string{"unit", "draws", "seed"}, run: medianPermutation},
	"bootstrap":          {Optional: []string{"by", "unit", "level", "draws", "seed"}, run: bootstrap},
	"outliers":           {Optional: []string{"by"}, run: outliers},
	"multimodality":      {Optional: []string{"by", "unit"}, run: multimodality},
	"residuals":          {Required: []string{"within"}, Optional: []string{"between"}, run: residuals},
	"icc":                {Required: []string{"factors"}, run: reliability},
	"correlations":       {Required: []string{"factors", "match"}, run: correlations},
	"mixed_model":        {Required: []string{"factors"}, Optional: []string{"item"}, run: mixedModel},

	// Package report expands this into the requests that the design calls for.
	Report: {Optional: []string{"within", "between", "method", "reference", "mid_anchor", "screening", "bound"}, keepsBlanks: true},
}

// Report is the type of a request for the default report.
const Report = "report"

// ScreeningRules are the values of a report's screening, besides "none".
var ScreeningRules = []string{"reference", "mid_anchor", "difference_grades", "identical_pairs"}

// ConfidenceLevel returns Level, or its default.
func (q Request) ConfidenceLevel() float64 {
	if q.Level == 0 {
		return 0.95
	}
	return q.Level
}

// Select returns the rows that q analyses.
func (q Request) Select(rows table.Rows) table.Rows {
	rows = q.Where.Apply(rows).Without("subject", q.ExcludeSubjects...)
	if Types[q.Type].keepsBlanks {
		return rows
	}
	return rows.Scored()
}

// Mismatch is the error for a request that does not suit the table.
type Mismatch struct{ Cause, Fix string }

func (m Mismatch) Error() string { return m.Cause + "\n  fix: " + m.Fix }

// ErrNoAnswers is the error for a request that selects nothing.
var ErrNoAnswers = Mismatch{"no answers are left to analyse", "check where and exclude_subjects against the table"}

// Run answers q from rows. The result's type depends on q.Type.
func Run(rows table.Rows, q Request) (any, error) {
	kind, known := Types[q.Type]
	if !known || kind.run == nil {
		return nil, Mismatch{fmt.Sprintf("there is no request type %q", q.Type), "correct the plan"}
	}
	if rows = q.Select(rows); rows.Len() == 0 {
		return nil, ErrNoAnswers
	}
	return kind.run(rows, q)
}

// Check compares the names in q with the table. An unknown column is an error. An unknown value
// gives a warning: it may be a typing mistake, or data that has not arrived yet.
func Check(t *table.Table, q Request) (warnings []string, err error) {
	for _, column := range slices.Concat(Types[q.Type].columns, q.By, q.Within, q.Between, q.Factors, q.Match,
		q.Where.Columns(), q.X.Columns(), q.Y.Columns(), []string{cmp.Or(q.Item, "trial")}) {
		if !t.Has(column) {
			return nil, Mismatch{fmt.Sprintf("the table has no text column %q", column), "use one of " + strings.Join(t.Columns(), ", ")}
		}
	}
	named := Selection{"subject": q.ExcludeSubjects, "condition": slices.Concat(q.Reference, q.MidAnchor)}
	for _, selection := range []Selection{q.Where, q.X, q.Y, named} {
		for _, column := range selection.Columns() {
			for _, value := range selection[column] {
				if !t.Holds(column, value) && (q.Type != Report || value != "none") {
					warnings = append(warnings, fmt.Sprintf("The request names the %s %q, which is not in the table.", column, value))
				}
			}
		}
	}
	return warnings, nil
}
