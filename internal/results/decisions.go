package results

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/report"
	"auricle/internal/store"
)

// decisions returns the last decision about each subject of one version.
func (src source) decisions(ctx context.Context) (last []store.Decision, err error) {
	all, err := src.db.Decisions(ctx, src.sel.ExperimentID)
	for _, d := range all {
		if d.Version == src.sel.Version && (src.sel.IncludeSimulated || !d.Simulated) {
			last = append(slices.DeleteFunc(last, func(earlier store.Decision) bool { return earlier.Subject == d.Subject }), d)
		}
	}
	return last, err
}

// decisionFacts says who is missing from a version's report and why, and who was brought back.
func decisionFacts(decisions []store.Decision) []report.Fact {
	var lines []string
	wording := map[store.Action]string{
		store.Excluded: "%s was excluded by the experimenter on %s, and is left out of this report",
		store.Restored: "%s had been excluded, and was restored on %s",
		store.Erased:   "%s was erased by the experimenter on %s",
		store.Withdrew: "%s withdrew on %s, and their answers were erased",
	}
	for _, d := range decisions {
		line := fmt.Sprintf(wording[d.Action], d.Subject, d.At.UTC().Format("2 January 2006"))
		if d.Reason != "" {
			line += ": " + d.Reason
		}
		lines = append(lines, strings.TrimSuffix(line, ".")+".")
	}
	if len(lines) == 0 {
		return nil
	}
	return []report.Fact{{Heading: "Exclusions and withdrawals", Lines: lines}}
}
