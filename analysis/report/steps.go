package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/document"
	"auricle/analysis/internal/prose"
	"auricle/analysis/table"
)

// measure says what a score is.
type measure struct {
	name, mean string  // of one score, and of their mean
	min, max   float64 // both 0 if unknown
	lowIsGood  bool
}

var genericMeasure = measure{name: "Score", mean: "mean"}

type method struct {
	title   string
	measure measure
	report  func(part)
}

var methods = map[string]method{
	"mushra":          {"MUSHRA", measure{name: "Rating", mean: "mean", max: 100}, part.mushra},
	"bs1116":          {"Small impairments (BS.1116)", measure{name: "Difference grade", mean: "mean", min: -4, max: 1}, part.bs1116},
	"acr":             {"Absolute category rating", measure{name: "Opinion score", mean: "MOS", min: 1, max: 5}, part.ratings},
	"dcr":             {"Degradation category rating", measure{name: "Degradation score", mean: "DMOS", min: 1, max: 5}, part.ratings},
	"ccr":             {"Comparison category rating", measure{name: "Comparison score", mean: "CMOS", min: -3, max: 3}, part.ratings},
	"scales":          {"Ratings", genericMeasure, part.ratings},
	"ranking":         {"Ranking", measure{name: "Rank (1 is best)", mean: "mean rank", lowIsGood: true}, part.ranking},
	"abx":             {"ABX", genericMeasure, part.discrimination},
	"triangle":        {"Triangle test", genericMeasure, part.discrimination},
	"which_reference": {"Which is the reference", genericMeasure, part.discrimination},
	"pairwise":        {"Pairwise preference", genericMeasure, part.pairwise},
	"real_or_virtual": {"Real or virtual", measure{name: "Rating", mean: "mean", max: 10}, part.realOrVirtual},
	"tagging":         {"Tagging", genericMeasure, part.tagging},
}

// axis spans the whole scale, or follows the data if that does not fit on it.
func (p part) axis() chart.Axis {
	scores := p.rows.Scored().Scores()
	if len(scores) == 0 || slices.Min(scores) < p.measure.min || slices.Max(scores) > p.measure.max {
		return chart.Axis{Label: p.measure.name}
	}
	return chart.Axis{Label: p.measure.name, Min: p.measure.min, Max: p.measure.max}
}

// decimals gives means one decimal on a wide scale, and two on a narrow one.
func (p part) decimals() int {
	if scores := p.rows.Scored().Scores(); len(scores) > 0 && max(slices.Max(scores), -slices.Min(scores)) > 10 {
		return 1
	}
	return 2
}

// steps reports each step of the flow on its own, by its method.
func (p part) steps() {
	steps := p.rows.Scored().GroupBy("step", "method")
	for _, group := range steps {
		name := group.Key[0]
		s := p.only("step", name).only("method", group.Key[1])
		for _, s := range s.byMethod(cmp.Or(p.options.Method, table.Fold(group.Key[1]))) {
			m := methods[s.method]
			s.measure = m.measure
			if s.method == "mushra" && group.Key[1] == "" && len(s.role("reference")) == 0 {
				m.title = "Ratings from 0 to 100"
			}
			if len(steps) > 1 {
				s = s.named(cmp.Or(name, s.method))
			}
			if len(steps) > 1 && name != "" && name != s.method {
				m.title = name + ": " + m.title
			}
			m.report(s.section(m.title))
		}
	}
}

// byMethod settles the method: the stated one if it is known, or else the one that the columns suggest.
func (p part) byMethod(stated string) []part {
	if _, known := methods[stated]; known {
		p.method = stated
		return []part{p}
	}
	var reason string
	p.method, reason = inferMethod(p.rows.Scored())
	p.assume("%s, so the answers were analysed with the method %s, because %s. A method column or --method overrides this.",
		either(stated == "", "The table names no method", fmt.Sprintf("The method %q has no report of its own", stated)), p.method, reason)
	triangles := slices.DeleteFunc(p.rows.Levels("condition"), func(c string) bool { return !strings.Contains(table.Fold(c), "triangle") })
	if p.method != "abx" || len(triangles) == 0 {
		return []part{p}
	}
	p.assume("Going by the name, %s was taken as a triangle test, where guessing is right one time in three.", prose.List(triangles))
	abx, triangle := p.except("condition", triangles...), p.only("condition", triangles...)
	if triangle.method = "triangle"; abx.rows.Len() == 0 {
		return []part{triangle}
	}
	return []part{abx.named("abx"), triangle.named("triangle")}
}

func inferMethod(rows table.Rows) (method, reason string) {
	filled := func(column string) bool { return rows.Without(column, "").Len() > 0 }
	switch {
	case filled("virtual") && filled("answer"):
		return "real_or_virtual", "there are virtual and answer columns"
	case rows.Where("question", "q1").Len() > 0 && rows.Where("question", "q4").Len() > 0:
		return "tagging", "there are questions q1 to q4"
	case filled("versus") && compute.ScoresAmong(rows, 0, 0.5, 1) == nil:
		return "pairwise", "there is a versus column"
	case compute.ScoresAmong(rows, 0, 1) == nil:
		return "abx", "every score is 0 or 1"
	case filled("reference_grade"):
		return "bs1116", "there is a reference_grade column"
	case onMUSHRAScale(rows):
		return "mushra", "the scores run from 0 to 100"
	}
	return "scales", "the scores fit no other method"
}

func onMUSHRAScale(rows table.Rows) bool {
	scores := rows.Scored().Scores()
	return slices.Min(scores) >= 0 && slices.Max(scores) > 20 && slices.Max(scores) <= 100
}

// Spreadsheets save true and false in their own language.
var (
	trueSpellings  = strings.Fields("true 1 yes wahr vrai verdadero")
	falseSpellings = strings.Fields("false 0 no falsch faux falso")
)

// subjectsWhere returns the subjects who have a row in which a column has one of some spellings.
func subjectsWhere(rows table.Rows, column string, spellings []string) []string {
	levels := slices.DeleteFunc(rows.Levels(column), func(v string) bool { return !slices.Contains(spellings, strings.ToLower(v)) })
	return rows.Where(column, levels...).Levels("subject")
}

// listeners reports who is simulated, unfinished or flagged. None of that excludes anybody.
func (b *builder) listeners(rows table.Rows) {
	all := len(rows.Levels("subject"))
	switch simulated := subjectsWhere(rows, "simulated", trueSpellings); len(simulated) {
	case 0:
	case all:
		b.alerts = append(b.alerts, "All listeners are simulated. These results show how the analysis works, not what people hear.")
	default:
		b.alerts = append(b.alerts, fmt.Sprintf("Simulated listeners are mixed with real ones: %s (%d of %d). Leave them out before drawing conclusions.",
			prose.List(simulated), len(simulated), all))
	}
	reasons := slices.DeleteFunc(rows.Levels("excluded"), func(v string) bool { return v == "" || slices.Contains(falseSpellings, strings.ToLower(v)) })
	if marked := rows.Where("excluded", reasons...).Levels("subject"); len(marked) > 0 {
		b.alerts = append(b.alerts, fmt.Sprintf("Marked in the column \"excluded\", but analysed here with the rest: %s. Remove their rows to leave them out.", prose.List(marked)))
	}
	var lines []string
	if unfinished := subjectsWhere(rows, "finished", falseSpellings); len(unfinished) > 0 {
		lines = append(lines, fmt.Sprintf("Not finished: %s. Their answers so far are used wherever a test allows.", prose.List(unfinished)))
	}
	for _, subject := range rows.Without("flags", "").GroupBy("subject") {
		flags := strings.Split(strings.Join(subject.Levels("flags"), ";"), ";")
		for i := range flags {
			flags[i] = strings.TrimSpace(flags[i])
		}
		slices.Sort(flags)
		lines = append(lines, fmt.Sprintf("%s is flagged, but not excluded for it: %s.", subject.Key[0], prose.List(slices.Compact(flags))))
	}
	if versions := rows.Without("version", "").Levels("version"); len(versions) > 1 {
		lines = append(lines, fmt.Sprintf("Answers from versions %s of the experiment are analysed together.", prose.List(versions)))
	}
	if lines != nil {
		b.add(heading(1, "Listeners"))
		b.add(document.Block{List: lines})
	}
}
