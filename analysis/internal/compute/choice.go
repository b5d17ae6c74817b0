package compute

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// ScoresAmong returns a Mismatch if some score is not one of those allowed.
func ScoresAmong(rows table.Rows, allowed ...float64) error {
	for i := range rows.Len() {
		if !slices.Contains(allowed, rows.Score(i)) {
			return Mismatch{fmt.Sprintf("subject %s has the score %g in trial %s, but this analysis takes only the scores %v",
				rows.Text("subject")[i], rows.Score(i), rows.Text("trial")[i], allowed), "select the right rows with where, or correct the table"}
		}
	}
	return nil
}

// BinomialRow is a row of a binomial result.
type BinomialRow struct {
	Grouped
	stats.BinomialResult
}

func testAgainstChance(g Grouped, rows table.Rows, chance float64) BinomialRow {
	return BinomialRow{g, stats.Binomial(int(floats.Sum(rows.Scores())), rows.Len(), chance)}
}

func binomial(rows table.Rows, q Request) (any, error) {
	if err := ScoresAmong(rows, 0, 1); err != nil {
		return nil, err
	}
	return perGroup(rows, q.By, func(g Grouped, rows table.Rows) BinomialRow { return testAgainstChance(g, rows, q.Chance) }), nil
}

// Tasks maps the values of a request's task to their decision models.
var Tasks = map[string]stats.Task{"abx": stats.ABX, "triangle": stats.Triangle, "which_reference": stats.DuoTrio}

// DiscriminationRow is a row of a discrimination result.
type DiscriminationRow struct {
	BinomialRow
	PHolm      float64 `json:"p_holm"`
	DPrime     float64 `json:"d_prime"`
	DPrimeLow  float64 `json:"d_prime_low"`
	DPrimeHigh float64 `json:"d_prime_high"`
}

func discrimination(rows table.Rows, q Request) (any, error) {
	if err := ScoresAmong(rows, 0, 1); err != nil {
		return nil, err
	}
	task := Tasks[q.Task]
	known := map[[2]int]DiscriminationRow{} // many subjects share a count, and d′ takes a search
	out := perGroup(rows, q.By, func(g Grouped, rows table.Rows) DiscriminationRow {
		count := [2]int{int(floats.Sum(rows.Scores())), rows.Len()}
		row, found := known[count]
		if !found {
			b := testAgainstChance(g, rows, task.Chance())
			row = DiscriminationRow{BinomialRow: b, DPrime: task.DPrime(b.Proportion), DPrimeLow: task.DPrime(b.CILow), DPrimeHigh: task.DPrime(b.CIHigh)}
			known[count] = row
		}
		row.Grouped = g
		return row
	})
	return adjusted(stats.Holm, out.Rows, func(r *DiscriminationRow) (float64, *float64) { return r.PGreater, &r.PHolm }), nil
}

// ConfusionRow is a row of a source_confusion result.
type ConfusionRow struct {
	Grouped
	N                int     `json:"n"`
	ChoseReal        int     `json:"chose_real"`
	ChoseVirtual     int     `json:"chose_virtual"`
	ChoseBoth        int     `json:"chose_both"`
	VirtualPercent   float64 `json:"virtual_percent"`
	BothPercent      float64 `json:"both_percent"`
	ConfusionPercent float64 `json:"confusion_percent"`
}

func sourceConfusion(rows table.Rows, q Request) (any, error) {
	rows = rows.Without("virtual", "none")
	for _, g := range rows.GroupBy("virtual", "answer") {
		score := 0.0
		if g.Key[1] == "both" || g.Key[1] == g.Key[0] {
			score = 1
		}
		if g.Key[1] == "" || ScoresAmong(g.Rows, score) != nil {
			return nil, Mismatch{fmt.Sprintf("rows with virtual %q and answer %q are not choices scored %g", g.Key[0], g.Key[1], score),
				"select the choice rows with where, and score them 1 if the answer is the virtual sound or both, else 0"}
		}
	}
	return perGroup(rows, q.By, func(g Grouped, rows table.Rows) ConfusionRow {
		n, confused, both := rows.Len(), int(floats.Sum(rows.Scores())), rows.Where("answer", "both").Len()
		percent := func(count int) float64 { return 100 * float64(count) / float64(n) }
		return ConfusionRow{g, n, n - confused, confused - both, both, percent(confused - both), percent(both), percent(confused)}
	}), nil
}
