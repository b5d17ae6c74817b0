package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"auricle/analysis/textfile"
)

const maxProblems = 20

// Read parses a rating table saved as delimited text; file is its name in messages. It accepts the
// encodings of textfile.Decode, commas, semicolons, tabs or bars, decimal commas, columns in any
// order and case, lines above the header and blank rows. Warnings say what was guessed or skipped.
// An error in the content is a textfile.Problems.
func Read(file string, data []byte) (t *Table, warnings []string, err error) {
	text, warning, err := textfile.Decode(data)
	if err != nil {
		return nil, nil, textfile.Problems{{File: file, Cause: err.Error()}}
	}
	if warning != "" {
		warnings = append(warnings, file+": "+warning)
	}
	head, problems := findHeader(file, text)
	if problems != nil {
		return nil, nil, problems
	}
	if above := strings.Trim(text[:head.start], " \t\n,;|\""); above != "" {
		warnings = append(warnings, fmt.Sprintf("%s:%d: the header is on this line; the text above it was skipped", file, head.line))
	}
	r := reader{file: file, header: head, table: New(head.extraNames...)}
	r.readRows(text[head.end:])
	if r.problems != nil {
		return nil, nil, r.problems
	}
	return r.table, warnings, nil
}

type reader struct {
	header
	file     string
	table    *Table
	problems textfile.Problems
	extra    []string

	// The first lines with a decimal point, with a comma, and with a comma that cannot group thousands.
	pointLine, commaLine, sureCommaLine int
}

func (r *reader) problem(line int, fix, format string, args ...any) {
	r.problems = append(r.problems, textfile.Problem{File: r.file, Line: line, Cause: fmt.Sprintf(format, args...), Fix: fix})
}

func newCSV(text string, delimiter rune) *csv.Reader {
	in := csv.NewReader(strings.NewReader(text))
	in.Comma, in.FieldsPerRecord, in.ReuseRecord = delimiter, -1, true
	in.TrimLeadingSpace = delimiter != '\t'
	return in
}

func (r *reader) readRows(text string) {
	in := newCSV(text, r.delimiter)
	for len(r.problems) < maxProblems {
		record, err := in.Read()
		var syntax *csv.ParseError
		switch {
		case errors.Is(err, io.EOF):
			r.checkDecimalMarks()
			return
		case errors.As(err, &syntax):
			r.problem(r.line+syntax.StartLine, `put the whole cell in double quotes, and write a quote inside it as ""`, "a double quote is misplaced or never closed")
		default:
			line, _ := in.FieldPos(0)
			r.addRow(r.line+line, record)
		}
	}
	r.problem(0, "", "reading stopped after %d problems", maxProblems)
}

func (r *reader) addRow(line int, record []string) {
	last := -1
	for i, cell := range record {
		if record[i] = unguard(strings.TrimSpace(cell)); record[i] != "" {
			last = i
		}
	}
	if last < 0 {
		return
	}
	if len(record) < r.width || last >= r.width {
		r.problem(line, fmt.Sprintf("give every row one cell per column, and put cells that contain %q in double quotes", r.delimiter),
			"this row has %d cells but the header has %d", len(record), r.width)
		return
	}
	subject, trial, condition := record[r.fixed[0]], record[r.fixed[1]], record[r.fixed[2]]
	if subject == "" || condition == "" {
		r.problem(line, "fill in both on every row, or delete the row if it is not an answer", "this row has no subject or no condition")
		return
	}
	r.extra = r.extra[:0]
	for _, i := range r.extraAt {
		r.extra = append(r.extra, record[i])
	}
	r.table.Append(subject, trial, condition, r.score(line, record[r.fixed[3]]), r.extra...)
}

var missingScores = []string{"", "na", "n/a", "#n/a", "nan", "null"}

func (r *reader) score(line int, cell string) float64 {
	text := strings.Replace(cell, "\u2212", "-", 1)
	whole, fraction, comma := strings.Cut(text, ",")
	if comma {
		text = whole + "." + fraction
	}
	score, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(score) || math.Abs(score) > 1e100 || strings.ContainsAny(text, "xX_") {
		if !slices.Contains(missingScores, strings.ToLower(cell)) {
			r.problem(line, "write a plain number such as 72.5, or leave the cell empty for a missing answer", "the score %q is not a number", cell)
		}
		return math.NaN()
	}
	first := func(seen *int, now bool) {
		if now && *seen == 0 {
			*seen = line
		}
	}
	first(&r.pointLine, !comma && strings.Contains(text, "."))
	first(&r.commaLine, comma)
	first(&r.sureCommaLine, comma && (r.delimiter == ';' || len(fraction) != 3 || strings.Trim(whole, "+-0") == ""))
	return score
}

// checkDecimalMarks refuses scores in which a comma or point might group thousands.
func (r *reader) checkDecimalMarks() {
	const fix = "write every score with the same decimal mark and no thousands separator"
	switch {
	case r.commaLine > 0 && r.pointLine > 0:
		r.problem(r.commaLine, fix, "this score has a comma, but the one on line %d has a point", r.pointLine)
	case r.commaLine > 0 && r.sureCommaLine == 0:
		r.problem(r.commaLine, "write scores with a decimal point and no thousands separator", "the comma in this score could be a decimal mark or could group thousands")
	}
}
