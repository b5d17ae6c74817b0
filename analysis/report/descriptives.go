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
	"auricle/analysis/stats"
)

type descriptives = compute.Listing[compute.DescriptivesRow]

const boxCaption = "Boxes span Tukey's hinges, the bar is the median, and circles lie more than 1.5 box lengths outside."

// summarise shows the spread of all ratings, and means with intervals over listeners.
func (p part) summarise(by []string, level float64) {
	ratings, _ := run[descriptives](p, "descriptives", compute.Request{Type: "descriptives", By: by, Unit: "rating", Level: level})
	means, ok := run[descriptives](p, "descriptives-subject-means", compute.Request{Type: "descriptives", By: by, Unit: "subject", Level: level})
	if !ok {
		return
	}
	p.used("Means are given with %s confidence intervals over the listeners' own means.", levelText(level))
	order := make([]int, len(means.Rows))
	for i := range order {
		order[i] = i
	}
	if slices.Equal(by, byCondition) {
		slices.SortStableFunc(order, func(a, b int) int { return p.better(means.Rows[a], means.Rows[b]) })
	} else {
		order = inOrder(order, p.rows, by[0], func(i int) string { return means.Rows[i].Key[0] })
	}
	var spread, centre []compute.DescriptivesRow
	for _, i := range order {
		spread, centre = append(spread, ratings.Rows[i]), append(centre, means.Rows[i])
	}
	p.figure(p.boxes(spread), "All answers by %s. %s", prose.List(by), boxCaption)
	p.figure(p.intervals(centre), "%s by %s, with %s confidence intervals over listeners.", capital(p.measure.mean), prose.List(by), levelText(level))
	t, decimals := p.newTable("The mean, SD and interval are of the listeners' own means. The median and quartiles are of all answers.",
		groupHead(by), "Listeners", capital(p.measure.mean), "SD", levelText(level)+" CI", "Answers", "Median", "Q1", "Q3"), p.decimals()
	for i, m := range centre {
		r := spread[i]
		t.Add(false, m.Label(), itoa(m.N), fixed(m.Mean, decimals), fixed(m.SD, decimals), interval(m.CILow, m.CIHigh, decimals),
			itoa(r.N), fixed(r.Median, decimals), fixed(r.Q1, decimals), fixed(r.Q3, decimals))
	}
	p.noteConstant(spread)
	p.findExtremes(centre, level)
}

// better orders rows from the best mean to the worst.
func (p part) better(a, b compute.DescriptivesRow) int {
	if p.measure.lowIsGood {
		return cmp.Compare(a.Mean, b.Mean)
	}
	return cmp.Compare(b.Mean, a.Mean)
}

func (p part) findExtremes(rows []compute.DescriptivesRow, level float64) {
	controls, decimals, lead := p.controls(), p.decimals(), ""
	systems := slices.DeleteFunc(slices.Clone(rows), func(r compute.DescriptivesRow) bool { return slices.Contains(controls, r.Label()) })
	if len(systems) > 0 && len(systems) < len(rows) {
		rows, lead = systems, "Apart from the control conditions, "
	}
	// at names the rows that share r's mean.
	at := func(r compute.DescriptivesRow) (names, value string) {
		var tied []string
		for _, other := range rows {
			if math.Abs(other.Mean-r.Mean) < 1e-9 {
				tied = append(tied, other.Label())
			}
		}
		if value = p.measure.mean + " " + fixed(r.Mean, decimals); len(tied) == 1 && r.SD > 0 {
			value += fmt.Sprintf(", %s CI %s", levelText(level), interval(r.CILow, r.CIHigh, decimals))
		}
		return prose.List(tied), value
	}
	best, bestValue := at(slices.MinFunc(rows, p.better))
	worst, worstValue := at(slices.MaxFunc(rows, p.better))
	if best == worst {
		p.find("The result for %s: %s.", best, bestValue)
	} else {
		p.find("%s%s %s (%s), and %s %s (%s).", cmp.Or(lead, "On average, "), best, either(p.measure.lowIsGood, "ranked best", "scored highest"), bestValue,
			worst, either(p.measure.lowIsGood, "worst", "lowest"), worstValue)
	}
}

func (p part) noteConstant(rows []compute.DescriptivesRow) {
	var constant []string
	for _, r := range rows {
		if r.N > 1 && r.Min == r.Max {
			constant = append(constant, r.Label())
		}
	}
	if constant != nil {
		p.note("The scores of %s do not vary.", prose.List(constant))
	}
}

func (p part) boxes(rows []compute.DescriptivesRow) chart.Boxes {
	c := chart.Boxes{X: p.axis()}
	for _, r := range rows {
		lower, upper := stats.Hinges(r.Values)
		box := chart.Box{Label: r.Label(), Min: lower, Q1: lower, Median: r.Median, Q3: upper, Max: upper}
		for _, v := range r.Values {
			if compute.Outlying(v, lower, upper) {
				box.Outliers = append(box.Outliers, v)
			} else {
				box.Min, box.Max = min(box.Min, v), max(box.Max, v)
			}
		}
		slices.Sort(box.Outliers)
		c.Rows = append(c.Rows, box)
	}
	return c
}

func estimate(value, low, high float64) chart.Estimate {
	return chart.Estimate{Value: value, Low: low, High: high}
}

// dotPlot has one series, and takes each row's label and estimate from point.
func dotPlot[Row any](axis chart.Axis, rows []Row, point func(Row) (string, chart.Estimate), guides ...float64) chart.Intervals {
	c := chart.Intervals{X: axis, Series: make([]chart.Estimates, 1), Guides: guides}
	for _, r := range rows {
		label, e := point(r)
		c.Labels, c.Series[0].Values = append(c.Labels, label), append(c.Series[0].Values, e)
	}
	return c
}

func (p part) intervals(rows []compute.DescriptivesRow) chart.Intervals {
	var guides []float64
	if p.againstZero() {
		guides = []float64{0}
	}
	return dotPlot(p.axis(), rows, func(r compute.DescriptivesRow) (string, chart.Estimate) {
		return r.Label(), estimate(r.Mean, r.CILow, r.CIHigh)
	}, guides...)
}

// crossedMeans charts the mean for each level of a factor at each level of a column, if there are few enough to read.
func (p part) crossedMeans(factor, column string) {
	const mostSeries = 6
	rows := p.rows.Scored()
	if n := len(rows.Levels(column)); n < 2 || n > mostSeries || len(rows.Levels(factor)) > 1 && rows.Determines(column, factor) {
		return
	}
	series, labels := levels(rows, column), levels(rows, factor)
	result, _ := run[descriptives](p, "descriptives-by-"+column, compute.Request{Type: "descriptives", By: []string{factor, column}, Unit: "subject", Level: 0.95})
	c := chart.Intervals{X: p.axis(), Labels: labels}
	for _, level := range series {
		c.Series = append(c.Series, chart.Estimates{Name: level, Values: slices.Repeat([]chart.Estimate{{Value: math.NaN()}}, len(labels))})
	}
	for _, r := range result.Rows {
		c.Series[slices.Index(series, r.Key[1])].Values[slices.Index(labels, r.Key[0])] = estimate(r.Mean, r.CILow, r.CIHigh)
	}
	p.figure(c, "%s by %s and %s, with 95 %% confidence intervals over listeners.", capital(p.measure.mean), factor, column)
}

func (p part) showDescriptives(q compute.Request, rows []compute.DescriptivesRow) {
	level, decimals := levelText(q.ConfidenceLevel()), p.decimals()
	unit := unitName(q)
	p.figure(p.boxes(rows), "%s. %s", capital(unit), boxCaption)
	p.figure(p.intervals(rows), "Means with %s confidence intervals, over %s.", level, unit)
	t := p.newTable(fmt.Sprintf("Statistics of %s, which n counts.", unit), groupHead(q.By), "n", "Mean", "SD", level+" CI", "Min", "Q1", "Median", "Q3", "Max")
	for _, r := range rows {
		cells := []string{r.Label(), itoa(r.N), fixed(r.Mean, decimals), fixed(r.SD, decimals), interval(r.CILow, r.CIHigh, decimals)}
		for _, v := range []float64{r.Min, r.Q1, r.Median, r.Q3, r.Max} {
			cells = append(cells, fixed(v, decimals))
		}
		t.Add(false, cells...)
	}
	p.noteConstant(rows)
}

func (p part) showShapiro(q compute.Request, rows []compute.ShapiroRow) {
	remarks := map[string]string{"constant": "the values do not vary", "size_out_of_range": "needs 3 to 5000 values"}
	t := p.newTable("Shapiro–Wilk tests. * Departs significantly from a normal distribution.", groupHead(q.By), "n", "W", "p", "Remark")
	var quotes []string
	for _, r := range rows {
		t.Add(significant(r.P), r.Label(), itoa(r.N), bounded(r.W, 3), pValue(r.P), remarks[r.Status])
		quotes = appendQuote(quotes, r.P, "%s: W = %s, %s.", r.Label(), bounded(r.W, 3), pEquals(r.P))
	}
	p.quote(quotes...)
}

func sideName(s compute.Selection) string {
	var values []string
	for _, column := range s.Columns() {
		values = append(values, s[column]...)
	}
	return strings.Join(values, ", ")
}

func (p part) showPearson(q compute.Request, r compute.Pearson) {
	x, y := sideName(q.X), sideName(q.Y)
	if r.N > 0 {
		p.figure(chart.Scatter{X: chart.Axis{Label: x}, Y: chart.Axis{Label: y}, Series: []chart.Series{{X: r.X, Y: r.Y}}},
			"One point per %s. Larger marks stand for more points.", prose.List(q.Match))
	}
	p.addCorrelation(p.correlationTable(q.Match), q.Match, x, y, r)
}
