package table

import (
	"regexp"
	"slices"
	"strings"
)

// wide lists the columns that hold scores.
type wide struct {
	columns    []scoreColumn
	extraNames []string // the further columns that their names give
}

// scoreColumn is a column of scores, with what its name says about them.
type scoreColumn struct {
	at    int
	key   [3]string // subject, trial and condition
	extra []string
}

func (w wide) positions() (at []int) {
	for _, column := range w.columns {
		at = append(at, column.at)
	}
	return at
}

var placeholder = regexp.MustCompile(`\{[^{}]+\}`)

// namePattern matches a column's name, with each placeholder taking as many or as few characters as it can.
func namePattern(wide, repeat string) *regexp.Regexp {
	literals := placeholder.Split(wide, -1)
	for i, literal := range literals {
		literals[i] = regexp.QuoteMeta(literal)
	}
	return regexp.MustCompile(`(?is)^` + strings.Join(literals, "(."+repeat+")") + `$`)
}

func (r *reader) findScoreColumns(p *placement, layout Layout) (w wide) {
	fields := wideFields(p, layout.Wide)
	w.extraNames = slices.DeleteFunc(slices.Clone(fields), func(field string) bool { return keyPart(field) >= 0 })
	greedy, lazy := namePattern(layout.Wide, "+"), namePattern(layout.Wide, "+?")
	var names []string
	for _, at := range scoreCandidates(*p, layout.Scores) {
		name := p.names[at]
		match := greedy.FindStringSubmatch(name)
		switch {
		case match == nil && len(layout.Scores) > 0:
			p.fault("correct --wide or --scores", "the column %q does not fit the pattern %s", name, layout.Wide)
		case !slices.Equal(match, lazy.FindStringSubmatch(name)):
			p.fault("rename the columns, with a separator that the names themselves lack", "the column %q fits the pattern %s in more than one way", name, layout.Wide)
		case match != nil:
			column := scoreColumn{at: at}
			for i, field := range fields {
				if part := keyPart(field); part >= 0 {
					column.key[part] = match[i+1]
				} else {
					column.extra = append(column.extra, match[i+1])
				}
			}
			w.columns, names = append(w.columns, column), append(names, name)
		}
	}
	if w.columns == nil && p.faults == nil {
		p.fault("correct --wide; the columns are "+p.list(), "no column of numbers fits the pattern %s", layout.Wide)
	}
	if len(layout.Scores) == 0 {
		r.warn(p.line, "scores were read from the %d columns %s; --scores names others", len(names), header{names: names}.list())
	}
	return w
}

func keyPart(field string) int { return slices.Index([]string{"subject", "trial", "condition"}, field) }

// wideFields returns the names in a pattern's braces.
func wideFields(p *placement, pattern string) (fields []string) {
	for _, field := range placeholder.FindAllString(pattern, -1) {
		field = strings.Trim(field, "{}")
		part := keyPart(Fold(field))
		if slices.Contains(fields, field) || Fold(field) == "score" || part < 0 && p.find(field) >= 0 || part >= 0 && (p.at[part] >= 0 || keyPart(field) < 0) {
			p.fault("take it from the pattern or from a column, once, and write it in lower case", "{%s} cannot be in the pattern %s", field, pattern)
		}
		fields = append(fields, field)
	}
	if fields == nil {
		p.fault(`write a pattern such as "{condition}" or "{trial}_{condition}"`, "the pattern %q has no name in braces", pattern)
	}
	return fields
}

// scoreCandidates returns the listed columns, or else those that play no part and hold a number.
func scoreCandidates(p placement, listed []string) (at []int) {
	numeric := make([]bool, len(p.names))
	for _, name := range listed {
		numeric[p.find(name)] = true
	}
	p.rows(false, func(_ int, cells []string) bool {
		for i, cell := range cells[:min(len(cells), len(numeric))] {
			if !numeric[i] && len(listed) == 0 && !isSummary(p.names[i]) {
				_, numeric[i] = parseNumber(cell)
			}
		}
		return len(listed) == 0
	})
	for i, name := range p.names {
		if numeric[i] && name != "" && !slices.Contains(p.at[:], i) {
			at = append(at, i)
		}
	}
	return at
}
