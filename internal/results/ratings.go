package results

import (
	"context"
	"strconv"
	"strings"

	"auricle/analysis/table"
	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Ratings returns the rating table: every counted answer of the selected sessions, finished or
// not. An excluded subject's rows have the reason in their last column.
func (s Service) Ratings(ctx context.Context, sel store.Selection) (*table.Table, error) {
	all, err := s.studies(ctx, sel)
	if err != nil {
		return nil, err
	}
	columns := all.ratingColumns()
	t := table.New(columns...)
	return t, s.each(ctx, sel, all, func(study *publish.Study, r store.Record) error {
		appendRatings(t, columns, study, r)
		return nil
	})
}

// ratingColumns are those after the fixed four: factors first, then details.
func (all studies) ratingColumns() []string {
	columns := []string{"attribute", "material"}
	for _, study := range all {
		columns = union(columns, study.Factors()...)
	}
	for _, study := range all {
		if study.HasGroups() {
			columns = union(columns, "group")
		}
	}
	columns = union(columns, all.responseNames(true)...)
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

func appendRatings(t *table.Table, columns []string, study *publish.Study, r store.Record) {
	subject := responses(study, r)
	subject["group"], subject["flags"] = r.Group, strings.Join(r.Flags, ";")
	subject["version"], subject["simulated"] = strconv.Itoa(r.Version), strconv.FormatBool(r.Simulated)
	subject["finished"], subject["excluded"] = strconv.FormatBool(r.Status == trial.Finished), r.Excluded
	position := 0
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
			t.Append(r.Subject, page.Trial(), row.Condition, row.Score, cells(columns, row.Columns, sound, shared, study.Levels(row.Condition), subject)...)
		}
	}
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
