package compute

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// subjectMeans holds each subject's mean per level, or NaN. Subjects and levels are in byte order.
type subjectMeans struct {
	subjects, levels []string
	means            [][]float64 // by subject, then level
}

func newSubjectMeans(rows table.Rows, factors []string) (m subjectMeans) {
	subjectOf, subjects := rows.Index("subject")
	levelOf, keys := rows.Index(factors...)
	place := make([]int, len(keys)) // labels sort with their colons, unlike keys
	for _, key := range keys {
		m.levels = append(m.levels, strings.Join(key, ":"))
	}
	order := make([]int, len(keys))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return strings.Compare(m.levels[a], m.levels[b]) })
	for i, level := range order {
		place[level] = i
	}
	slices.Sort(m.levels)
	sums, counts := make([]float64, len(subjects)*len(keys)), make([]float64, len(subjects)*len(keys))
	for i, subject := range subjectOf {
		cell := int(subject)*len(keys) + place[levelOf[i]]
		sums[cell] += rows.Score(i)
		counts[cell]++
	}
	floats.Div(sums, counts)
	for i, subject := range subjects {
		m.subjects, m.means = append(m.subjects, subject[0]), append(m.means, sums[i*len(keys):(i+1)*len(keys)])
	}
	return m
}

// Pair names two levels, and counts the subjects who have both.
type Pair struct {
	A string `json:"a"`
	B string `json:"b"`
	N int    `json:"n"`
}

// eachPair calls visit with the differences a - b for every pair of levels.
func (m subjectMeans) eachPair(visit func(Pair, []float64)) {
	var differences []float64
	for a := range m.levels {
		for b := a + 1; b < len(m.levels); b++ {
			differences = differences[:0]
			for _, row := range m.means {
				if d := row[a] - row[b]; !math.IsNaN(d) {
					differences = append(differences, d)
				}
			}
			visit(Pair{m.levels[a], m.levels[b], len(differences)}, differences)
		}
	}
}

// complete returns the means of the subjects who have every level, and the names of the others.
func (m subjectMeans) complete() (means [][]float64, dropped []string) {
	for i, row := range m.means {
		if floats.HasNaN(row) {
			dropped = append(dropped, m.subjects[i])
		} else {
			means = append(means, row)
		}
	}
	return means, dropped
}

// adjusted fills in each row's adjusted p-value; fields points out where a row keeps the two.
func adjusted[Row any](adjust func([]float64) []float64, rows []Row, fields func(*Row) (p float64, adjusted *float64)) Listing[Row] {
	p := make([]float64, len(rows))
	for i := range rows {
		p[i], _ = fields(&rows[i])
	}
	for i, v := range adjust(p) {
		_, adjusted := fields(&rows[i])
		*adjusted = v
	}
	return Listing[Row]{rows}
}

// TTest is a t-test within a family of tests.
type TTest struct {
	Status string `json:"status"`
	stats.TTestResult
	PHolm float64 `json:"p_holm"`
}

func newTTest(differences []float64) TTest {
	t := TTest{Status: "ok", TTestResult: stats.TTest(differences)}
	if math.IsNaN(t.P) {
		t.Status = "constant_differences"
	}
	return t
}

// PairedTRow is a row of a paired_t result.
type PairedTRow struct {
	Pair
	TTest
}

func pairedT(rows table.Rows, q Request) (any, error) {
	var out []PairedTRow
	newSubjectMeans(rows, q.Factors).eachPair(func(p Pair, d []float64) { out = append(out, PairedTRow{p, newTTest(d)}) })
	return adjusted(stats.Holm, out, func(r *PairedTRow) (float64, *float64) { return r.P, &r.PHolm }), nil
}

// OneSampleTRow is a row of a one_sample_t result: the subjects' means against zero.
type OneSampleTRow struct {
	Grouped
	N int `json:"n"`
	TTest
}

func oneSampleT(rows table.Rows, q Request) (any, error) {
	out := perGroup(rows, q.By, func(g Grouped, rows table.Rows) OneSampleTRow {
		x := values(rows, "subject")
		return OneSampleTRow{g, len(x), newTTest(x)}
	})
	return adjusted(stats.Holm, out.Rows, func(r *OneSampleTRow) (float64, *float64) { return r.P, &r.PHolm }), nil
}

// WilcoxonRow is a row of a wilcoxon result.
type WilcoxonRow struct {
	Pair
	stats.WilcoxonResult
	PHolm float64 `json:"p_holm"`
}

func wilcoxon(rows table.Rows, q Request) (any, error) {
	var out []WilcoxonRow
	newSubjectMeans(rows, q.Factors).eachPair(func(p Pair, d []float64) {
		out = append(out, WilcoxonRow{Pair: p, WilcoxonResult: stats.Wilcoxon(d)})
	})
	return adjusted(stats.Holm, out, func(r *WilcoxonRow) (float64, *float64) { return r.P, &r.PHolm }), nil
}

// Friedman is the result of a friedman request.
type Friedman struct {
	stats.FriedmanResult
	Dropped []string `json:"-"` // subjects who lack a level
}

func friedman(rows table.Rows, q Request) (any, error) {
	complete, dropped := newSubjectMeans(rows, q.Factors).complete()
	result, err := stats.Friedman(complete)
	return Friedman{result, dropped}, err
}
