package chart

import (
	"math"
	"strings"
)

const (
	fileWidthPx = 760
	fontPx      = 13
	linePx      = 16 // from one line of text to the next
	belowAxisPx = 46 // for the ticks and the label

	ink, muted, rule, gridColour, white = "#1c2430", "#566170", "#8d97a5", "#e6e9ee", "#fff"
	start, middle, end                  = "start", "middle", "end"
)

var palette = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#3b3b3b"}

func colour(i int) string { return palette[i%len(palette)] }

// drawing is a laid-out chart, in pixels from the top left corner.
type drawing struct {
	width, height float64
	description   string
	shapes        []shape
}

type shape interface {
	writeSVG(*strings.Builder)
	writePDF(*pdfPage)
	paint(*raster)
}

type xy struct{ x, y float64 }

// path is a polyline, or a polygon if it has a fill.
type path struct {
	points             []xy
	fill, stroke, dash string
	widthPx            float64
}

type circle struct {
	xy
	radius       float64
	fill, stroke string
}

// text is one line, centred vertically on y.
type text struct {
	xy
	text, anchor, colour string
	bold                 bool
}

func (d *drawing) add(s shape) { d.shapes = append(d.shapes, s) }

func (d *drawing) line(x0, y0, x1, y1 float64, stroke string, widthPx float64) {
	d.add(path{points: []xy{{x0, y0}, {x1, y1}}, stroke: stroke, widthPx: widthPx})
}

func (d *drawing) label(x, y float64, s, anchor, colour string) {
	d.add(text{xy: xy{x, y}, text: s, anchor: anchor, colour: colour})
}

// legend lays names out in rows below what is drawn so far. swatch draws key i centred on a point.
func (d *drawing) legend(left float64, names []string, swatch func(i int, at xy)) {
	const swatchPx, gapPx = 30, 16
	x := left
	d.height += 12
	for i, name := range names {
		width := swatchPx + textWidth(name)
		if x > left && x+width > d.width {
			x, d.height = left, d.height+20
		}
		swatch(i, xy{x + 12, d.height})
		d.label(x+swatchPx, d.height, name, start, ink)
		x += width + gapPx
	}
	d.height += 14
}

// textWidth estimates generously, since the viewer chooses the font.
func textWidth(s string) float64 {
	ems := 0.0
	for _, r := range s {
		switch {
		case r >= 0x2e80 || strings.ContainsRune("mwMW%", r):
			ems++
		case strings.ContainsRune(" .,:;'ijlrtf()", r):
			ems += 0.38
		case r >= 'A' && r <= 'Z':
			ems += 0.72
		default:
			ems += 0.62
		}
	}
	return ems * fontPx
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
