package compute

import (
	"cmp"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// ContrastRow is a row of a contrasts result: a paired t-test and a sign test, with Hochberg's correction.
type ContrastRow struct {
	PairedTRow
	PHochberg     float64 `json:"p_hochberg"`
	PSign         float64 `json:"p_sign"`
	PSignHochberg float64 `json:"p_sign_hochberg"`
}

func contrasts(rows table.Rows, q Request) (any, error) {
	var out []ContrastRow
	newSubjectMeans(rows, q.Factors).eachPair(func(p Pair, d []float64) {
		out = append(out, ContrastRow{PairedTRow: PairedTRow{p, newTTest(d)}, PSign: stats.SignTest(d)})
	})
	adjusted(stats.Holm, out, func(r *ContrastRow) (float64, *float64) { return r.P, &r.PHolm })
	adjusted(stats.Hochberg, out, func(r *ContrastRow) (float64, *float64) { return r.P, &r.PHochberg })
	return adjusted(stats.Hochberg, out, func(r *ContrastRow) (float64, *float64) { return r.PSign, &r.PSignHochberg }), nil
}

// TOST is an equivalence test within a family of tests.
type TOST struct {
	stats.TOSTResult
	PHolm float64 `json:"p_holm"`
}

// PairedTOSTRow is a row of a tost result.
type PairedTOSTRow struct {
	Pair
	TOST
}

func pairedTOST(rows table.Rows, q Request) (any, error) {
	var out []PairedTOSTRow
	newSubjectMeans(rows, q.Factors).eachPair(func(p Pair, d []float64) {
		out = append(out, PairedTOSTRow{p, TOST{TOSTResult: stats.TOST(d, q.Bound)}})
	})
	return adjusted(stats.Holm, out, func(r *PairedTOSTRow) (float64, *float64) { return r.P, &r.PHolm }), nil
}

// OneSampleTOSTRow is a row of a one_sample_tost result: the subjects' means against zero.
type OneSampleTOSTRow struct {
	Grouped
	N int `json:"n"`
	TOST
}

func oneSampleTOST(rows table.Rows, q Request) (any, error) {
	out := perGroup(rows, q.By, func(g Grouped, rows table.Rows) OneSampleTOSTRow {
		x := values(rows, "subject")
		return OneSampleTOSTRow{g, len(x), TOST{TOSTResult: stats.TOST(x, q.Bound)}}
	})
	return adjusted(stats.Holm, out.Rows, func(r *OneSampleTOSTRow) (float64, *float64) { return r.P, &r.PHolm }), nil
}

// PermutationRow is a row of a median_permutation result.
type PermutationRow struct {
	A          string  `json:"a"`
	B          string  `json:"b"`
	NA         int     `json:"n_a"`
	NB         int     `json:"n_b"`
	MedianDiff float64 `json:"median_diff"`
	P          float64 `json:"p"`
	PHochberg  float64 `json:"p_hochberg"`
}

// PermutationDraws returns Draws, or its default.
func (q Request) PermutationDraws() int { return cmp.Or(q.Draws, 10_000) }

func medianPermutation(rows table.Rows, q Request) (any, error) {
	groups := rows.GroupBy(q.Factors...)
	samples := make([][]float64, len(groups))
	for i, group := range groups {
		samples[i] = values(group.Rows, q.Unit)
	}
	resampler := stats.Resampler{Draws: q.PermutationDraws(), Seed: uint64(q.Seed)}
	var out []PermutationRow
	for a := range groups {
		for b := a + 1; b < len(groups); b++ {
			difference, p := resampler.MedianTest(samples[a], samples[b])
			out = append(out, PermutationRow{groups[a].Label(), groups[b].Label(), len(samples[a]), len(samples[b]), difference, p, 0})
		}
	}
	return adjusted(stats.Hochberg, out, func(r *PermutationRow) (float64, *float64) { return r.P, &r.PHochberg }), nil
}

// IntervalRow is a row of a bootstrap result.
type IntervalRow struct {
	Grouped
	N int `json:"n"`
	stats.BootstrapResult
}

func bootstrap(rows table.Rows, q Request) (any, error) {
	resampler := stats.Resampler{Draws: q.BootstrapDraws(), Seed: uint64(q.Seed)}
	return perGroup(rows, q.By, func(g Grouped, rows table.Rows) IntervalRow {
		x := values(rows, q.Unit)
		return IntervalRow{g, len(x), resampler.Bootstrap(x, q.ConfidenceLevel())}
	}), nil
}
