package report

import (
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/internal/document"
	"auricle/analysis/internal/prose"
	"auricle/analysis/table"
)

// Spreadsheets save true and false in their own language.
var (
	trueSpellings  = strings.Fields("true 1 yes wahr vrai verdadero")
	falseSpellings = strings.Fields("false 0 no falsch faux falso")
)

// spellings returns those of a column's values that are among some spellings, in any case.
func spellings(rows table.Rows, column string, among []string) []string {
	return slices.DeleteFunc(rows.Levels(column), func(v string) bool { return !slices.Contains(among, strings.ToLower(v)) })
}

// subjectsWhere returns the subjects who have a row in which a column has one of some spellings.
func subjectsWhere(rows table.Rows, column string, among []string) []string {
	return rows.Where(column, spellings(rows, column, among)...).Levels("subject")
}

// listeners reports who is simulated, unfinished, flagged or excluded, and leaves out only the last.
func (p part) listeners() part {
	all := len(p.rows.Levels("subject"))
	switch simulated := subjectsWhere(p.rows, "simulated", trueSpellings); len(simulated) {
	case 0:
	case all:
		p.alerts = append(p.alerts, "All listeners are simulated. These results show how the analysis works, not what people hear.")
	default:
		p.alerts = append(p.alerts, fmt.Sprintf("Simulated listeners are mixed with real ones: %s (%d of %d). Leave them out before drawing conclusions.",
			prose.List(simulated), len(simulated), all))
	}
	p = p.withoutExcluded()
	var lines []string
	if unfinished := subjectsWhere(p.rows, "finished", falseSpellings); len(unfinished) > 0 {
		lines = append(lines, fmt.Sprintf("Not finished: %s. Their answers so far are used wherever a test allows.", prose.List(unfinished)))
	}
	for _, subject := range p.rows.Without("flags", "").GroupBy("subject") {
		flags := strings.Split(strings.Join(subject.Levels("flags"), ";"), ";")
		for i := range flags {
			flags[i] = strings.TrimSpace(flags[i])
		}
		slices.Sort(flags)
		lines = append(lines, fmt.Sprintf("%s is flagged, but not excluded for it: %s.", subject.Key[0], prose.List(slices.Compact(flags))))
	}
	if lines != nil {
		p.add(heading(1, "Listeners"))
		p.add(document.Block{List: lines})
	}
	return p
}

// withoutExcluded leaves out the subjects who have a reason in the excluded column. "No" and "NA" are not reasons.
func (p part) withoutExcluded() part {
	var subjects, reasons []string
	none := spellings(p.rows, "excluded", append([]string{"", "na", "n/a", "nan", "null"}, falseSpellings...))
	for _, subject := range p.rows.Without("excluded", none...).GroupBy("subject") {
		subjects, reasons = append(subjects, subject.Key[0]), append(reasons, listenerName(subject.Key[0])+" ("+strings.Join(subject.Levels("excluded"), "; ")+")")
	}
	if subjects == nil {
		return p
	}
	text := fmt.Sprintf("The experimenter excluded %s: %s.", prose.Count(len(subjects), "listener"), prose.List(reasons))
	if p.options.KeepExcluded {
		text, subjects = fmt.Sprintf("The experimenter marked %s for exclusion, but this analysis keeps them.", prose.List(reasons)), nil
	}
	p.find("%s", text)
	addOnce(&p.account.exclusions, "%s", text)
	return p.without(subjects)
}
