// Package document holds the content of a report, and writes it as HTML or plain text.
package document

import (
	"strings"

	"auricle/analysis/chart"
)

// Document is a title and a sequence of blocks.
type Document struct {
	Title, Subtitle string
	Blocks          []Block
}

// Block is one piece of content. Exactly one field is set.
type Block struct {
	Heading *Heading
	Text    string
	Note    string // a caveat to the results around it
	Alert   string // something that nobody may miss
	List    []string
	Quotes  []string // results as a paper would state them
	Table   *Table
	Figure  *Figure
}

// mostOpenQuotes is the longest list of quotes that plain text shows. Pages fold every list of more than seven.
const mostOpenQuotes = 15

// Heading starts a section at a depth from 1.
type Heading struct {
	Depth int
	Text  string
	Minor bool // it is left out of the contents
	// OnlyFigures leaves it out of plain text, where its section would be empty.
	OnlyFigures bool
}

// Figure is a chart with a caption.
type Figure struct {
	Chart   chart.Chart
	Caption string
}

// Table is a table whose first Labels columns name its rows.
type Table struct {
	Caption string
	Head    []string
	Labels  int
	Rows    []Row
}

// Row is a table's row. The caption says what a mark means.
type Row struct {
	Cells  []string
	Marked bool
}

// Add appends a row.
func (t *Table) Add(marked bool, cells ...string) { t.Rows = append(t.Rows, Row{cells, marked}) }

// Numeric reports for each column whether it holds numbers, and so aligns to the right.
func (t *Table) Numeric() []bool {
	numeric := make([]bool, len(t.Head))
	for _, row := range t.Rows {
		for i := t.Labels; i < len(row.Cells); i++ {
			numeric[i] = numeric[i] || strings.ContainsAny(row.Cells[i], "0123456789")
		}
	}
	return numeric
}
