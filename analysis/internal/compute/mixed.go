package compute

import (
	"cmp"
	"fmt"
	"math"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// MixedModel is the result of a mixed_model request.
type MixedModel struct {
	Status   string `json:"status"`
	N        int    `json:"n"`
	Subjects int    `json:"n_subjects"`
	Items    int    `json:"n_items"`
	stats.MixedResult
	Rows     []MixedRow `json:"rows"`
	Messages []string   `json:"r_messages"`
}

// MixedRow is the estimated mean of one combination of the factors.
type MixedRow struct {
	Grouped
	stats.MixedMean
}

// MixedSize returns the order of the matrix that a fit factorises some hundreds of times.
func MixedSize(rows table.Rows, factors []string, item string) int {
	_, cells := rows.Index(factors...)
	return len(cells) + min(len(rows.Levels("subject")), len(rows.Levels(item)))
}

func mixedModel(rows table.Rows, q Request) (any, error) {
	const largest = 1000
	item := cmp.Or(q.Item, "trial")
	if err := CheckFactors(rows, Request{Within: append([]string{"subject", item}, q.Factors...)}); err != nil {
		return nil, Mismatch{"the mixed model names a column twice, among its factors, subject and " + item, "list each fixed factor once, and neither subject nor the item"}
	}
	if size := MixedSize(rows, q.Factors, item); size > largest {
		return nil, Mismatch{fmt.Sprintf("the mixed model has %d cells and random levels to solve for, and the limit is %d", size, largest), "use fewer factors, or fit it with lme4"}
	}
	cellOf, cells := rows.Index(q.Factors...)
	subjectOf, subjects := rows.Index("subject")
	itemOf, items := rows.Index(item)
	nan := math.NaN()
	m := MixedModel{Status: "failed", N: rows.Len(), Subjects: len(subjects), Items: len(items), MixedResult: stats.MixedResult{REMLCriterion: nan, SDSubject: nan, SDItem: nan, SDResidual: nan}}
	var factors []stats.Factor
	grid := 1.0
	for _, name := range q.Factors {
		factors = append(factors, stats.Factor{Name: name, Levels: len(rows.Levels(name))})
		grid *= float64(len(rows.Levels(name)))
	}
	if grid != float64(len(cells)) {
		m.Messages = []string{"The mixed model cannot be fitted: a combination of the factors has no ratings."}
		return m, nil
	}
	ratings := make([]stats.MixedRating, rows.Len())
	for i := range ratings {
		ratings[i] = stats.MixedRating{Cell: int(cellOf[i]), Subject: int(subjectOf[i]), Item: int(itemOf[i]), Score: rows.Score(i)}
	}
	if fit, err := stats.MixedModel(factors, ratings); err != nil {
		m.Messages = []string{fmt.Sprintf("The mixed model cannot be fitted: %v.", err)}
	} else {
		m.accept(fit, rows, q.Factors)
	}
	return m, nil
}

func (m *MixedModel) accept(fit stats.MixedResult, rows table.Rows, factors []string) {
	m.Status, m.MixedResult = "ok", fit
	m.Rows = perGroup(rows, factors, func(g Grouped, _ table.Rows) MixedRow { return MixedRow{Grouped: g} }).Rows
	for i := range m.Rows {
		m.Rows[i].MixedMean = fit.Means[i]
	}
	if fit.SDSubject == 0 || fit.SDItem == 0 {
		m.Messages = []string{"The fit is singular: one of the random intercepts has an estimated variance of zero."}
	}
}
