package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

var missingScores = []string{"", "na", "n/a", "#n/a", "nan", "null"}

func parseNumber(cell string) (v float64, ok bool) {
	v, err := strconv.ParseFloat(strings.Replace(strings.Replace(cell, "\u2212", "-", 1), ",", ".", 1), 64)
	return v, err == nil && math.Abs(v) <= 1e100 && !strings.ContainsAny(cell, "xX_")
}

func (r *reader) score(line int, cell string) float64 {
	score, ok := parseNumber(cell)
	if !ok {
		if truth := slices.Index([]string{"false", "true"}, strings.ToLower(cell)); truth >= 0 {
			return float64(truth)
		}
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
	whole, fraction, comma := strings.Cut(cell, ",")
	first(&r.pointLine, !comma && strings.Contains(cell, "."))
	first(&r.commaLine, comma)
	first(&r.sureCommaLine, comma && (r.delimiter == ';' || len(fraction) != 3 || strings.Trim(whole, "+-−0") == ""))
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
