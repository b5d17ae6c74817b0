// Package sheet writes tables as CSV, JSON and XLSX, holding one row at a time.
package sheet

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"auricle/analysis/table"
)

// Kind is the type of a column's values. In any column, an empty cell is a missing value.
type Kind string

// The kinds. A Boolean is "true" or "false".
const (
	Text    Kind = "text"
	Number  Kind = "number"
	Boolean Kind = "boolean"
)

// Column is a heading, with what a codebook says about it.
type Column struct {
	Name  string
	Kind  Kind
	About string
}

// Emit takes one row, which has a cell for each column.
type Emit func(row []string) error

// Sheet is a table whose rows are made as they are written.
type Sheet struct {
	Name    string
	Columns []Column
	Rows    func(Emit) error
}

// Names lists the columns' headings.
func Names(columns []Column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	return names
}

// tidy treats text as a table.Table does, so that all formats hold the same values.
func tidy(cell string) string { return norm.NFC.String(strings.TrimSpace(cell)) }

// number returns a cell in the notation that JSON and XLSX share, if it is a number.
func number(cell string) (string, bool) {
	x, err := strconv.ParseFloat(cell, 64)
	return strconv.FormatFloat(x, 'f', -1, 64), err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// WriteCSV puts an apostrophe before text that a spreadsheet would run as a formula.
func WriteCSV(w io.Writer, s Sheet) error {
	out, guarded := csv.NewWriter(w), make([]string, len(s.Columns))
	write := func(row []string) error {
		for i, cell := range row {
			guarded[i] = table.Guard(tidy(cell))
		}
		return out.Write(guarded)
	}
	if err := cmp.Or(write(Names(s.Columns)), s.Rows(write)); err != nil {
		return err
	}
	out.Flush()
	return out.Error()
}

// WriteJSON writes a list with one object to a line. Keys are in the columns' order, and a missing value is null.
func WriteJSON(w io.Writer, s Sheet) error {
	keys := make([]string, len(s.Columns))
	for i, c := range s.Columns {
		keys[i] = jsonValue(Text, c.Name) + ":"
	}
	out, pairs, separator := bufio.NewWriter(w), make([]string, len(keys)), ""
	_ = out.WriteByte('[') // Flush reports any failure
	err := s.Rows(func(row []string) error {
		for i, cell := range row {
			pairs[i] = keys[i] + jsonValue(s.Columns[i].Kind, cell)
		}
		_, err := out.WriteString(separator + "\n{" + strings.Join(pairs, ",") + "}")
		separator = ","
		return err
	})
	if err != nil {
		return err
	}
	_, _ = out.WriteString("\n]\n")
	return out.Flush()
}

func jsonValue(kind Kind, cell string) string {
	switch cell = tidy(cell); {
	case cell == "":
		return "null"
	case kind == Boolean:
		return cell
	case kind == Number:
		if n, ok := number(cell); ok {
			return n
		}
	}
	text, _ := json.Marshal(cell) // a string always encodes
	return string(text)
}
