package table

import (
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/textfile"
)

const maxProblems = 20

// Read parses ratings from delimited text, an XLSX workbook or a webMUSHRA result file; file is its
// name in messages. It accepts the encodings of textfile.Decode, commas, semicolons, tabs or bars,
// decimal commas, columns in any order and case, lines above the header and blank rows.
// Warnings say what was guessed or skipped. An error in the content is a textfile.Problems.
func Read(file string, data []byte, layout Layout) (t *Table, warnings []string, err error) {
	if layout.Wide == "" && len(layout.Scores) > 0 {
		layout.Wide = "{condition}"
	}
	s, err := open(file, data, layout)
	if err != nil {
		return nil, nil, err
	}
	r := &reader{file: file}
	if s.warning != "" {
		r.warn(0, "%s", s.warning)
	}
	if results, found := findWebMUSHRA(s.headers); found && !layout.maps() {
		r.start(results.header, s)
		r.readWebMUSHRA(results)
	} else if p, found := chooseHeader(s.headers, layout); found {
		r.start(p.header, s)
		r.readColumns(p, layout)
	} else {
		r.problem(0, "start the table with the header subject,trial,condition,score and give each answer a row", "no line names the columns subject, trial, condition, score")
	}
	if r.checkDecimalMarks(); r.problems != nil {
		return nil, nil, r.problems
	}
	r.warnOfTwins()
	return r.table, r.warnings, nil
}

// warnOfTwins points out names that are probably one, typed in two ways.
func (r *reader) warnOfTwins() {
	for _, c := range r.table.columns[:fixedTextColumns] {
		seen := map[string]string{}
		for _, value := range c.values {
			if twin, found := seen[strings.ToLower(value)]; found {
				r.warn(0, "the %ss %q and %q differ only in case, and count as two", c.name, twin, value)
				break
			}
			seen[strings.ToLower(value)] = value
		}
	}
}

// isSummary reports whether a name is that of a spreadsheet's row or column of totals.
func isSummary(name string) bool {
	return slices.ContainsFunc([]string{"total", "mean", "average", "median", "stdev", "mittelwert", "summe", "moyenne", "promedio"},
		func(word string) bool { return strings.EqualFold(name, word) })
}

type reader struct {
	header
	file     string
	table    *Table
	problems textfile.Problems
	warnings []string

	// The first lines with a decimal point, with a comma, and with a comma that cannot group thousands.
	pointLine, commaLine, sureCommaLine int
}

func (r *reader) start(h header, s source) {
	if r.header = h; len(s.sheets) > 1 {
		if slices.ContainsFunc(s.headers, func(other header) bool { return other.sheet != h.sheet }) {
			r.warn(0, "only the sheet %q was read; --sheet names another of %s", h.sheet, strings.Join(s.sheets, ", "))
		}
		r.file += " [" + h.sheet + "]"
	}
	if h.textAbove {
		r.warn(h.line, "the header is on this line; the text above it was skipped")
	}
}

func (r *reader) problem(line int, fix, format string, args ...any) {
	r.problems = append(r.problems, textfile.Problem{File: r.file, Line: line, Cause: fmt.Sprintf(format, args...), Fix: fix})
}

func (r *reader) warn(line int, format string, args ...any) {
	r.warnings = append(r.warnings, textfile.Problem{File: r.file, Line: line, Cause: fmt.Sprintf(format, args...)}.Error())
}

// eachRow visits the rows until there are too many problems to go on.
func (r *reader) eachRow(lenient bool, visit func(line int, cells []string)) {
	r.rows(lenient, func(line int, cells []string) bool {
		if cells == nil {
			r.problem(line, `put the whole cell in double quotes, and write a quote inside it as ""`, "a double quote is misplaced or never closed")
		} else {
			visit(line, cells)
		}
		if len(r.problems) >= maxProblems {
			r.problem(0, "", "reading stopped after %d problems", len(r.problems))
		}
		return len(r.problems) < maxProblems
	})
}

// readColumns reads a long table as a wide one with a single column of scores, whose name says nothing.
func (r *reader) readColumns(p placement, layout Layout) {
	w := wide{columns: []scoreColumn{{at: p.at[scorePart]}}}
	if layout.Wide != "" && p.faults == nil {
		w = r.findScoreColumns(&p, layout)
	}
	var extraAt []int
	var extraNames []string
	if p.faults == nil {
		extraAt, extraNames = p.extras(w.positions())
	}
	for _, fault := range p.faults {
		r.problem(fault.Line, fault.Fix, "%s", fault.Cause)
	}
	if r.problems != nil {
		return
	}
	if p.guesses != nil {
		r.warn(p.line, "going by their names, the columns were read with %s", strings.Join(p.guesses, ", "))
	}
	if p.at[trialPart] < 0 && !strings.Contains(layout.Wide, "{trial}") {
		r.warn(p.line, "no column names the trial, so all answers count as one item; --trial names such a column")
	}
	r.table = New(slices.Concat(extraNames, w.extraNames)...)
	var extra []string
	r.eachRow(false, func(line int, cells []string) {
		if !r.fits(line, cells) {
			return
		}
		extra = extra[:0]
		for _, i := range extraAt {
			extra = append(extra, cells[i])
		}
		for _, column := range w.columns {
			key := column.key
			for part, at := range p.at[:len(key)] {
				if at >= 0 {
					key[part] = cells[at]
				}
			}
			r.addAnswers(line, key, cells[column.at], append(extra, column.extra...))
		}
	})
}

func (r *reader) fits(line int, cells []string) bool {
	if len(cells) >= len(r.names) && strings.Join(cells[len(r.names):], "") == "" {
		return true
	}
	fix := "give every column a name in the header"
	if r.delimiter != 0 {
		fix = fmt.Sprintf("give every row one cell per column, and put cells that contain %q in double quotes", r.delimiter)
	}
	r.problem(line, fix, "this row has %d cells but the header has %d", len(cells), len(r.names))
	return false
}

// addAnswers adds one answer, or several if subject and score are both lists, as pandas saves grouped data.
func (r *reader) addAnswers(line int, key [3]string, score string, extra []string) {
	if key[subjectPart] == "" || key[conditionPart] == "" {
		r.problem(line, "fill in both on every row, or delete the row if it is not an answer", "this row has no subject or no condition")
		return
	}
	if isSummary(key[subjectPart]) {
		r.problem(line, "delete the row, or rename the subject if there is one of that name", "the row %q looks like a summary, not like answers", key[subjectPart])
		return
	}
	scores := listItems(score)
	if scores == nil {
		r.table.Append(key[subjectPart], key[trialPart], key[conditionPart], r.score(line, score), extra...)
		return
	}
	subjects := listItems(key[subjectPart])
	if len(subjects) != len(scores) || slices.Contains(subjects, "") {
		r.problem(line, "give one subject for each score", "this row lists %d scores but %d subjects", len(scores), len(subjects))
		return
	}
	for i, subject := range subjects {
		r.table.Append(subject, key[trialPart], key[conditionPart], r.score(line, scores[i]), extra...)
	}
}

// listItems splits a cell such as [1, 2] or ['a', 'b'], and returns nil for any other.
func listItems(cell string) []string {
	if !strings.HasPrefix(cell, "[") || !strings.HasSuffix(cell, "]") {
		return nil
	}
	items := strings.Split(cell[1:len(cell)-1], ",")
	for i, item := range items {
		items[i] = strings.Trim(item, ` '"`)
	}
	return items
}
