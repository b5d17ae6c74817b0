package results

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/results/internal/sheet"
	"auricle/internal/store"
)

// wideSheet has one row for each subject who has ratings, and one column for each score. It reads the
// sessions twice, first for the columns.
func (src source) wideSheet(ctx context.Context) (sheet.Sheet, error) {
	names := slices.Concat([]string{"subject"}, src.subjectFactors(), strings.Fields("version simulated flags finished excluded"))
	var steps []string
	for _, step := range src.methodSteps() {
		steps = union(steps, step.Name)
	}
	columnOf := map[place]int{}
	err := src.each(ctx, func(study *publish.Study, r store.Record) error {
		for at := range wideScores(study, r) {
			columnOf[at] = 0
		}
		return nil
	})
	columns, uses := src.columns("wide", names...), map[string]int{}
	for _, at := range slices.SortedFunc(maps.Keys(columnOf), func(a, b place) int { return slices.Compare(a[:], b[:]) }) {
		c := at.column(len(steps) > 1)
		if uses[c.Name]++; uses[c.Name] > 1 { // the experiment's own names have dots
			c.Name += "_" + strconv.Itoa(uses[c.Name])
		}
		columnOf[at], columns = len(columns), append(columns, c)
	}
	return sheet.Sheet{Name: "wide", Columns: columns, Rows: func(emit sheet.Emit) error {
		return src.each(ctx, func(study *publish.Study, r store.Record) error {
			row, rated := append(cells(names, subjectFacts(study, r)), make([]string, len(columnOf))...), false
			for at, score := range wideScores(study, r) {
				i, known := columnOf[at]
				if !known {
					return fault.New(fault.Conflict, "a trial got its first answer during the export\n  fix: export it again")
				}
				row[i], rated = decimal(score), true
			}
			if !rated {
				return nil
			}
			return emit(row)
		})
	}}, err
}

// place tells one of a subject's scores from all the others, by the placeParts.
type place [6]string

var placeParts = place{"step", "trial", "scale", "condition", "versus", "repetition"}

func (at place) column(withStep bool) sheet.Column {
	var name, about []string
	for i, part := range at {
		if part != "" {
			about = append(about, placeParts[i]+" "+part)
		}
		if part != "" && (i > 0 || withStep) {
			name = append(name, part)
		}
	}
	return sheet.Column{Name: strings.Join(name, "."), Kind: sheet.Number, About: "The score for " + strings.Join(about, ", ") + "."}
}

// wideScores puts the two sounds of a comparison in one order, whichever the subject heard first.
func wideScores(study *publish.Study, r store.Record) iter.Seq2[place, float64] {
	return func(yield func(place, float64) bool) {
		for rating := range ratings(study, r) {
			condition, versus, score, repetition := rating.Condition, "", rating.Score, ""
			if rating.step.Kind == "pairwise" {
				if versus = rating.Columns["versus"]; versus < condition {
					condition, versus, score = versus, condition, 1-score
				}
			}
			if n := rating.step.Step.(trial.Method).Shared().Repetitions; n > 1 {
				repetition = fmt.Sprintf("%0*d", len(strconv.Itoa(n)), rating.page.Repetition)
			}
			if !yield(place{rating.step.Name, itemName(rating.page), rating.Columns["attribute"] + rating.Columns["question"], condition, versus, repetition}, score) {
				return
			}
		}
	}
}

// itemName is a trial's name without the condition that some methods add to it.
func itemName(page trial.Page) string {
	if page.Material != "" && !strings.Contains(page.Item, "/") {
		page.Item = page.Material
	}
	return page.Trial()
}
