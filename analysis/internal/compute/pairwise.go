package compute

import (
	"slices"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// WinMatrix is the result of a win_matrix request. A tie is half a win for each side.
type WinMatrix struct {
	Conditions []string   `json:"conditions"`
	Wins       stats.Wins `json:"wins"` // [i][j]: how often i was preferred to j
	Ties       int        `json:"ties"`
}

// Names returns the conditions at some positions.
func (m WinMatrix) Names(positions []int) (names []string) {
	for _, i := range positions {
		names = append(names, m.Conditions[i])
	}
	return names
}

func checkPairs(rows table.Rows) error {
	if rows.Where("versus", "").Len() > 0 {
		return Mismatch{"some rows have nothing under versus", "select the paired comparisons with where"}
	}
	return ScoresAmong(rows, 0, 0.5, 1)
}

// countWins ignores a sound compared with itself, which says nothing about preference.
func countWins(rows table.Rows) WinMatrix {
	items := slices.Compact(slices.Sorted(slices.Values(append(rows.Levels("condition"), rows.Levels("versus")...))))
	m := WinMatrix{Conditions: items}
	for range items {
		m.Wins = append(m.Wins, make([]float64, len(items)))
	}
	for _, pair := range rows.GroupBy("condition", "versus") {
		i, _ := slices.BinarySearch(items, pair.Key[0])
		j, _ := slices.BinarySearch(items, pair.Key[1])
		if i == j {
			continue
		}
		for _, score := range pair.Scores() {
			m.Wins[i][j] += score
			m.Wins[j][i] += 1 - score
			if score == 0.5 {
				m.Ties++
			}
		}
	}
	return m
}

func winMatrix(rows table.Rows, _ Request) (any, error) { return countWins(rows), checkPairs(rows) }

// PairwiseScale is the result of a pairwise_scale request.
type PairwiseScale struct {
	Status                  string             `json:"status"`
	ZeroAt                  string             `json:"zero_at"`
	PairsCompared           int                `json:"pairs_compared"`
	Totals                  []Total            `json:"totals"`
	BradleyTerry            *Scale             `json:"bradley_terry"`
	Thurstone               *Scale             `json:"thurstone"`
	BradleyTerryBiasReduced *Listing[ScaleRow] `json:"bradley_terry_bias_reduced,omitzero"`
	ThurstoneBiasReduced    *Listing[ScaleRow] `json:"thurstone_bias_reduced,omitzero"`
	Matrix                  WinMatrix          `json:"-"`
}

// Total counts a condition's wins and losses.
type Total struct {
	Condition string  `json:"condition"`
	Wins      float64 `json:"wins"`
	Losses    float64 `json:"losses"`
}

// Scale is a maximum-likelihood scale.
type Scale struct {
	Deviance   float64 `json:"deviance"`
	DFResidual int     `json:"df_residual"`
	Listing[ScaleRow]
}

// ScaleRow is a condition's place on a scale.
type ScaleRow struct {
	Condition string `json:"condition"`
	stats.ScaleValue
}

func pairwiseScale(rows table.Rows, _ Request) (any, error) {
	if err := checkPairs(rows); err != nil {
		return nil, err
	}
	m := countWins(rows)
	p := PairwiseScale{Status: "ok", ZeroAt: m.Conditions[0], Matrix: m}
	for i, name := range m.Conditions {
		total := Total{Condition: name}
		for j := range m.Conditions {
			total.Wins, total.Losses = total.Wins+m.Wins[i][j], total.Losses+m.Wins[j][i]
			if j < i && m.Wins[i][j]+m.Wins[j][i] > 0 {
				p.PairsCompared++
			}
		}
		p.Totals = append(p.Totals, total)
	}
	switch {
	case len(m.Wins.Groups()) > 1:
		p.Status = "disconnected"
	case len(m.Wins.Tiers()) > 1:
		logit, probit := m.fit(stats.BradleyTerry.FitBiasReduced), m.fit(stats.Thurstone.FitBiasReduced)
		if p.Status = "no_finite_estimate"; logit != nil && probit != nil {
			p.BradleyTerryBiasReduced, p.ThurstoneBiasReduced = &logit.Listing, &probit.Listing
		}
	default:
		if p.BradleyTerry, p.Thurstone = m.fit(stats.BradleyTerry.Fit), m.fit(stats.Thurstone.Fit); p.BradleyTerry == nil || p.Thurstone == nil {
			p.Status = "failed"
		}
	}
	return p, nil
}

// fit returns nil if there is no scale.
func (m WinMatrix) fit(model func(stats.Wins) (stats.Scale, error)) *Scale {
	fitted, err := model(m.Wins)
	if err != nil {
		return nil
	}
	scale := &Scale{Deviance: fitted.Deviance, DFResidual: fitted.DFResidual}
	for i, value := range fitted.Values {
		scale.Rows = append(scale.Rows, ScaleRow{m.Conditions[i], value})
	}
	return scale
}

// TriadsRow is a row of a circular_triads result.
type TriadsRow struct {
	Subject  string  `json:"subject"`
	Triads   int     `json:"triads"`
	Circular int     `json:"circular"`
	Share    float64 `json:"share"`
}

// circularTriads forms triads within each subject and each combination of the match columns.
func circularTriads(rows table.Rows, q Request) (any, error) {
	var out Listing[TriadsRow]
	for _, subject := range rows.GroupBy("subject") {
		row := TriadsRow{Subject: subject.Key[0]}
		for _, set := range subject.GroupBy(q.Match...) {
			triads, circular := countWins(set.Rows).Wins.CircularTriads()
			row.Triads, row.Circular = row.Triads+triads, row.Circular+circular
		}
		row.Share = float64(row.Circular) / float64(row.Triads)
		out.Rows = append(out.Rows, row)
	}
	return out, checkPairs(rows)
}
