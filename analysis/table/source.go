package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"auricle/analysis/textfile"
)

// linesSearched is how far down a header may stand.
const linesSearched = 100

// header is a line that may name the columns, with the way to the rows below it.
type header struct {
	sheet     string // of a workbook
	line      int
	names     []string
	delimiter rune // 0 in a workbook
	textAbove bool
	// rows calls visit with the trimmed cells of each row that is not blank, until that returns false.
	// The cells are nil for a row with a stray quote, unless lenient. They are overwritten by the next row.
	rows func(lenient bool, visit func(line int, cells []string) bool)
}

// source is an opened file.
type source struct {
	headers []header // in the file's order
	sheets  []string
	warning string
}

func open(file string, data []byte, layout Layout) (s source, err error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		s, err = openWorkbook(data, layout.Sheet)
	} else {
		var text string
		text, s.warning, err = textfile.DecodeAs(data, layout.Encoding)
		s.headers = textHeaders(text)
	}
	if err != nil {
		return s, textfile.Problems{{File: file, Cause: err.Error()}}
	}
	return s, nil
}

// textHeaders reads each line near the top with each delimiter.
func textHeaders(text string) (headers []header) {
	number, end, textAbove := 0, 0, false
	for line := range strings.Lines(text) {
		if number, end = number+1, end+len(line); number > linesSearched {
			break
		}
		for _, delimiter := range ",;\t|" {
			names, err := newCSV(line, delimiter).Read()
			if names = trimmed(names); err == nil && len(names) > 1 {
				headers = append(headers, header{line: number, names: names, delimiter: delimiter, textAbove: textAbove, rows: textRows(text[end:], number, delimiter)})
			}
		}
		textAbove = textAbove || strings.Trim(line, " \t\n,;|\"") != "" && !strings.HasPrefix(line, "sep=")
	}
	return headers
}

func newCSV(text string, delimiter rune) *csv.Reader {
	in := csv.NewReader(strings.NewReader(text))
	in.Comma, in.FieldsPerRecord, in.ReuseRecord = delimiter, -1, true
	in.TrimLeadingSpace = delimiter != '\t'
	return in
}

func textRows(text string, linesAbove int, delimiter rune) func(bool, func(int, []string) bool) {
	return func(lenient bool, visit func(int, []string) bool) {
		in := newCSV(text, delimiter)
		in.LazyQuotes = lenient
		var syntax *csv.ParseError
		for more := true; more; {
			cells, err := in.Read()
			switch {
			case errors.Is(err, io.EOF):
				return
			case err != nil && errors.As(err, &syntax):
				more = visit(linesAbove+syntax.StartLine, nil)
			case len(trimmed(cells)) > 0:
				line, _ := in.FieldPos(0)
				more = visit(linesAbove+line, cells)
			}
		}
	}
}

// trimmed tidies the cells in place, and returns them up to the last one that is filled.
func trimmed(cells []string) []string {
	filled := 0
	for i, cell := range cells {
		if cells[i] = unguard(strings.TrimSpace(cell)); cells[i] != "" {
			filled = i + 1
		}
	}
	return cells[:filled]
}

// find returns the position of a named column, or -1.
func (h header) find(name string) int {
	if i := slices.Index(h.names, name); i >= 0 || name == "" {
		return i
	}
	name = Fold(name)
	return slices.IndexFunc(h.names, func(own string) bool { return Fold(own) == name })
}

func (h header) filled() int {
	return len(slices.DeleteFunc(slices.Clone(h.names), func(name string) bool { return name == "" }))
}

// likeliest returns the first line that is more than half as full as the fullest of its sheet,
// split by the delimiter that gives it the most cells.
func likeliest(headers []header) (best header, found bool) {
	fullest := map[string]int{}
	for _, h := range headers {
		fullest[h.sheet] = max(fullest[h.sheet], h.filled())
	}
	for _, h := range headers {
		if 2*h.filled() > fullest[h.sheet] && (!found || h.sheet == best.sheet && h.line == best.line && h.filled() > best.filled()) {
			best, found = h, true
		}
	}
	return best, found
}
