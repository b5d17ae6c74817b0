package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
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

// span returns the lowest and the highest score. Without scores, the first is the greater.
func (p part) span() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := range p.rows.Len() {
		if score := p.rows.Score(i); !math.IsNaN(score) {
			low, high = min(low, score), max(high, score)
		}
	}
	return low, high
}

// axis spans the whole scale, or the scores if they do not fit on it.
func (p part) axis() chart.Axis {
	if low, high := p.span(); low > high || low < p.measure.min || high > p.measure.max {
		return chart.Axis{Label: p.measure.name, Min: low, Max: high}
	}
	return chart.Axis{Label: p.measure.name, Min: p.measure.min, Max: p.measure.max}
}

// decimals gives means one decimal on a wide scale, and two on a narrow one.
func (p part) decimals() int {
	if low, high := p.span(); max(high, -low) > 10 {
		return 1
	}
	return 2
}

// byDesign gives the default report, with the choices of a report request.
func (p part) byDesign(q compute.Request) {
	q.Method = cmp.Or(q.Method, p.options.Method)
	if q.Reference == nil && p.options.Reference != "" {
		q.Reference = []string{p.options.Reference}
	}
	if q.MidAnchor == nil && p.options.MidAnchor != "" {
		q.MidAnchor = []string{p.options.MidAnchor}
	}
	p.choices, p.where, p.rows = q, q.Where, q.Where.Apply(p.rows)
	if len(q.Where) > 0 {
		addOnce(&p.account.design, "The analysis is limited to answers where %s.", describeSelection(q.Where))
	}
	if p = p.without(q.ExcludeSubjects); len(q.ExcludeSubjects) > 0 {
		addOnce(&p.account.exclusions, "The analysis plan leaves out %s.", prose.List(q.ExcludeSubjects))
	}
	switch versions := levels(p.rows.Scored(), "version"); {
	case len(versions) < 2:
		p.steps()
	case p.options.PoolVersions:
		p.poolVersions(versions).steps()
	default:
		addOnce(&p.alerts, "The table holds versions %s of the experiment. Each is analysed apart; --pool-versions analyses them together.", prose.List(versions))
		for _, version := range versions {
			name := "Version " + cmp.Or(version, "unknown")
			p.only("version", version).named(name).section(name).steps()
		}
	}
}

// poolVersions names the versions in p's requests, which is how a plan asks for them to be pooled.
func (p part) poolVersions(versions []string) part {
	addOnce(&p.account.design, "Answers from versions %s of the experiment were analysed together.", prose.List(versions))
	p.where = with(p.where, "version", versions)
	return p
}

// steps reports each step of the flow on its own, by its method.
func (p part) steps() {
	p.eachStep(func(s part, title string) {
		s.describeTask()
		methods[s.method].report(s.section(title))
	})
}

func (p part) eachStep(visit func(s part, title string)) {
	steps := inOrder(p.rows.Scored().GroupBy("step", "method"), p.rows, "step", func(g table.Group) string { return g.Key[0] })
	for _, group := range steps {
		name := group.Key[0]
		s := p.only("step", name).only("method", group.Key[1])
		for _, s := range s.byMethod(cmp.Or(p.choices.Method, table.Fold(group.Key[1]))) {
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
			visit(s, m.title)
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
