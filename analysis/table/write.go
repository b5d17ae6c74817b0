package table

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// WriteCSV writes the table as UTF-8 CSV. Text that a spreadsheet would run as a formula gets a
// leading apostrophe, which Read takes off again. Numbers such as -3 are left alone.
func (t *Table) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	record := slices.Insert(t.Columns(), fixedTextColumns, "score")
	for i, name := range record {
		record[i] = Guard(name)
	}
	if err := out.Write(record); err != nil {
		return err
	}
	for row, score := range t.scores {
		record = record[:0]
		for _, c := range t.columns {
			record = append(record, Guard(c.values[c.codes[row]]))
		}
		text := ""
		if !math.IsNaN(score) {
			text = strconv.FormatFloat(score, 'f', -1, 64)
		}
		if err := out.Write(slices.Insert(record, fixedTextColumns, text)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

var plainNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// needsGuard looks past leading apostrophes, so that text which already has one survives a round trip.
func needsGuard(text string) bool {
	bare := strings.TrimLeft(text, "'")
	return bare != "" && strings.IndexByte("=+-@", bare[0]) >= 0 && !plainNumber.MatchString(text)
}

// Guard returns text as WriteCSV writes it, so that a spreadsheet does not run it as a formula.
func Guard(text string) string {
	if needsGuard(text) {
		return "'" + text
	}
	return text
}

func unguard(text string) string {
	if rest, ok := strings.CutPrefix(text, "'"); ok && needsGuard(rest) {
		return rest
	}
	return text
}
