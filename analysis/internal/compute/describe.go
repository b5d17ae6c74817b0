package compute

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// Listing is a result that consists of rows.
type Listing[Row any] struct {
	Rows []Row `json:"rows"`
}

// Grouped says which values of the by columns a row is for.
type Grouped struct {
	Group map[string]string `json:"group,omitzero"`
	Key   []string          `json:"-"` // the same values, in the order of by
}

// Label returns the group's values for display.
func (g Grouped) Label() string {
	if len(g.Key) == 0 {
		return "all"
	}
	return strings.Join(g.Key, " · ")
}

func perGroup[Row any](rows table.Rows, by []string, row func(Grouped, table.Rows) Row) (result Listing[Row]) {
	for _, group := range rows.GroupBy(by...) {
		g := Grouped{Key: group.Key}
		if len(by) > 0 {
			g.Group = map[string]string{}
		}
		for i, column := range by {
			g.Group[column] = group.Key[i]
		}
		result.Rows = append(result.Rows, row(g, group.Rows))
	}
	return result
}

func mean(rows table.Rows) float64 { return stat.Mean(rows.Scores(), nil) }

// values returns every rating, or each subject's mean if the unit is "subject".
func values(rows table.Rows, unit string) (x []float64) {
	if unit != "subject" {
		return rows.Scores()
	}
	return rows.Means("subject")
}

// DescriptivesRow is a row of a descriptives result.
type DescriptivesRow struct {
	Grouped
	stats.Summary
	Values []float64 `json:"-"`
}

func descriptives(rows table.Rows, q Request) (any, error) {
	return perGroup(rows, q.By, func(g Grouped, rows table.Rows) DescriptivesRow {
		x := values(rows, q.Unit)
		return DescriptivesRow{g, stats.Describe(x, q.ConfidenceLevel()), x}
	}), nil
}

// ShapiroRow is a row of a shapiro result.
type ShapiroRow struct {
	Grouped
	N      int     `json:"n"`
	Status string  `json:"status"`
	W      float64 `json:"w"`
	P      float64 `json:"p"`
}

func shapiro(rows table.Rows, q Request) (any, error) {
	return perGroup(rows, q.By, func(g Grouped, rows table.Rows) ShapiroRow {
		x := values(rows, q.Unit)
		row := ShapiroRow{Grouped: g, N: len(x), Status: "ok"}
		if row.W, row.P = stats.ShapiroWilk(x); len(x) < 3 || len(x) > 5000 {
			row.Status = "size_out_of_range"
		} else if math.IsNaN(row.W) {
			row.Status = "constant"
		}
		return row
	}), nil
}

// Pearson is the result of a pearson request.
type Pearson struct {
	stats.PearsonResult
	Messages []string  `json:"r_messages"`
	X, Y     []float64 `json:"-"`
}

func pearson(rows table.Rows, q Request) (any, error) {
	var p Pearson
	for _, group := range rows.GroupBy(q.Match...) {
		if x, y := q.X.Apply(group.Rows), q.Y.Apply(group.Rows); x.Len() > 0 && y.Len() > 0 {
			p.X, p.Y = append(p.X, mean(x)), append(p.Y, mean(y))
		}
	}
	var err error
	if p.PearsonResult, err = stats.Pearson(p.X, p.Y); p.N < 3 {
		p.Messages = []string{"The correlation is not defined: it needs at least three pairs."}
	} else if math.IsNaN(p.R) {
		p.Messages = []string{"The correlation is not defined, because one of the two sides does not vary."}
	}
	return p, err
}
