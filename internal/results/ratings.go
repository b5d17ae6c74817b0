package results

import (
	"context"
	"iter"
	"slices"
	"strconv"
	"strings"

	"auricle/analysis/table"
	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/results/internal/sheet"
	"auricle/internal/store"
)

// Ratings returns the rating table: every counted answer of the selected sessions, finished or
// not. An excluded subject's rows have the reason in their last column.
func (s Service) Ratings(ctx context.Context, sel store.Selection) (*table.Table, error) {
	src, err := s.open(ctx, sel)
	if err != nil {
		return nil, err
	}
	return src.ratingTable(ctx, func(store.Record) {})
}

// ratingTable also shows each session to a caller, who so learns of the very sessions that the table holds.
func (src source) ratingTable(ctx context.Context, see func(store.Record)) (*table.Table, error) {
	columns := src.rigs.columns(src.ratingColumns())
	t := table.New(columns...)
	return t, src.each(ctx, func(study *publish.Study, r store.Record) error {
		see(r)
		for rating := range ratings(study, r) {
			t.Append(r.Subject, rating.page.Trial(), rating.Condition, rating.Score, cells(columns, append(rating.facts, src.rigs.cells(r.Subject, rating.pageIndex))...)...)
		}
		return nil
	})
}

// ratingSheet is the rating table, row by row.
func (src source) ratingSheet(ctx context.Context) (sheet.Sheet, error) {
	names := src.rigs.columns(src.ratingColumns())
	columns := src.columns("ratings", append([]string{"subject", "trial", "condition", "score"}, names...)...)
	for _, method := range src.methods() {
		columns[3].About += " " + method + ": " + scoreMeanings[method] + "."
	}
	return src.sheet(ctx, "ratings", columns, func(study *publish.Study, r store.Record, add func(...string)) {
		for rating := range ratings(study, r) {
			add(append([]string{r.Subject, rating.page.Trial(), rating.Condition, decimal(rating.Score)}, cells(names, append(rating.facts, src.rigs.cells(r.Subject, rating.pageIndex))...)...)...)
		}
	}), nil
}

// ratingColumns are those after the fixed four: factors first, then details.
func (all studies) ratingColumns() []string {
	columns := []string{"attribute", "material"}
	for _, study := range all {
		columns = union(columns, study.Factors()...)
	}
	columns = union(columns, all.subjectFactors()...)
	for _, study := range all {
		for _, step := range study.Steps() {
			if method, ok := step.Step.(trial.Method); ok {
				columns = union(columns, method.Shared().Columns...)
			}
		}
	}
	return append(columns, "method", "step", "role", "slot", "position", "repetition", "plays", "duration_ms", "comment",
		"version", "simulated", "flags", "finished", "excluded")
}

// rating is one row of the rating table.
type rating struct {
	trial.Row
	page trial.Page
	step experiments.Step
	// facts holds the columns after the fixed four, as cells takes them.
	facts []map[string]string
	// pageIndex is the page's place in the plan.
	pageIndex int
}

func (r rating) fact(column string) string { return cells([]string{column}, r.facts...)[0] }

// ratings gives the rows of one session, in the order of its answers.
func ratings(study *publish.Study, r store.Record) iter.Seq[rating] {
	return func(yield func(rating) bool) {
		subject, position := subjectFacts(study, r), 0
		for _, a := range r.Answers {
			page := r.Plan[a.Page]
			if page.Kind != trial.Counted {
				continue
			}
			position++
			step := study.Step(page)
			shared := map[string]string{
				"attribute": page.Section, "material": page.Material, "method": step.Kind, "step": step.Name, "role": "test",
				"position": strconv.Itoa(position), "repetition": strconv.Itoa(page.Repetition),
				"duration_ms": strconv.Itoa(a.Answer.DurationMS), "comment": a.Answer.Values[trial.CommentID],
			}
			for _, row := range step.Step.(trial.Method).Rows(page, a.Answer) {
				sound := map[string]string{"slot": row.Slot, "plays": strconv.Itoa(plays(a.Answer, row.Slot))}
				if !yield(rating{row, page, step, []map[string]string{row.Columns, sound, shared, study.Levels(row.Condition), subject}, a.Page}) {
					return
				}
			}
		}
	}
}

// noReasons are what a report reads as "not excluded".
var noReasons = strings.Fields("na n/a nan null false 0 no falsch faux falso")

// subjectFacts holds the columns that are the same in all of a subject's rows.
func subjectFacts(study *publish.Study, r store.Record) map[string]string {
	subject := responses(study, r)
	subject["subject"], subject["group"], subject["flags"] = r.Subject, r.Group, strings.Join(r.Flags, ";")
	subject["version"], subject["simulated"] = strconv.Itoa(r.Version), strconv.FormatBool(r.Simulated)
	subject["finished"], subject["excluded"] = strconv.FormatBool(r.Status == trial.Finished), r.Excluded
	if slices.Contains(noReasons, strings.ToLower(r.Excluded)) {
		subject["excluded"] = "reason: " + r.Excluded
	}
	return subject
}

// plays counts one slot's plays, or all of the page's for a row that is not about one sound.
func plays(a trial.Answer, slot string) int {
	if slot != "" {
		return a.Plays[slot]
	}
	total := 0
	for _, n := range a.Plays {
		total += n
	}
	return total
}
