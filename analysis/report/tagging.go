package report

import (
	"fmt"
	"math"
	"slices"

	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
)

var gradeAxis = chart.Axis{Label: "Tagging grade", Max: 8}

func (p part) tagging() {
	if !p.table.Has("question") {
		p.note("Not computed: the tagging grade needs a question column.")
		return
	}
	grades, ok := run[compute.Tagging](p, "grade", compute.Request{Type: "tagging_grade"})
	if !ok {
		return
	}
	q := compute.Request{Type: "tagging_bootstrap", Level: 0.95, Draws: 2000, Seed: 1}
	intervals, _ := run[compute.Listing[compute.BootstrapRow]](p, "grade-intervals", q)
	p.showTagging(grades, intervals.Rows)
	p.note("%s", bootstrapCaption(q))
	p.used("Tagging grades are given with percentile intervals from %d resamplings of the listeners.", q.Draws)
	p.section("Quality against tagging").qualityAgainstTagging(grades)
}

// showTagging takes intervals for the same rows, or none.
func (p part) showTagging(r compute.Tagging, intervals []compute.BootstrapRow) {
	p.say("The tagging grade is Q1 + (Q2 − 1)/4 + (Q3 − 1)/4 + 5 Q4, from 0 to 8. Q1 is the share who picked the original, Q2 the quality and Q3 the intelligibility from 1 to 5, and Q4 the share who found the sound virtual. A blank Q1 counts as wrong; other blanks are skipped.")
	for _, best := range r.Best {
		s := p.section("Material: " + best.Sample)
		c := chart.Bars{X: gradeAxis, Parts: []string{"Q1 told apart", "Q2 quality", "Q3 intelligibility", "Q4 sounds virtual"}}
		var rows [][]string
		var ungraded []string
		for i, row := range r.Rows {
			if row.Key[0] != best.Sample {
				continue
			}
			bar := chart.Bar{Label: row.Key[1], Values: row.Parts(), Note: fixed(row.Grade, 2)}
			cells := []string{bar.Label, fmt.Sprintf("%d, %d, %d, %d", row.N1, row.N2, row.N3, row.N4), fixed(row.Q1, 2), fixed(row.Q2, 2), fixed(row.Q3, 2), fixed(row.Q4, 2), bar.Note}
			if intervals != nil {
				bar.Low, bar.High = intervals[i].CILow, intervals[i].CIHigh
				cells = append(cells, interval(bar.Low, bar.High, 2))
			}
			if math.IsNaN(row.Grade) {
				bar.Values, bar.Note, ungraded = nil, "none", append(ungraded, bar.Label)
			}
			c.Rows, rows = append(c.Rows, bar), append(rows, cells)
		}
		s.figure(c, "The tagging grade for %s, stacked by question%s.", best.Sample, either(intervals == nil, "", ", with 95 % bootstrap intervals"))
		head := []string{"Effect", "Answers to Q1–Q4", "Q1", "Q2", "Q3", "Q4", "Grade", "95 % CI"}
		t := s.newTable("Mean answers for "+best.Sample+". * Best effect.", head[:len(rows[0])]...)
		for _, cells := range rows {
			t.Add(slices.Contains(best.Conditions, cells[0]), cells...)
		}
		if ungraded != nil {
			s.note("There is no grade for %s, because a question has no answers.", prose.List(ungraded))
		}
		if n := len(best.Conditions); n > 0 {
			s.find("For %s, the best %s %s, with a grade of %s out of 8.", best.Sample, prose.Pick(n, "effect is", "effects, tied, are"), prose.List(best.Conditions), fixed(best.Grade, 2))
		}
	}
}

func bootstrapCaption(q compute.Request) string {
	return fmt.Sprintf("Intervals are %s percentile intervals from %d resamplings of the listeners (seed %d). With few listeners they tend to be too narrow.",
		levelText(q.ConfidenceLevel()), q.BootstrapDraws(), q.Seed)
}

func (p part) showBootstrap(q compute.Request, rows []compute.BootstrapRow) {
	p.figure(dotPlot(gradeAxis, rows, func(r compute.BootstrapRow) (string, chart.Estimate) {
		return r.Label(), estimate(r.Grade, r.CILow, r.CIHigh)
	}), "Tagging grades with bootstrap intervals.")
	t := p.newTable(bootstrapCaption(q), "Material · effect", "Listeners", "Grade", levelText(q.ConfidenceLevel())+" CI")
	for _, r := range rows {
		t.Add(false, r.Label(), itoa(r.N), fixed(r.Grade, 2), interval(r.CILow, r.CIHigh, 2))
	}
}

func (p part) qualityAgainstTagging(r compute.Tagging) {
	c := chart.Scatter{X: chart.Axis{Label: "Quality (Q2)", Min: 1, Max: 5}, Y: chart.Axis{Label: "Sounds virtual (Q4, %)", Max: 100}}
	for _, best := range r.Best {
		series := chart.Series{Name: best.Sample}
		for _, row := range r.Rows {
			if row.Key[0] == best.Sample {
				series.X, series.Y = append(series.X, row.Q2), append(series.Y, 100*row.Q4)
			}
		}
		c.Series = append(c.Series, series)
	}
	p.figure(c, "One mark per effect and material. A good effect lies at the top right: it sounds virtual and keeps the quality.")
	q := compute.Request{Type: "pearson", X: compute.Selection{"question": {"q2"}}, Y: compute.Selection{"question": {"q4"}}, Match: []string{materialColumn(p.rows), "condition"}}
	if result, ok := run[compute.Pearson](p, "quality-against-tagging", q); ok {
		p.addCorrelation(p.correlationTable(q.Match), q.Match, "quality", "sounding virtual", result)
	}
}
