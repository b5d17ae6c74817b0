package chart

import (
	"fmt"
	"math"
)

// Scatter is a plot of points. Where several fall on one spot, the mark grows.
type Scatter struct {
	X, Y   Axis
	Series []Series
}

func (c Scatter) draw(widthPx float64) *drawing {
	d := &drawing{width: widthPx}
	x, y := d.frame(fitAxes(c.X, c.Y, c.Series))
	var names []string
	for n, s := range c.Series {
		names = append(names, s.Name)
		spots, counts := tallySpots(s, x, y)
		for _, at := range spots {
			if len(c.Series) > 1 {
				d.marker(n, at)
			} else {
				d.add(circle{at, math.Round(min(12, 2+1.2*math.Sqrt(counts[at]))*10) / 10, colour(0) + "99", white})
			}
		}
	}
	if len(names) > 1 {
		d.legend(x.from, names, d.marker)
	}
	d.description = fmt.Sprintf("Scatter plot of %s against %s.", c.Y.Label, c.X.Label)
	return d
}

// tallySpots merges points within two pixels, which also bounds the size of the drawing.
func tallySpots(s Series, x, y scale) (spots []xy, counts map[xy]float64) {
	counts = map[xy]float64{}
	for i := range min(len(s.X), len(s.Y)) {
		if at := (xy{2 * math.Round(x.at(s.X[i])/2), 2 * math.Round(y.at(s.Y[i])/2)}); finite(at.x + at.y) {
			if counts[at]++; counts[at] == 1 {
				spots = append(spots, at)
			}
		}
	}
	return spots, counts
}
