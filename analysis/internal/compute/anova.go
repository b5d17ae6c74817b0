package compute

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// ANOVA is the result of an rm_anova request.
type ANOVA struct {
	Status            string   `json:"status"`
	Subjects          int      `json:"n_subjects"`
	Dropped           []string `json:"dropped_subjects"`
	MaxRatingsPerCell int      `json:"max_ratings_per_cell"`
	Effects           []Effect `json:"effects"`
	Messages          []string `json:"r_messages"`
	MostLevels        int      `json:"-"` // of any within-subject factor
}

// Effect is a row of an ANOVA.
type Effect struct {
	stats.Effect
	NoErrorVariance bool `json:"no_error_variance,omitzero"`
}

func oneWayANOVA(rows table.Rows, q Request) (any, error) {
	var groups [][]float64
	for _, group := range rows.GroupBy(q.Factors...) {
		groups = append(groups, group.Scores())
	}
	return stats.OneWayANOVA(groups), nil
}

// Complete keeps the subjects who have a rating in every combination of the factors' levels.
func Complete(rows table.Rows, factors []string) (complete []table.Group, dropped []table.Group) {
	cells := 1.0 // a product that may be far too large for an int
	for _, factor := range factors {
		cells *= float64(len(rows.Levels(factor)))
	}
	cellOf, keys := rows.Index(factors...)
	subjectOf, _ := rows.Index("subject")
	filled, _ := countCells(subjectOf, cellOf, len(keys))
	for i, subject := range rows.GroupBy("subject") {
		if float64(filled[i]) == cells {
			complete = append(complete, subject)
		} else {
			dropped = append(dropped, subject)
		}
	}
	return complete, dropped
}

func repeatedANOVA(rows table.Rows, q Request) (any, error) {
	if err := CheckFactors(rows, q); err != nil {
		return nil, err
	}
	complete, dropped := Complete(rows, q.Within)
	a := ANOVA{Status: "ok", Subjects: len(complete), MaxRatingsPerCell: mostPerCell(rows, q.Within)}
	for _, subject := range dropped {
		a.Dropped = append(a.Dropped, subject.Key[0])
	}
	if len(dropped) > 0 {
		a.Messages = append(a.Messages, explainDropped(rows, dropped, q.Within))
	}
	if len(complete) < 2 {
		a.Status = "too_few_complete_subjects"
		a.Messages = append(a.Messages, fmt.Sprintf("The ANOVA needs at least two listeners with a rating in every cell, and has %d.", len(complete)))
		return a, nil
	}
	kept := rows.Without("subject", a.Dropped...)
	design, subjects := layOut(kept, complete, q)
	for _, factor := range design.Within {
		a.MostLevels = max(a.MostLevels, factor.Levels)
	}
	effects, err := stats.RepeatedMeasuresANOVA(design, subjects)
	if err != nil {
		a.Status = "failed"
		a.Messages = append(a.Messages, fmt.Sprintf("The ANOVA cannot be computed: %v.", err))
		return a, nil
	}
	for _, e := range effects {
		a.Effects = append(a.Effects, Effect{e, e.SSError == 0})
	}
	a.explain(kept, q)
	return a, nil
}

// CheckFactors returns a Mismatch if the within and between factors cannot be those of an ANOVA.
func CheckFactors(rows table.Rows, q Request) error {
	all := slices.Concat(q.Within, q.Between)
	if len(all) == 0 {
		return Mismatch{"the ANOVA has no factors", "list them under within or between"}
	}
	for i, factor := range all {
		if slices.ContainsFunc(all[:i], func(other string) bool { return table.Fold(other) == table.Fold(factor) }) {
			return Mismatch{fmt.Sprintf("the factor %s is listed twice", factor), "list it once, under within or between"}
		}
	}
	for _, factor := range q.Between {
		if !rows.Determines("subject", factor) {
			return Mismatch{fmt.Sprintf("%s varies within a subject, so it is not a between-subject factor", factor), "list it under within"}
		}
	}
	return nil
}

// countCells returns how many cells each subject has rated, and the most ratings of one subject in one cell.
func countCells(subjectOf, cellOf []int32, cells int) (filled []int, most int) {
	var rated [][]int32
	for i, subject := range subjectOf {
		for int(subject) >= len(rated) {
			rated = append(rated, nil)
		}
		rated[subject] = append(rated[subject], cellOf[i])
	}
	filled, counts := make([]int, len(rated)), make([]int, cells)
	for subject, own := range rated {
		for _, cell := range own {
			if counts[cell]++; counts[cell] == 1 {
				filled[subject]++
			}
			most = max(most, counts[cell])
		}
		for _, cell := range own {
			counts[cell] = 0
		}
	}
	return filled, most
}

func mostPerCell(rows table.Rows, within []string) int {
	cellOf, keys := rows.Index(within...)
	subjectOf, _ := rows.Index("subject")
	_, most := countCells(subjectOf, cellOf, len(keys))
	return most
}

// layOut arranges complete subjects' cell means. Byte order puts the last factor fastest, as stats expects.
func layOut(kept table.Rows, complete []table.Group, q Request) (design stats.Design, subjects []stats.Subject) {
	for _, name := range q.Within {
		design.Within = append(design.Within, stats.Factor{Name: name, Levels: len(kept.Levels(name))})
	}
	subjects = make([]stats.Subject, len(complete))
	for _, name := range q.Between {
		levels := kept.Levels(name)
		design.Between = append(design.Between, stats.Factor{Name: name, Levels: len(levels)})
		for i, subject := range complete {
			level, _ := slices.BinarySearch(levels, subject.Levels(name)[0])
			subjects[i].Group = subjects[i].Group*len(levels) + level
		}
	}
	means := cellMeans(kept, q.Within)
	for i := range complete {
		cells := len(means) / len(complete)
		subjects[i].Scores = means[i*cells : (i+1)*cells]
	}
	return design, subjects
}

// cellMeans returns the means of subjects who all have every cell: subject by subject, and cell by cell.
func cellMeans(complete table.Rows, within []string) []float64 {
	subjectOf, subjects := complete.Index("subject")
	cellOf, cells := complete.Index(within...)
	sums, counts := make([]float64, len(subjects)*len(cells)), make([]float64, len(subjects)*len(cells))
	for i, subject := range subjectOf {
		at := int(subject)*len(cells) + int(cellOf[i])
		sums[at] += complete.Score(i)
		counts[at]++
	}
	return floats.DivTo(sums, sums, counts)
}

func explainDropped(rows table.Rows, dropped []table.Group, within []string) string {
	_, cells := rows.Index(within...)
	var reasons []string
	for _, subject := range dropped {
		_, have := subject.Index(within...)
		reason := subject.Key[0]
		if lacking := len(cells) - len(have); lacking > 2 {
			reason += fmt.Sprintf(" (lacks %d of %d cells)", lacking, len(cells))
		} else if lacking > 0 {
			reason += " (lacks " + prose.List(missingCells(cells, have)) + ")"
		}
		reasons = append(reasons, reason)
	}
	return fmt.Sprintf("Dropped from this ANOVA for a missing rating in some cell of %s: %s.", strings.Join(within, " × "), prose.List(reasons))
}

func missingCells(all, have [][]string) (missing []string) {
	for _, cell := range all {
		if _, found := slices.BinarySearchFunc(have, cell, slices.Compare); !found {
			missing = append(missing, strings.Join(cell, " · "))
		}
	}
	return missing
}

// Constant returns the conditions that have several ratings, all the same.
func Constant(rows table.Rows) (conditions []string) {
	for _, condition := range rows.GroupBy("condition") {
		if x := condition.Scores(); len(x) > 1 && slices.Min(x) == slices.Max(x) {
			conditions = append(conditions, condition.Key[0])
		}
	}
	return conditions
}

// explain adds what a reader must know to interpret the effects.
func (a *ANOVA) explain(kept table.Rows, q Request) {
	say := func(format string, args ...any) { a.Messages = append(a.Messages, fmt.Sprintf(format, args...)) }
	if a.MaxRatingsPerCell > 1 {
		say("Repeats were averaged: each listener has up to %d ratings in a cell, from repeated trials or different materials. The sample size is the number of listeners, not of ratings.", a.MaxRatingsPerCell)
	}
	if constant := Constant(kept); constant != nil {
		say("The ratings of %s do not vary. A constant condition breaks the ANOVA's assumptions; consider leaving it out, as is usual for the hidden reference.", prose.List(constant))
	}
	_, groups := kept.Index(q.Between...)
	var undefined, tooFew, degenerate, unneeded []string
	for _, e := range a.Effects {
		name := strings.ReplaceAll(e.Name, ":", " × ")
		switch listeners := a.Subjects - len(groups); {
		case e.NoErrorVariance:
			undefined = append(undefined, name)
		case e.SphericityState == stats.SphericitySingular && e.DFError/listeners > listeners:
			tooFew = append(tooFew, name)
		case e.SphericityState == stats.SphericitySingular:
			degenerate = append(degenerate, name)
		case e.SphericityState == stats.SphericityNotNeeded:
			unneeded = append(unneeded, name)
		}
	}
	const byTrace = "The corrected p uses the Greenhouse–Geisser epsilon from its trace formula, which tends to be conservative here."
	if undefined != nil {
		say("F is not defined for %s: all listeners show exactly the same pattern, so there is no error variance.", prose.List(undefined))
	}
	if tooFew != nil {
		say("There are too few listeners to test sphericity for %s. %s", prose.List(tooFew), byTrace)
	}
	if degenerate != nil {
		say("Sphericity cannot be tested for %s, because some differences between levels do not vary. %s", prose.List(degenerate), byTrace)
	}
	if unneeded != nil {
		say("No sphericity correction is needed for %s: only effects with more than two within-subject levels need one.", prose.List(unneeded))
	}
}
