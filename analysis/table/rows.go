package table

import (
	"math"
	"slices"
	"strings"
)

// Rows is a selection of a table's rows, in table order. A column that the table lacks reads as empty.
type Rows struct {
	table *Table
	rows  []int32
}

// All selects every row.
func (t *Table) All() Rows {
	rows := make([]int32, t.Len())
	for i := range rows {
		rows[i] = int32(i)
	}
	return Rows{t, rows}
}

// Len returns the number of selected rows.
func (r Rows) Len() int { return len(r.rows) }

// Score returns the score of the i-th selected row, or NaN if it is missing.
func (r Rows) Score(i int) float64 { return r.table.scores[r.rows[i]] }

// Scores returns a copy of the selected scores.
func (r Rows) Scores() []float64 {
	scores := make([]float64, r.Len())
	for i := range scores {
		scores[i] = r.Score(i)
	}
	return scores
}

// Text returns a column's value in each selected row.
func (r Rows) Text(name string) []string {
	values := make([]string, r.Len())
	if c := r.table.column(name); c != nil {
		for i, row := range r.rows {
			values[i] = c.values[c.codes[row]]
		}
	}
	return values
}

// Filter keeps the rows for whose position in r keep returns true.
func (r Rows) Filter(keep func(i int) bool) Rows {
	first := 0 // the first row to go; most filters keep everything, and then need no copy
	for first < r.Len() && keep(first) {
		first++
	}
	rows := slices.Clip(r.rows[:first])
	for i := first + 1; i < r.Len(); i++ {
		if keep(i) {
			rows = append(rows, r.rows[i])
		}
	}
	return Rows{r.table, rows}
}

// Scored keeps the rows that have a score.
func (r Rows) Scored() Rows {
	return r.Filter(func(i int) bool { return !math.IsNaN(r.Score(i)) })
}

// Where keeps the rows in which a column has one of the values.
func (r Rows) Where(name string, values ...string) Rows { return r.match(name, values, true) }

// Without keeps the rows in which a column has none of the values.
func (r Rows) Without(name string, values ...string) Rows { return r.match(name, values, false) }

func (r Rows) match(name string, values []string, want bool) Rows {
	c := r.table.column(name)
	if c == nil || len(values) == 0 {
		if slices.Contains(values, "") == want {
			return r
		}
		return Rows{table: r.table}
	}
	listed := make([]bool, len(c.values))
	for _, v := range values {
		if code, ok := c.find(v); ok {
			listed[code] = true
		}
	}
	return r.Filter(func(i int) bool { return listed[c.codes[r.rows[i]]] == want })
}

// Levels returns a column's distinct values in byte order.
func (r Rows) Levels(name string) []string {
	levels := []string{}
	if c := r.table.column(name); c != nil && len(c.values) <= denseFactor*r.Len() {
		seen := make([]bool, len(c.values))
		for _, row := range r.rows {
			if code := c.codes[row]; !seen[code] {
				seen[code], levels = true, append(levels, c.values[code])
			}
		}
	} else {
		levels = r.Text(name)
	}
	slices.Sort(levels)
	return slices.Compact(levels)
}

// denseFactor is how many possible values per row are worth an array, where more would take a map.
const denseFactor = 16

// Means returns the mean score for each combination of values in the named columns, in byte order.
func (r Rows) Means(names ...string) []float64 {
	ids, keys := r.Index(names...)
	sums, counts := make([]float64, len(keys)), make([]float64, len(keys))
	for i, id := range ids {
		sums[id] += r.Score(i)
		counts[id]++
	}
	for i := range sums {
		sums[i] /= counts[i]
	}
	return sums
}

// Index numbers the combinations of values that occur in the named columns. It returns each
// selected row's number, and the combinations in byte order.
func (r Rows) Index(names ...string) (ids []int32, keys [][]string) {
	ids = make([]int32, r.Len())
	if r.Len() == 0 {
		return ids, nil
	}
	keys = [][]string{{}}
	for _, name := range names {
		keys = r.refine(r.table.column(name), ids, keys)
	}
	order := make([]int32, len(keys))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return slices.Compare(keys[a], keys[b]) })
	rank, sorted := make([]int32, len(keys)), make([][]string, len(keys))
	for i, id := range order {
		rank[id], sorted[i] = int32(i), keys[id]
	}
	for i, id := range ids {
		ids[i] = rank[id]
	}
	return ids, sorted
}

// refine splits the groups in ids by one more column, in place, and returns their new keys.
func (r Rows) refine(c *column, ids []int32, keys [][]string) (finer [][]string) {
	if c == nil {
		for _, key := range keys {
			finer = append(finer, append(slices.Clip(key), ""))
		}
		return finer
	}
	// Both hold a pair's new number plus one.
	var dense []int32
	var sparse map[int]int32
	if pairs := len(keys) * len(c.values); pairs <= denseFactor*r.Len() {
		dense = make([]int32, pairs)
	} else {
		sparse = map[int]int32{}
	}
	for i, row := range r.rows {
		pair, id := int(ids[i])*len(c.values)+int(c.codes[row]), int32(0)
		if dense != nil {
			id = dense[pair]
		} else {
			id = sparse[pair]
		}
		if id == 0 {
			finer = append(finer, append(slices.Clip(keys[ids[i]]), c.values[c.codes[row]]))
			if id = int32(len(finer)); dense != nil {
				dense[pair] = id
			} else {
				sparse[pair] = id
			}
		}
		ids[i] = id - 1
	}
	return finer
}

// Group is the rows that share one combination of values.
type Group struct {
	Key []string
	Rows
}

// Label joins the group's values with colons.
func (g Group) Label() string { return strings.Join(g.Key, ":") }

// GroupBy splits the rows by the named columns, in byte order. No columns give one group.
func (r Rows) GroupBy(names ...string) []Group {
	ids, keys := r.Index(names...)
	groups, sizes, space := make([]Group, len(keys)), make([]int, len(keys)), make([]int32, r.Len())
	for _, id := range ids {
		sizes[id]++
	}
	for i, key := range keys {
		groups[i], space = Group{key, Rows{r.table, space[:0:sizes[i]]}}, space[sizes[i]:]
	}
	for i, id := range ids {
		groups[id].rows = append(groups[id].rows, r.rows[i])
	}
	return groups
}

// Determines reports whether rows that agree in the column from always agree in the column to.
func (r Rows) Determines(from, to string) bool {
	a, b := r.table.column(from), r.table.column(to)
	if a == nil || b == nil {
		return len(r.Levels(to)) <= 1
	}
	seen := make([]int32, len(a.values)) // b's code plus one
	for _, row := range r.rows {
		if at := &seen[a.codes[row]]; *at == 0 {
			*at = b.codes[row] + 1
		} else if *at != b.codes[row]+1 {
			return false
		}
	}
	return true
}
