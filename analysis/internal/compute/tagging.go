package compute

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// Tagging is the result of a tagging_grade request.
type Tagging struct {
	Rows []TaggingRow `json:"rows"`
	Best []BestEffect `json:"best"`
}

// TaggingRow is the grade of one effect on one sample.
type TaggingRow struct {
	Grouped
	N1    int     `json:"n_q1"`
	N2    int     `json:"n_q2"`
	N3    int     `json:"n_q3"`
	N4    int     `json:"n_q4"`
	Q1    float64 `json:"q1"`
	Q2    float64 `json:"q2"`
	Q3    float64 `json:"q3"`
	Q4    float64 `json:"q4"`
	Grade float64 `json:"grade"`
}

// Parts returns the four terms of the grade: Q1 + (Q2 - 1)/4 + (Q3 - 1)/4 + 5 Q4.
func (r TaggingRow) Parts() []float64 {
	return []float64{r.Q1, (r.Q2 - 1) / 4, (r.Q3 - 1) / 4, 5 * r.Q4}
}

// BestEffect names the conditions that share a sample's highest grade.
type BestEffect struct {
	Sample     string   `json:"sample"`
	Grade      float64  `json:"grade"`
	Conditions []string `json:"conditions"`
}

var questions = []string{"q1", "q2", "q3", "q4"}

// tally holds the sum and count of the answers to each question.
type tally struct{ sum, n [4]float64 }

// newTally counts a blank first answer as wrong, and skips other blanks.
func newTally(rows table.Rows) (t tally) {
	for i, question := range rows.Text("question") {
		q, score := slices.Index(questions, question), rows.Score(i)
		if q == 0 && math.IsNaN(score) {
			score = 0
		}
		if q >= 0 && !math.IsNaN(score) {
			t.sum[q] += score
			t.n[q]++
		}
	}
	return t
}

func (t tally) row(g Grouped) TaggingRow {
	r := TaggingRow{g, int(t.n[0]), int(t.n[1]), int(t.n[2]), int(t.n[3]),
		t.sum[0] / t.n[0], t.sum[1] / t.n[1], t.sum[2] / t.n[2], t.sum[3] / t.n[3], 0}
	for _, part := range r.Parts() {
		r.Grade += part
	}
	return r
}

// taggingCells names the columns that a grade is for. A table without samples may have materials.
func taggingCells(rows table.Rows) ([]string, error) {
	if err := ScoresAmong(rows.Where("question", "q1", "q4").Scored(), 0, 1); err != nil {
		return nil, err
	}
	for _, score := range rows.Where("question", "q2", "q3").Scores() {
		if score < 1 || score > 5 {
			return nil, Mismatch{fmt.Sprintf("q2 or q3 has the score %g", score), "score quality and intelligibility from 1 to 5"}
		}
	}
	if rows.Without("sample", "").Len() == 0 {
		return []string{"material", "condition"}, nil
	}
	return []string{"sample", "condition"}, nil
}

func taggingGrade(rows table.Rows, _ Request) (any, error) {
	by, err := taggingCells(rows)
	if err != nil {
		return nil, err
	}
	t := Tagging{Rows: perGroup(rows, by, func(g Grouped, rows table.Rows) TaggingRow { return newTally(rows).row(g) }).Rows}
	for _, sample := range rows.Levels(by[0]) {
		best := BestEffect{Sample: sample, Grade: math.NaN()}
		for _, row := range t.Rows {
			switch {
			case row.Key[0] != sample || math.IsNaN(row.Grade):
			case math.Abs(row.Grade-best.Grade) < 1e-9:
				best.Conditions = append(best.Conditions, row.Key[1])
			case best.Conditions == nil || row.Grade > best.Grade:
				best.Grade, best.Conditions = row.Grade, []string{row.Key[1]}
			}
		}
		t.Best = append(t.Best, best)
	}
	return t, nil
}

// BootstrapRow is a row of a tagging_bootstrap result.
type BootstrapRow struct {
	Grouped
	N      int     `json:"n"` // subjects
	Grade  float64 `json:"grade"`
	CILow  float64 `json:"ci_low"`
	CIHigh float64 `json:"ci_high"`
}

// BootstrapDraws returns Draws, or its default.
func (q Request) BootstrapDraws() int { return cmp.Or(q.Draws, 2000) }

// taggingBootstrap gives percentile intervals from resampling subjects. Draws in which a question
// has no answer are skipped. Each cell restarts the generator, so no cell depends on the others.
func taggingBootstrap(rows table.Rows, q Request) (any, error) {
	by, err := taggingCells(rows)
	if err != nil {
		return nil, err
	}
	tail := (1 - q.ConfidenceLevel()) / 2
	return perGroup(rows, by, func(g Grouped, rows table.Rows) BootstrapRow {
		var subjects []tally
		for _, subject := range rows.GroupBy("subject") {
			subjects = append(subjects, newTally(subject.Rows))
		}
		random := rand.New(rand.NewPCG(uint64(q.Seed), 1))
		var grades []float64
		for draw := 0; draw < q.BootstrapDraws() && len(subjects) > 1; draw++ {
			if grade := resample(subjects, random).row(g).Grade; !math.IsNaN(grade) {
				grades = append(grades, grade)
			}
		}
		limits := stats.Quantiles(grades, tail, 1-tail)
		return BootstrapRow{g, len(subjects), newTally(rows).row(g).Grade, limits[0], limits[1]}
	}), nil
}

func resample(subjects []tally, random *rand.Rand) (total tally) {
	for range subjects {
		drawn := &subjects[random.IntN(len(subjects))]
		for q := range total.sum {
			total.sum[q] += drawn.sum[q]
			total.n[q] += drawn.n[q]
		}
	}
	return total
}
