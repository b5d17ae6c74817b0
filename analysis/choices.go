package analysis

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/internal/compute"
	"auricle/analysis/table"
)

// ReportPlan returns a checked plan for the default report of t, with the options of a report request
// and with filters such as "trial=a,b" or "trial!=training". Between may be the one word "none".
func ReportPlan(t *table.Table, q Request, filters []string) (Plan, error) {
	if q.Type = compute.Report; slices.Equal(q.Between, []string{"none"}) {
		q.Between = []string{}
	}
	for _, filter := range filters {
		column, values, err := parseFilter(t, filter)
		if err != nil {
			return Plan{}, err
		}
		if earlier, again := q.Where[column]; again {
			values = slices.DeleteFunc(values, func(v string) bool { return !slices.Contains(earlier, v) })
		}
		if q.Where == nil {
			q.Where = compute.Selection{}
		}
		q.Where[column] = values
	}
	text, err := json.Marshal(Plan{Analyses: []Analysis{{ID: "report", Request: q}}})
	if err != nil {
		return Plan{}, fmt.Errorf("%w\n  fix: give the bound as a plain number", err)
	}
	plan, err := ParsePlan("", text)
	if err != nil {
		return Plan{}, fmt.Errorf("%s", strings.ReplaceAll(err.Error(), "line 1: ", ""))
	}
	plan.Analyses[0].Line = 0
	return plan, nil
}

// parseFilter returns the values to keep.
func parseFilter(t *table.Table, filter string) (column string, values []string, err error) {
	column, list, found := strings.Cut(filter, "=")
	column, negated := strings.CutSuffix(column, "!")
	if column = table.Fold(column); !found || !t.Has(column) {
		return "", nil, fmt.Errorf("the filter %q names no column\n  fix: write COLUMN=A,B or COLUMN!=A,B, with one of %s", filter, strings.Join(t.Columns(), ", "))
	}
	if values = []string{list}; !t.Holds(column, list) { // a value may have a comma of its own
		values = strings.Split(list, ",")
	}
	for _, value := range values {
		if !t.Holds(column, value) {
			return "", nil, fmt.Errorf("the table has no %s %q\n  fix: use some of %s", column, value, strings.Join(t.All().Levels(column), ", "))
		}
	}
	if negated {
		return column, t.All().Without(column, values...).Levels(column), nil
	}
	return column, t.All().Where(column, values...).Levels(column), nil
}
