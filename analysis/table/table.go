// Package table holds the rating table that feeds every report: one row per answer, with the
// columns subject, trial, condition and score, then any further text columns.
package table

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Table is a rating table. Text is stored once per distinct value, so a cell costs four bytes.
type Table struct {
	columns []*column // subject, trial, condition, then the extra ones
	scores  []float64
}

type column struct {
	name   string
	codes  []int32 // per row, an index into values
	values []string
	index  map[string]int32
}

const fixedTextColumns = 3

// New returns an empty table with the given columns after the fixed four.
func New(extraColumns ...string) *Table {
	t := &Table{}
	for _, name := range append([]string{"subject", "trial", "condition"}, extraColumns...) {
		t.columns = append(t.columns, &column{name: name, index: map[string]int32{}})
	}
	return t
}

// Append adds a row. A score of NaN is a missing answer. Extra values follow the order given to
// New; those left off are empty, and it panics if there are too many. Text is trimmed, and its
// accents are composed (Unicode NFC).
func (t *Table) Append(subject, trial, condition string, score float64, extra ...string) {
	if len(extra) > len(t.columns)-fixedTextColumns {
		panic(fmt.Sprintf("table: %d extra values for %d extra columns", len(extra), len(t.columns)-fixedTextColumns))
	}
	t.scores = append(t.scores, score)
	t.columns[0].append(subject)
	t.columns[1].append(trial)
	t.columns[2].append(condition)
	for i, c := range t.columns[fixedTextColumns:] {
		if i < len(extra) {
			c.append(extra[i])
		} else {
			c.append("")
		}
	}
}

func (c *column) append(value string) {
	code, known := c.find(value)
	if !known {
		code, value = int32(len(c.values)), strings.Clone(tidy(value))
		c.values = append(c.values, value)
		c.index[value] = code
	}
	c.codes = append(c.codes, code)
}

func (c *column) find(value string) (code int32, known bool) {
	if code, known = c.index[value]; !known {
		code, known = c.index[tidy(value)]
	}
	return code, known
}

// tidy makes text that looks the same be the same, whichever way its accents were typed.
func tidy(value string) string { return norm.NFC.String(strings.TrimSpace(value)) }

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.scores) }

// Columns returns the names of the text columns: all but score.
func (t *Table) Columns() []string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.name
	}
	return names
}

// Has reports whether there is a text column of this name. Here and wherever a column is named,
// case does not matter, and a space or hyphen is the same as an underscore.
func (t *Table) Has(name string) bool { return t.column(name) != nil }

func (t *Table) column(name string) *column {
	for _, c := range t.columns {
		if c.name == name {
			return c
		}
	}
	name = Fold(name)
	for _, c := range t.columns {
		if Fold(c.name) == name {
			return c
		}
	}
	return nil
}

// Fold returns a name in lower case, with its words joined by underscores.
func Fold(name string) string {
	return strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(tidy(name), "-", " "))), "_")
}

// Holds reports whether any row has this value in the named column.
func (t *Table) Holds(name, value string) bool {
	c := t.column(name)
	if c == nil {
		return false
	}
	_, found := c.find(value)
	return found
}
