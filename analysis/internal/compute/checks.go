package compute

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// Outliers is the result of an outliers request.
type Outliers struct {
	N    int          `json:"n"` // ratings examined
	Rows []OutlierRow `json:"rows"`
}

// OutlierRow is a rating more than 1.5 interquartile ranges outside its group's hinges.
type OutlierRow struct {
	Grouped
	Subject    string  `json:"subject"`
	Score      float64 `json:"score"`
	LowerHinge float64 `json:"lower_hinge"`
	UpperHinge float64 `json:"upper_hinge"`
}

// Outlying reports whether v lies more than 1.5 interquartile ranges outside the hinges.
// One that is exactly on the fence does not, however its decimals round.
func Outlying(v, lower, upper float64) bool { return max(lower-v, v-upper) > 1.5*(upper-lower)+1e-9 }

func outliers(rows table.Rows, q Request) (any, error) {
	groups := perGroup(rows, q.By, func(g Grouped, rows table.Rows) (found []OutlierRow) {
		lower, upper := stats.Hinges(rows.Scores())
		far := rows.Filter(func(i int) bool { return Outlying(rows.Score(i), lower, upper) })
		for i, subject := range far.Text("subject") {
			found = append(found, OutlierRow{g, subject, far.Score(i), lower, upper})
		}
		slices.SortFunc(found, func(a, b OutlierRow) int {
			return cmp.Or(cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Score, b.Score))
		})
		return found
	})
	return Outliers{rows.Len(), slices.Concat(groups.Rows...)}, nil
}

// ShapeRow is a row of a multimodality result.
type ShapeRow struct {
	Grouped
	N int `json:"n"`
	stats.Shape
}

func multimodality(rows table.Rows, q Request) (any, error) {
	return perGroup(rows, q.By, func(g Grouped, rows table.Rows) ShapeRow {
		x := values(rows, q.Unit)
		return ShapeRow{g, len(x), stats.MeasureShape(x)}
	}), nil
}

// Residuals is the result of a residuals request.
type Residuals struct {
	N        int       `json:"n"`
	Skewness float64   `json:"skewness"`
	Kurtosis float64   `json:"kurtosis"`
	W        float64   `json:"w"`
	P        float64   `json:"p"`
	Values   []float64 `json:"-"`
}

// residuals takes the subject's mean and the cell's mean in their group out of each complete subject's cell means.
func residuals(rows table.Rows, q Request) (any, error) {
	if err := CheckFactors(rows, q); err != nil {
		return nil, err
	}
	_, incomplete := Complete(rows, q.Within)
	var r Residuals
	for _, group := range rows.Without("subject", Subjects(incomplete)...).GroupBy(q.Between...) {
		means := cellMeans(group.Rows, q.Within)
		values, err := stats.Residuals(slices.Collect(slices.Chunk(means, len(means)/len(group.Levels("subject")))))
		if err != nil {
			return nil, err
		}
		r.Values = append(r.Values, values...)
	}
	shape := stats.MeasureShape(r.Values)
	r.N, r.Skewness, r.Kurtosis = len(r.Values), shape.Skewness, shape.Kurtosis
	r.W, r.P = stats.ShapiroWilk(r.Values)
	return r, nil
}

// Subjects returns the names of groups by subject.
func Subjects(groups []table.Group) (names []string) {
	for _, subject := range groups {
		names = append(names, subject.Key[0])
	}
	return names
}

// Reliability is the result of an icc request.
type Reliability struct {
	Subjects int `json:"n_subjects"`
	Targets  int `json:"n_targets"`
	stats.ICCResult
}

func reliability(rows table.Rows, q Request) (any, error) {
	m := newSubjectMeans(rows, q.Factors)
	complete, _ := m.complete()
	result, err := stats.ICC(complete)
	return Reliability{len(complete), len(m.levels), result}, err
}

// CorrelationRow is a row of a correlations result. R pools all pairs of values, and so has no
// valid test. The test is of the subjects' own correlations, which are independent of each other.
type CorrelationRow struct {
	Pair
	R         float64 `json:"r"`
	Subjects  int     `json:"n_subjects"`
	MeanR     float64 `json:"mean_r"`
	CILow     float64 `json:"ci_low"`
	CIHigh    float64 `json:"ci_high"`
	T         float64 `json:"t"`
	P         float64 `json:"p"`
	PHochberg float64 `json:"p_hochberg"`
}

// correlations pairs each two levels of the factors, such as attributes, within subject and the match columns.
func correlations(rows table.Rows, q Request) (any, error) {
	levelOf, levels := rows.Index(q.Factors...)
	subjectOf, _ := rows.Index("subject")
	matchOf, _ := rows.Index(q.Match...)
	points := map[[2]int32]int{}
	var owners []int32
	sums, counts := make([][]float64, len(levels)), make([][]float64, len(levels))
	for i, level := range levelOf {
		key := [2]int32{subjectOf[i], matchOf[i]}
		at, known := points[key]
		if !known {
			at, points[key], owners = len(owners), len(owners), append(owners, subjectOf[i])
			for l := range levels {
				sums[l], counts[l] = append(sums[l], 0), append(counts[l], 0)
			}
		}
		sums[level][at] += rows.Score(i)
		counts[level][at]++
	}
	var out []CorrelationRow
	for a := range levels {
		for b := a + 1; b < len(levels); b++ {
			x, y := make([][]float64, slices.Max(owners)+1), make([][]float64, slices.Max(owners)+1)
			for at, subject := range owners {
				if counts[a][at] > 0 && counts[b][at] > 0 {
					x[subject], y[subject] = append(x[subject], sums[a][at]/counts[a][at]), append(y[subject], sums[b][at]/counts[b][at])
				}
			}
			out = append(out, correlate(table.Group{Key: levels[a]}.Label(), table.Group{Key: levels[b]}.Label(), x, y))
		}
	}
	return adjusted(stats.Hochberg, out, func(r *CorrelationRow) (float64, *float64) { return r.P, &r.PHochberg }), nil
}

func correlate(a, b string, x, y [][]float64) CorrelationRow {
	var own []float64
	for subject := range x {
		if c, err := stats.Pearson(x[subject], y[subject]); err == nil && !math.IsNaN(c.R) {
			own = append(own, c.R)
		}
	}
	pooled, _ := stats.Pearson(slices.Concat(x...), slices.Concat(y...)) // x and y grew in pairs
	t := stats.TTest(own)
	return CorrelationRow{Pair{a, b, pooled.N}, pooled.R, len(own), stat.Mean(own, nil), max(t.CILow, -1), min(t.CIHigh, 1), t.T, t.P, 0}
}
