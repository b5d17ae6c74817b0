package chart

import (
	"math"
	"strconv"
	"strings"
)

// Axis describes a numeric axis. If Min is not below Max, the range follows the data.
type Axis struct {
	Label    string // with its unit, such as "Frequency (Hz)"
	Min, Max float64
	Log      bool // ticks at 1, 2 and 5 times powers of ten, with k for thousands
}

// scale maps an axis's values to the pixels from..to.
type scale struct {
	Axis
	from, to float64
}

func (a Axis) shows(v float64) bool { return finite(v) && (!a.Log || v > 0) }

// fit settles the range, so that it holds all values unless it was given.
func (a Axis) fit(values []float64) Axis {
	if a.Min < a.Max && a.shows(a.Min) && a.shows(a.Max) {
		return a
	}
	a.Min, a.Max = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if a.shows(v) {
			a.Min, a.Max = min(a.Min, v), max(a.Max, v)
		}
	}
	switch flat := a.Max-a.Min <= 1e-9*max(math.Abs(a.Max), 1e-9); {
	case a.Min > a.Max:
		a.Min, a.Max = 1, 10
	case flat && a.Log:
		a.Min, a.Max = a.Min/2, a.Max*2
	case flat:
		pad := max(1, math.Abs(a.Max)/10)
		a.Min, a.Max = a.Min-pad, a.Max+pad
	case !a.Log:
		step := roundStep((a.Max - a.Min) / 8)
		a.Min, a.Max = math.Floor(a.Min/step)*step, math.Ceil(a.Max/step)*step
	}
	return a
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that reaches step.
func roundStep(step float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(step)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= step*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

func (s scale) at(v float64) float64 {
	share := (v - s.Min) / (s.Max - s.Min)
	if s.Log {
		share = math.Log(v/s.Min) / math.Log(s.Max/s.Min)
	}
	return s.from + share*(s.to-s.from)
}

// ticks returns round values that lie about gapPx apart or more.
func (s scale) ticks(gapPx float64) (ticks []float64) {
	room := max(2, math.Abs(s.to-s.from)/gapPx)
	if decades := math.Log10(s.Max / s.Min); s.Log && decades >= 1 {
		multiples := []float64{1, 2, 5}
		if 2.5*decades > room {
			multiples = multiples[:1]
		}
		for e := math.Floor(math.Log10(s.Min)); e <= math.Log10(s.Max)+1e-9; e++ {
			for _, m := range multiples {
				if v := m * math.Pow(10, e); v >= s.Min*(1-1e-9) && v <= s.Max*(1+1e-9) {
					ticks = append(ticks, v)
				}
			}
		}
		return ticks
	}
	step := roundStep((s.Max - s.Min) / min(room, 8))
	first := math.Ceil(s.Min/step - 1e-9)
	for i := 0.0; i < 10 && (first+i)*step <= s.Max+step*1e-9; i++ {
		ticks = append(ticks, (first+i)*step)
	}
	return ticks
}

func (s scale) format(v float64) string {
	suffix := ""
	if s.Log && v >= 1000 {
		v, suffix = v/1000, "k"
	}
	return strings.Replace(strconv.FormatFloat(v, 'g', 8, 64), "-", "−", 1) + suffix
}

// xAxis draws vertical grid lines from top to bottom with labels below, and ends the drawing there.
func (d *drawing) xAxis(s scale, top, bottom float64) {
	for _, v := range s.ticks(40) {
		d.line(s.at(v), top, s.at(v), bottom, gridColour, 1)
		d.label(s.at(v), bottom+13, s.format(v), middle, muted)
	}
	d.line(s.from, bottom, s.to, bottom, rule, 1)
	half := textWidth(s.Label) / 2
	d.label(min((s.from+s.to)/2, max(d.width-half, d.width/2)), bottom+34, s.Label, middle, ink)
	d.height = bottom + belowAxisPx
}

// frame draws both axes below what is drawn so far, with the y label upright above its axis.
func (d *drawing) frame(xAxis, yAxis Axis) (x, y scale) {
	d.label(8, d.height+14, yAxis.Label, start, ink)
	top := d.height + 34
	x = scale{xAxis, 52, d.width - 20}
	y = scale{yAxis, top + max(200, 0.4*d.width), top}
	for _, v := range y.ticks(30) {
		d.line(x.from, y.at(v), x.to, y.at(v), gridColour, 1)
		d.label(x.from-8, y.at(v), y.format(v), end, muted)
	}
	d.xAxis(x, y.to, y.from)
	return x, y
}
