package document

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"

	"auricle/analysis/table"
)

// FileName returns the name, without its extension, of the figure or table with a number.
func FileName(kind string, number int) string { return fmt.Sprintf("%s-%02d", kind, number) }

// WriteCSV writes the cells as shown, with plain minus signs, and the marks in a last column.
// It starts with a byte-order mark, without which Excel garbles the Greek letters.
func (t *Table) WriteCSV(w io.Writer) error {
	marks := slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Marked })
	var records [][]string
	for i, row := range append([]Row{{Cells: t.Head}}, t.Rows...) {
		var record []string
		for column, cell := range row.Cells {
			if i > 0 && column >= t.Labels {
				cell = strings.ReplaceAll(cell, "−", "-")
			}
			record = append(record, table.Guard(cell))
		}
		switch {
		case marks && i == 0:
			record = append(record, "Marked")
		case marks && row.Marked:
			record = append(record, "*")
		case marks:
			record = append(record, "")
		}
		records = append(records, record)
	}
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	return csv.NewWriter(w).WriteAll(records)
}
