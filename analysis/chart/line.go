package chart

import (
	"fmt"
	"math"
	"strings"
)

// Line is a plot of curves, such as magnitude responses.
type Line struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Series is a named set of points. In a Line, X ascends, and a value that is not finite leaves a gap.
type Series struct {
	Name string
	X, Y []float64
}

var dashes = []string{"", "7 3", "2 3", "9 3 2 3"}

func (l Line) draw(widthPx float64) *drawing {
	d := &drawing{width: widthPx}
	if l.Title != "" {
		d.add(text{xy: xy{8, 16}, text: l.Title, anchor: start, colour: ink, bold: true})
		d.height = 26
	}
	x, y := d.frame(fitAxes(l.X, l.Y, l.Series))
	pen := func(i int, points []xy) {
		d.add(path{points: points, stroke: colour(i), widthPx: 1.8, dash: dashes[i%len(dashes)]})
	}
	var names []string
	for i, s := range l.Series {
		names = append(names, s.Name)
		for _, run := range visibleRuns(s, x, y) {
			pen(i, thin(run))
		}
	}
	if strings.Join(names, "") != "" {
		d.legend(x.from, names, func(i int, at xy) { pen(i, []xy{{at.x - 12, at.y}, {at.x + 12, at.y}}) })
	}
	d.description = strings.TrimSpace(fmt.Sprintf("%s Line plot of %s against %s: %s.", l.Title, l.Y.Label, l.X.Label, strings.Join(names, ", ")))
	return d
}

// fitAxes fits x to all points, and y to the points that x shows.
func fitAxes(x, y Axis, series []Series) (Axis, Axis) {
	var xs, ys []float64
	for _, s := range series {
		xs = append(xs, s.X...)
	}
	x = x.fit(xs)
	for _, s := range series {
		for i := range min(len(s.X), len(s.Y)) {
			if s.X[i] >= x.Min && s.X[i] <= x.Max {
				ys = append(ys, s.Y[i])
			}
		}
	}
	return x, y.fit(ys)
}

// visibleRuns returns the stretches of a curve that lie inside the plot, in pixels.
func visibleRuns(s Series, x, y scale) (runs [][]xy) {
	pixel := func(i int) xy { return xy{x.at(s.X[i]), y.at(s.Y[i])} }
	joined := false
	for i := 1; i < min(len(s.X), len(s.Y)); i++ {
		a, b := pixel(i-1), pixel(i)
		enterX, leaveX := crossing(a.x, b.x, x.from, x.to)
		enterY, leaveY := crossing(a.y, b.y, y.to, y.from)
		enter, leave := max(0, enterX, enterY), min(1, leaveX, leaveY)
		if !finite(a.x+a.y+b.x+b.y) || enter > leave {
			joined = false
			continue
		}
		along := func(t float64) xy { return xy{a.x + t*(b.x-a.x), a.y + t*(b.y-a.y)} }
		if !joined {
			runs = append(runs, []xy{along(enter)})
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], along(leave))
		joined = leave == 1
	}
	return runs
}

// crossing returns the range of t for which a + t(b - a) lies between low and high.
func crossing(a, b, low, high float64) (enter, leave float64) {
	if a == b {
		if a < low || a > high {
			return 1, 0
		}
		return 0, 1
	}
	t0, t1 := (low-a)/(b-a), (high-a)/(b-a)
	return min(t0, t1), max(t0, t1)
}

// thin keeps the highest and lowest point of each half pixel, so that peaks and notches survive.
func thin(points []xy) (kept []xy) {
	for i := 0; i < len(points); {
		low, high, first := i, i, points[i].x
		for ; i < len(points) && math.Abs(points[i].x-first) < 0.5; i++ {
			if points[i].y < points[low].y {
				low = i
			}
			if points[i].y > points[high].y {
				high = i
			}
		}
		kept = append(kept, points[min(low, high)])
		if low != high {
			kept = append(kept, points[max(low, high)])
		}
	}
	return kept
}
