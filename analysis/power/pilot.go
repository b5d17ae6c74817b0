package power

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"auricle/analysis/internal/compute"
	"auricle/analysis/table"
)

// Pilot is Paired for a difference in the scores' units, with the standard deviation that a pilot
// study shows: the root mean square over all pairs of the conditions, or of those listed.
// The difference itself is not taken from the pilot, which would estimate it far too loosely.
func (g Goal) Pilot(t *table.Table, conditions []string, difference float64) (Estimate, error) {
	rows := t.All().Scored()
	for _, name := range conditions {
		if !t.Holds("condition", name) {
			return Estimate{}, fmt.Errorf("the pilot has no condition %q\n  fix: use some of %q", name, rows.Levels("condition"))
		}
	}
	if len(conditions) > 0 {
		rows = rows.Where("condition", conditions...)
	}
	if _, methods := rows.Index("method"); len(methods) > 1 {
		return Estimate{}, errors.New("the pilot mixes several methods, whose scores do not compare\n  fix: keep the rows of one")
	}
	sd, df, pairs := spread(rows)
	if pairs == 0 {
		return Estimate{}, errors.New("the pilot shows no spread: that takes two listeners who rated the same two conditions differently\n  fix: collect more answers, or give the SD yourself")
	}
	e, err := g.Paired(difference / sd)
	if err != nil {
		return e, err
	}
	e.Notes = append(e.Notes, fmt.Sprintf("In the pilot, a listener's difference between two conditions has an SD of %.3g (root mean square of %d). This holds for as many items as the pilot had, and nobody in it was screened.", sd, pairs))
	high := sd * math.Sqrt(float64(df)/distuv.ChiSquared{K: float64(df)}.Quantile(0.2))
	if cautious, err := g.Paired(difference / high); err == nil {
		e.Notes = append(e.Notes, fmt.Sprintf("A pilot gives that SD only roughly. At its upper 80 %% confidence limit, %.3g, you would need %d listeners.", high, cautious.N))
	}
	return e, nil
}

// spread pools the pairs within each step, version and attribute, and returns the fewest degrees of freedom of any.
func spread(rows table.Rows) (sd float64, df, pairs int) {
	var dfs []int
	for _, part := range rows.GroupBy("version", "step", "attribute") {
		result, _ := compute.Run(part.Rows, compute.Request{Type: "paired_t", Factors: []string{"condition"}})
		for _, pair := range result.(compute.Listing[compute.PairedTRow]).Rows {
			if pair.Status == "ok" {
				sd, dfs = sd+pair.SD*pair.SD, append(dfs, pair.DF)
			}
		}
	}
	if dfs == nil {
		return 0, 0, 0
	}
	return math.Sqrt(sd / float64(len(dfs))), slices.Min(dfs), len(dfs)
}
