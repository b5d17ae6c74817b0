package report

import (
	"slices"
	"strings"

	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/table"
)

// neverFactors are the columns that have a meaning of their own.
var neverFactors = strings.Fields(`subject trial condition method step attribute material role versus slot position
	repetition replicate plays duration_ms comment version simulated flags finished grade reference_grade answer right_answer
	excluded session_uuid`)

// design is what the columns say about how ratings were collected.
type design struct {
	material        string   // the column that names the audio material
	within, between []string // the conditions' factors, and the subjects'
	further         []string // within-subject factors that were asked for, and do not follow the condition
	averaged        bool     // the material was left out of the factors asked for
}

// materialColumn returns the first of the usual names that is filled in, or else trial.
func materialColumn(rows table.Rows) string {
	for _, column := range []string{"material", "item", "sample"} {
		if rows.Without(column, "").Len() > 0 {
			return column
		}
	}
	return "trial"
}

// design takes the factors that were asked for, and works out the others.
func (p part) design() design {
	rows := p.rows.Scored()
	d := design{material: materialColumn(rows), averaged: p.choices.Within != nil}
	for _, column := range p.choices.Within {
		switch name := table.Fold(column); {
		case name == d.material:
			d.averaged = false
		case name == "condition" || len(rows.Without(column, "").Levels(column)) < 2:
		case rows.Determines("condition", column):
			d.within = append(d.within, column)
		default:
			d.further = append(d.further, column)
		}
	}
	d.between = slices.DeleteFunc(slices.Clone(p.choices.Between), func(column string) bool { return len(rows.Levels(column)) < 2 })
	for _, column := range p.table.Columns() {
		if name := table.Fold(column); slices.Contains(neverFactors, name) || name == d.material || len(rows.Levels(column)) < 2 {
			continue
		}
		switch between := rows.Determines("subject", column); {
		case between && p.choices.Between != nil || !between && p.choices.Within != nil:
		case between && len(usableLevels(rows, column)) >= 2:
			d.between = append(d.between, column)
			p.assume("The column %s is constant for each listener, so it is a between-subject factor.", column)
		case between:
			p.assume("The column %s is left out: a between-subject factor needs at least two levels with two listeners each.", column)
		case !rows.Determines("condition", column):
			p.assume("The column %s is not used as a factor, because it follows neither the condition nor the listener.", column)
		case len(rows.Without(column, "").Levels(column)) >= 2:
			d.within = append(d.within, column)
			p.assume("The column %s follows the condition, so it is a within-subject factor.", column)
		}
	}
	return d
}

// usableLevels returns the levels of a between-subject column that at least two subjects have.
func usableLevels(rows table.Rows, column string) (levels []string) {
	for _, level := range rows.Without(column, "").GroupBy(column) {
		if len(level.Levels("subject")) >= 2 {
			levels = append(levels, level.Key[0])
		}
	}
	return levels
}

// crossed reports whether the columns are filled in, and every combination of their levels occurs
// with at least the given number of different values in the column counted.
func crossed(rows table.Rows, columns []string, counted string, least int) bool {
	cells := 1.0
	for _, column := range columns {
		levels := rows.Levels(column)
		if len(levels) < 2 || levels[0] == "" {
			return false
		}
		cells *= float64(len(levels))
	}
	groups := rows.GroupBy(columns...)
	return float64(len(groups)) == cells && !slices.ContainsFunc(groups, func(g table.Group) bool { return len(g.Levels(counted)) < least })
}

// grid finds the conditions that form a complete grid of the factors. If the conditions that have
// every factor do not, it tries again without the controls.
func (p part) grid(factors, controls []string) (grid part, found bool) {
	rows := p.rows.Scored()
	for _, factor := range factors {
		rows = rows.Without(factor, "")
	}
	for _, rows := range []table.Rows{rows, rows.Without("condition", controls...)} {
		_, cells := rows.Index(factors...)
		if conditions := rows.Levels("condition"); crossed(rows, factors, "condition", 1) && (len(conditions) == len(cells) || len(rows.Where("condition", controls...).Levels("condition")) == 0) {
			return p.only("condition", conditions...), true
		}
	}
	return p, false
}

// blockColumn returns a column that divides the trials into parts to be analysed apart: one named
// block or part, or one whose levels were rated with different conditions.
func (p part) blockColumn() string {
	rows := p.rows.Scored()
	for _, column := range p.table.Columns() {
		name := table.Fold(column)
		if slices.Contains(neverFactors, name) || name == materialColumn(rows) || !rows.Determines("trial", column) ||
			rows.Determines("condition", column) || rows.Determines("subject", column) {
			continue
		}
		blocks := rows.GroupBy(column)
		differs := func(g table.Group) bool { return !slices.Equal(g.Levels("condition"), blocks[0].Levels("condition")) }
		if name == "block" || name == "part" || len(blocks) < len(rows.Levels("trial")) && slices.ContainsFunc(blocks, differs) {
			p.assume("The column %s divides the trials into parts (%s), which are analysed apart.", column, prose.List(rows.Levels(column)))
			return column
		}
	}
	return ""
}

// eachBlock visits the parts that a column, or else the trials' sets of conditions, divide the trials into.
func (p part) eachBlock(visit func(part)) {
	column := p.blockColumn()
	sets := conditionSets(p.rows.Scored())
	if column != "" || sets == nil {
		p.each(column, visit)
		return
	}
	p.assume("The trials fall into %d sets with different conditions, which are analysed apart.", len(sets))
	for _, trials := range sets {
		name := "Trials " + trials[0] + either(len(trials) > 1, " to "+trials[len(trials)-1], "")
		s := p.only("trial", trials...).named(name).section(name)
		s.say("These trials (%s) compare %s.", prose.List(trials), prose.List(s.rows.Levels("condition")))
		visit(s)
	}
}

// conditionSets groups the trials by their conditions, if the differences are clearly by design:
// there are two to four sets, and each trial was rated in full by all of its two or more listeners.
func conditionSets(rows table.Rows) (sets [][]string) {
	const mostSets = 4
	var conditions [][]string
	trials := rows.GroupBy("trial")
	for _, trial := range trials {
		own := trial.Levels("condition")
		at := slices.IndexFunc(conditions, func(set []string) bool { return slices.Equal(set, own) })
		if at < 0 {
			at, conditions, sets = len(sets), append(conditions, own), append(sets, nil)
		}
		if sets[at] = append(sets[at], trial.Key[0]); len(own) < 2 || len(sets) > mostSets {
			return nil
		}
	}
	if len(sets) < 2 || slices.ContainsFunc(trials, func(trial table.Group) bool {
		complete, dropped := compute.Complete(trial.Rows, byCondition)
		return len(complete) < 2 || len(dropped) > 0
	}) {
		return nil
	}
	return sets
}

// Common names of the control conditions, without spaces or punctuation.
var roleNames = map[string][]string{
	"reference":  {"reference", "ref", "hiddenreference", "hiddenref", "href"},
	"mid_anchor": {"midanchor", "anchormid", "midrangeanchor", "anchor70", "anchor7", "anchor7k", "anchor7khz", "anchor7000", "lp70", "lp7", "lp7k", "lp7khz", "lp7000"},
	"low_anchor": {"lowanchor", "anchorlow", "anchor", "anchor35", "anchor35k", "anchor35khz", "anchor3500", "lp35", "lp35k", "lp35khz", "lp3500"},
}

var punctuation = strings.NewReplacer("_", "", ".", "")

// role returns the conditions that play a role, by the options, the role column or their names.
func (p part) role(role string) []string {
	named := map[string][]string{"reference": p.choices.Reference, "mid_anchor": p.choices.MidAnchor}[role]
	rows := p.rows.Scored()
	switch {
	case slices.Contains(named, "none"):
		return nil
	case len(named) > 0:
		return rows.Where("condition", named...).Levels("condition")
	case rows.Where("role", "test", "reference", "mid_anchor", "low_anchor").Len() > 0:
		return rows.Where("role", role).Levels("condition")
	}
	conditions := slices.DeleteFunc(rows.Levels("condition"), func(c string) bool {
		return slices.Contains(p.choices.Reference, c) || slices.Contains(p.choices.MidAnchor, c) || !slices.Contains(roleNames[role], punctuation.Replace(table.Fold(c)))
	})
	if len(conditions) > 0 {
		p.assume("Going by the name, “%s” was taken as the %s. %s", prose.List(conditions), strings.NewReplacer("_", " ", "reference", "hidden reference").Replace(role),
			either(role == "reference", "Use --reference to name another, or none.", "Use --mid-anchor to say which condition, if any, is the 7 kHz anchor."))
	}
	return conditions
}

func (p part) controls() []string {
	return slices.Concat(p.role("reference"), p.role("mid_anchor"), p.role("low_anchor"))
}
