package chart

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"strconv"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// WritePNG writes c 2280 pixels wide, which is over 300 dpi across a page. A very tall chart gets fewer.
func WritePNG(w io.Writer, c Chart) error {
	const mostRows = 12_000
	d := c.draw(fileWidthPx)
	r := &raster{zoom: min(3, mostRows/d.height)}
	r.image = image.NewRGBA(image.Rect(0, 0, int(math.Ceil(d.width*r.zoom)), int(math.Ceil(d.height*r.zoom))))
	draw.Draw(r.image, r.image.Rect, image.White, image.Point{}, draw.Src)
	for _, s := range d.shapes {
		s.paint(r)
	}
	return png.Encode(w, r.image)
}

type raster struct {
	image *image.RGBA
	zoom  float64
	mask  vector.Rasterizer
}

// fill paints polygons together, so that those of opposite turn cut holes and those of the same turn merge.
func (r *raster) fill(colour string, polygons ...[]xy) {
	c, box := rgba(colour), image.Rectangle{}
	for _, polygon := range polygons {
		for _, p := range polygon {
			x, y := int(p.x*r.zoom), int(p.y*r.zoom)
			box = box.Union(image.Rect(x-1, y-1, x+2, y+2))
		}
	}
	if box = box.Intersect(r.image.Rect); box.Empty() || c[3] == 0 {
		return
	}
	r.mask.Reset(box.Dx(), box.Dy())
	for _, polygon := range polygons {
		for i, p := range polygon {
			if x, y := float32(p.x*r.zoom-float64(box.Min.X)), float32(p.y*r.zoom-float64(box.Min.Y)); i == 0 {
				r.mask.MoveTo(x, y)
			} else {
				r.mask.LineTo(x, y)
			}
		}
		r.mask.ClosePath()
	}
	r.mask.Draw(r.image, box, image.NewUniform(color.NRGBA{c[0], c[1], c[2], c[3]}), image.Point{})
}

func (p path) paint(r *raster) {
	points := p.points
	if p.fill != "" {
		r.fill(p.fill, points)
		points = append(points[:len(points):len(points)], points[0])
	}
	var pieces [][]xy
	for _, run := range dashed(points, p.dash) {
		for i := 1; i < len(run); i++ {
			a, b := run[i-1], run[i]
			if length := math.Hypot(b.x-a.x, b.y-a.y); length > 0 {
				dx, dy := (b.y-a.y)*p.widthPx/2/length, (a.x-b.x)*p.widthPx/2/length
				pieces = append(pieces, []xy{{a.x + dx, a.y + dy}, {b.x + dx, b.y + dy}, {b.x - dx, b.y - dy}, {a.x - dx, a.y - dy}})
			}
			if i+1 < len(run) || p.fill != "" {
				pieces = append(pieces, ring(b, p.widthPx/2, 8))
			}
		}
	}
	r.fill(p.stroke, pieces...)
}

// dashed cuts a line into the runs that a pattern such as "4 3" draws.
func dashed(points []xy, pattern string) (runs [][]xy) {
	var lengths []float64
	for field := range strings.FieldsSeq(pattern) {
		length, _ := strconv.ParseFloat(field, 64)
		lengths = append(lengths, length)
	}
	if lengths == nil {
		return [][]xy{points}
	}
	step, left, run := 0, lengths[0], []xy{points[0]}
	for _, to := range points[1:] {
		for from := run[len(run)-1]; ; step++ {
			length := math.Hypot(to.x-from.x, to.y-from.y)
			if length <= left {
				left, run = left-length, append(run, to)
				break
			}
			from = xy{from.x + (to.x-from.x)*left/length, from.y + (to.y-from.y)*left/length}
			if step%2 == 0 {
				runs = append(runs, append(run, from))
			}
			left, run = lengths[(step+1)%len(lengths)], []xy{from}
		}
	}
	if step%2 == 0 {
		runs = append(runs, run)
	}
	return runs
}

func ring(centre xy, radius float64, corners int) (points []xy) {
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
		points = append(points, xy{centre.x + radius*cos, centre.y + radius*sin})
	}
	return points
}

// outline is close enough to the circle that no zoom shows a corner.
func (c circle) outline() path {
	return path{points: ring(c.xy, c.radius, 48), fill: c.fill, stroke: c.stroke, widthPx: 1}
}

func (c circle) paint(r *raster) { c.outline().paint(r) }

func (t text) paint(r *raster) {
	glyphs, origin := t.set()
	var contours [][]xy
	for _, g := range glyphs {
		at := func(p fixed.Point26_6) xy {
			return xy{origin.x + float64(p.X)/64*fontPx/emUnits, origin.y + float64(p.Y)/64*fontPx/emUnits}
		}
		segments, _ := typefaces()[t.bold].LoadGlyph(nil, g.index, fixed.I(emUnits), nil)
		for _, s := range segments {
			if s.Op == sfnt.SegmentOpMoveTo {
				contours = append(contours, nil)
			}
			contour := &contours[len(contours)-1]
			if s.Op == sfnt.SegmentOpQuadTo { // TrueType has no cubic curves
				*contour = appendCurve(*contour, at(s.Args[0]), at(s.Args[1]))
			} else {
				*contour = append(*contour, at(s.Args[0]))
			}
		}
		origin.x += g.advance * fontPx / emUnits
	}
	r.fill(t.colour, contours...)
}

func appendCurve(points []xy, control, to xy) []xy {
	from := points[len(points)-1]
	for _, t := range []float64{0.2, 0.4, 0.6, 0.8, 1} {
		a, b, c := (1-t)*(1-t), 2*t*(1-t), t*t
		points = append(points, xy{a*from.x + b*control.x + c*to.x, a*from.y + b*control.y + c*to.y})
	}
	return points
}
