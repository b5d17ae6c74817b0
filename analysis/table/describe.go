package table

import (
	"slices"
	"strings"

	"auricle/analysis/textfile"
)

// Description is what a form needs to let someone map a file's columns.
type Description struct {
	WebMUSHRA  string   `json:"webmushra,omitempty"` // the kind of result file, such as "mushra"; it needs no mapping
	Sheets     []string `json:"sheets,omitempty"`
	HeaderLine int      `json:"header_line"`
	Rows       int      `json:"rows"`
	Columns    []Column `json:"columns"`
	// Layout is the one given, completed with the sheet and the columns that Read would take.
	Layout Layout `json:"layout"`
}

// Column describes one column of a file.
type Column struct {
	Name     string   `json:"name"`
	Distinct int      `json:"distinct"` // values, apart from missing ones
	Missing  int      `json:"missing"`
	Numeric  bool     `json:"numeric"`  // it has values, and all are numbers
	Examples []string `json:"examples"` // its first few different values
}

// Describe looks at a file that Read may not be able to read yet. It fails only if there is no table to be seen.
func Describe(file string, data []byte, layout Layout) (Description, error) {
	s, err := open(file, data, layout)
	if err != nil {
		return Description{}, err
	}
	d := Description{Sheets: s.sheets, Layout: layout}
	p, found := chooseHeader(s.headers, layout)
	if results, known := findWebMUSHRA(s.headers); known && !layout.maps() {
		d.WebMUSHRA, p.header = results.kind, results.header
	} else if !found {
		return d, textfile.Problems{{File: file, Cause: "no line has several columns", Fix: "separate them with commas, semicolons or tabs"}}
	}
	for part, name := range d.Layout.parts() {
		if at := p.at[part]; at >= 0 && d.WebMUSHRA == "" {
			*name = p.names[at]
		}
	}
	d.HeaderLine, d.Layout.Sheet = p.line, p.sheet
	d.describeColumns(p.header)
	return d, nil
}

func (d *Description) describeColumns(h header) {
	const mostExamples = 5
	seen := make([]map[string]bool, len(h.names))
	for i, name := range h.names {
		d.Columns, seen[i] = append(d.Columns, Column{Name: name}), map[string]bool{}
	}
	h.rows(true, func(_ int, cells []string) bool {
		d.Rows++
		for i, cell := range padded(cells, len(seen))[:len(seen)] {
			if c := &d.Columns[i]; slices.Contains(missingScores, strings.ToLower(cell)) {
				c.Missing++
			} else if !seen[i][cell] {
				_, number := parseNumber(cell)
				seen[i][cell], c.Numeric = true, number && (c.Numeric || c.Distinct == 0)
				if c.Distinct++; c.Distinct <= mostExamples {
					c.Examples = append(c.Examples, cell)
				}
			}
		}
		return true
	})
	d.Columns = slices.DeleteFunc(d.Columns, func(c Column) bool { return c.Name == "" })
}
