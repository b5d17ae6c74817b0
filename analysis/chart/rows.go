package chart

import (
	"fmt"
	"math"
	"strings"
)

// rows lays out one labelled row per category against a horizontal axis, and returns each row's
// middle. Labels stand on the left, or above their rows where that would squeeze the plot.
func (d *drawing) rows(labels []string, axis Axis, rowPx, rightPx float64) (x scale, middles []float64) {
	widest := 0.0
	for _, label := range labels {
		widest = max(widest, textWidth(label))
	}
	x = scale{axis, widest + 20, d.width - rightPx}
	above := 0.0
	if widest > 0.32*d.width {
		x.from, above = 16, linePx
	}
	const top = 6
	d.xAxis(x, top, top+4+float64(len(labels))*(rowPx+above))
	for i, label := range labels {
		y := top + float64(i)*(rowPx+above)
		middles = append(middles, y+above+rowPx/2)
		if above > 0 {
			d.label(x.from+3, y+linePx/2+2, shorten(label, d.width-x.from), start, ink)
		} else {
			d.label(x.from-12, middles[i], label, end, ink)
		}
		if i > 0 && rowPx+above > 32 {
			d.line(x.from, y, x.to, y, gridColour, 1)
		}
	}
	return x, middles
}

func shorten(s string, widthPx float64) string {
	used := 0.0
	for i, r := range s {
		if used += textWidth(string(r)); used > widthPx {
			return s[:i] + "…"
		}
	}
	return s
}

func (d *drawing) box(x0, y0, x1, y1 float64, fill, stroke string) {
	d.add(path{points: []xy{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}, fill: fill, stroke: stroke, widthPx: 1.2})
}

// whisker draws low to high, if both are defined. An end beyond the axis is cut off and has no cap.
func (d *drawing) whisker(x scale, y, low, high float64, stroke string) {
	if !finite(low) || !finite(high) {
		return
	}
	d.line(x.at(max(low, x.Min)), y, x.at(min(high, x.Max)), y, stroke, 1.5)
	for _, v := range []float64{low, high} {
		if v >= x.Min && v <= x.Max {
			d.line(x.at(v), y-3.5, x.at(v), y+3.5, stroke, 1.5)
		}
	}
}

// marker gives each series a shape as well as a colour.
func (d *drawing) marker(series int, at xy) {
	corners := []int{0, 4, 3}[series%3]
	fill, stroke := colour(series), white
	if series/3%2 == 1 {
		fill, stroke = white, fill
	}
	if corners == 0 {
		d.add(circle{at, 4.5, fill, stroke})
		return
	}
	outline := path{fill: fill, stroke: stroke, widthPx: 1}
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
		outline.points = append(outline.points, xy{at.x + 6*sin, at.y - 6*cos})
	}
	d.add(outline)
}

// Boxes is a box plot with one row per category. Whiskers reach Min and Max.
type Boxes struct {
	X    Axis
	Rows []Box
}

// Box is one row of Boxes.
type Box struct {
	Label                    string
	Min, Q1, Median, Q3, Max float64
	Outliers                 []float64
}

func (b Boxes) draw(widthPx float64) *drawing {
	d := &drawing{width: widthPx}
	var labels, spoken []string
	var values []float64
	for _, row := range b.Rows {
		labels, values = append(labels, row.Label), append(append(values, row.Min, row.Max), row.Outliers...)
		spoken = append(spoken, fmt.Sprintf("%s %.3g", row.Label, row.Median))
	}
	x, middles := d.rows(labels, b.X.fit(values), 26, 18)
	for i, row := range b.Rows {
		y := middles[i]
		d.whisker(x, y, row.Min, row.Max, muted)
		last := math.Inf(-1)
		for _, v := range row.Outliers {
			if at := x.at(v); math.Abs(at-last) >= 2 {
				d.add(circle{xy{at, y}, 2.5, "none", muted})
				last = at
			}
		}
		d.box(x.at(row.Q1), y-7, x.at(row.Q3), y+7, "#d3e7f4", colour(0))
		d.line(x.at(row.Median), y-8, x.at(row.Median), y+8, ink, 2.5)
	}
	d.description = fmt.Sprintf("Box plot of %s. Medians: %s.", b.X.Label, strings.Join(spoken, "; "))
	return d
}

// Intervals shows estimates with their intervals: one row per label, and in it one mark per series.
type Intervals struct {
	X      Axis
	Labels []string
	Series []Estimates
	Guides []float64 // values marked with a dashed line, such as chance
}

// Estimates is a series of Intervals, with one value per label.
type Estimates struct {
	Name   string
	Values []Estimate
}

// Estimate is a value and its interval. What is NaN is not drawn.
type Estimate struct{ Value, Low, High float64 }

func (c Intervals) draw(widthPx float64) *drawing {
	const seriesPx = 11
	d := &drawing{width: widthPx}
	values := append([]float64{}, c.Guides...)
	var names, spoken []string
	for _, s := range c.Series {
		names = append(names, s.Name)
		for i, e := range s.Values {
			if values = append(values, e.Value, e.Low, e.High); finite(e.Value) {
				spoken = append(spoken, strings.TrimSpace(fmt.Sprintf("%s %s %.3g", s.Name, c.Labels[i], e.Value)))
			}
		}
	}
	x, middles := d.rows(c.Labels, c.X.fit(values), 15+seriesPx*float64(len(c.Series)), 18)
	for _, guide := range c.Guides {
		d.add(path{points: []xy{{x.at(guide), 6}, {x.at(guide), d.height - belowAxisPx}}, stroke: muted, widthPx: 1.2, dash: "4 3"})
	}
	for n, s := range c.Series {
		for i, e := range s.Values {
			if y := middles[i] + seriesPx*(float64(n)-float64(len(c.Series)-1)/2); finite(e.Value) {
				d.whisker(x, y, e.Low, e.High, colour(n))
				d.marker(n, xy{x.at(e.Value), y})
			}
		}
	}
	if len(names) > 1 {
		d.legend(x.from, names, d.marker)
	}
	d.description = fmt.Sprintf("%s, with intervals: %s.", c.X.Label, strings.Join(spoken, "; "))
	return d
}

// Bars shows stacked bars of non-negative parts, one row per category.
type Bars struct {
	X     Axis
	Parts []string
	Rows  []Bar
}

// Bar is one row of Bars.
type Bar struct {
	Label     string
	Values    []float64 // one per part
	Low, High float64   // an interval for the total, drawn if Low < High
	Note      string    // shown on the right, such as the total
}

// barColours alternate between dark and light, so that neighbours also differ in grey.
var barColours = []string{"#0072b2", "#e69f00", "#009e73", "#a9d6f2"}

func (b Bars) draw(widthPx float64) *drawing {
	d := &drawing{width: widthPx}
	var labels, spoken []string
	values, notePx := []float64{0}, 0.0
	for _, row := range b.Rows {
		total := 0.0
		for _, v := range row.Values {
			total += v
		}
		labels, values, notePx = append(labels, row.Label), append(values, total, row.High), max(notePx, textWidth(row.Note))
		spoken = append(spoken, row.Label+" "+row.Note)
	}
	x, middles := d.rows(labels, b.X.fit(values), 26, notePx+18)
	fill := func(part int) string { return barColours[part%len(barColours)] }
	for i, row := range b.Rows {
		y, sum := middles[i], 0.0
		for part, v := range row.Values {
			if v > 0 {
				d.box(x.at(sum), y-9, x.at(sum+v), y+9, fill(part), white)
				sum += v
			}
		}
		if row.Low < row.High {
			d.whisker(x, y, row.Low, row.High, ink)
		}
		d.label(d.width-4, y, row.Note, end, ink)
	}
	d.legend(x.from, b.Parts, func(i int, at xy) { d.box(at.x-8, at.y-7, at.x+12, at.y+7, fill(i), white) })
	d.description = fmt.Sprintf("Stacked bars of %s: %s.", b.X.Label, strings.Join(spoken, "; "))
	return d
}
