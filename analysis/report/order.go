package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"auricle/analysis/table"
)

// levels returns a column's values in the order for reading: as the listeners met them, as far as
// they all met them alike; otherwise by size if all are numbers, and else in byte order.
// It follows from the table alone, and not from the order of its rows.
func levels(rows table.Rows, column string) (ordered []string) {
	const mostOrdered = 100
	names := rows.Levels(column)
	left := slices.Clone(names)
	if !slices.ContainsFunc(names, func(name string) bool { return math.IsNaN(number(name)) }) {
		slices.SortStableFunc(left, func(a, b string) int { return cmp.Compare(number(a), number(b)) })
	}
	if len(names) < 2 || len(names) > mostOrdered || rows.Where("position", "").Len() > 0 {
		return left
	}
	begun := precedence(rows, column)
	always := func(a, b string) bool {
		i, _ := slices.BinarySearch(names, a)
		j, _ := slices.BinarySearch(names, b)
		return begun[i][j] && !begun[j][i]
	}
	for len(left) > 0 {
		next := max(0, slices.IndexFunc(left, func(b string) bool {
			return !slices.ContainsFunc(left, func(a string) bool { return always(a, b) })
		}))
		ordered = append(ordered, left[next])
		left = slices.Delete(left, next, next+1)
	}
	return ordered
}

// precedence tells for each two levels, in byte order, whether some listener began the first
// before they had left the second for good, going by the position column.
func precedence(rows table.Rows, column string) (begun [][]bool) {
	subjectOf, subjects := rows.Index("subject")
	levelOf, names := rows.Index(column)
	positionOf, texts := rows.Index("position")
	var positions []float64
	for _, text := range texts {
		positions = append(positions, number(text[0]))
	}
	type span struct{ first, last float64 }
	spans := slices.Repeat([]span{{math.Inf(1), math.Inf(-1)}}, len(subjects)*len(names))
	for i, subject := range subjectOf {
		s, position := &spans[int(subject)*len(names)+int(levelOf[i])], positions[positionOf[i]]
		s.first, s.last = min(s.first, position), max(s.last, position)
	}
	for range names {
		begun = append(begun, make([]bool, len(names)))
	}
	for own := range slices.Chunk(spans, len(names)) {
		for i, a := range own {
			for j, b := range own {
				begun[i][j] = begun[i][j] || a.first <= b.last
			}
		}
	}
	return begun
}

// number is NaN for other text.
func number(text string) float64 {
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		return x
	}
	return math.NaN()
}

// inOrder returns a copy of some items, sorted by the levels of a column.
func inOrder[Item any](items []Item, rows table.Rows, column string, level func(Item) string) []Item {
	place := map[string]int{}
	for i, name := range levels(rows, column) {
		place[name] = i
	}
	return slices.SortedStableFunc(slices.Values(items), func(a, b Item) int { return cmp.Compare(place[level(a)], place[level(b)]) })
}
