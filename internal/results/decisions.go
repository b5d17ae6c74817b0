package results

import (
	"context"
	"fmt"
	"strings"

	"auricle/analysis/report"
	"auricle/internal/store"
)

// decisionFacts says who is missing from a version's report and why, and who was brought back.
func (s Service) decisionFacts(ctx context.Context, sel store.Selection) ([]report.Fact, error) {
	decisions, err := s.DB.Decisions(ctx, sel.ExperimentID)
	var subjects, lines []string
	last := map[string]store.Decision{}
	for _, d := range decisions {
		if d.Version == sel.Version && (sel.IncludeSimulated || !d.Simulated) {
			subjects, last[d.Subject] = union(subjects, d.Subject), d
		}
	}
	wording := map[store.Action]string{
		store.Excluded: "%s was excluded by the experimenter on %s, and is left out of this report",
		store.Restored: "%s had been excluded, and was restored on %s",
		store.Erased:   "%s was erased by the experimenter on %s",
		store.Withdrew: "%s withdrew on %s, and their answers were erased",
	}
	for _, subject := range subjects {
		d := last[subject]
		line := fmt.Sprintf(wording[d.Action], subject, d.At.UTC().Format("2 January 2006"))
		if d.Reason != "" {
			line += ": " + d.Reason
		}
		lines = append(lines, strings.TrimSuffix(line, ".")+".")
	}
	if len(lines) == 0 {
		return nil, err
	}
	return []report.Fact{{Heading: "Exclusions and withdrawals", Lines: lines}}, err
}
