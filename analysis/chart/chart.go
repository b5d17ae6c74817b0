// Package chart draws self-contained, accessible charts as SVG, PDF or PNG. A chart lays itself out for a given
// width as a list of shapes, which know nothing of the output format. Colours come from the
// palette of Okabe and Ito, and dashes, markers or order repeat what colour says.
package chart

import (
	"fmt"
	"html"
	"io"
	"strings"
	"unicode"
)

// Chart is one of this package's chart types.
type Chart interface {
	draw(widthPx float64) *drawing
}

// WriteSVG writes c as an SVG file, 760 pixels wide.
func WriteSVG(w io.Writer, c Chart) error {
	_, err := io.WriteString(w, SVG(c, fileWidthPx))
	return err
}

// SVG returns c as an svg element, which can stand alone or go inline in HTML. It has no
// ids, scripts or styles, and all text in it is escaped.
func SVG(c Chart, widthPx int) string {
	d := c.draw(float64(widthPx))
	var b strings.Builder
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]d %.0[2]f" width="%[1]d" height="%.0[2]f" role="img" aria-label="%[3]s" font-family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif" font-size="%[4]d"><desc>%[3]s</desc><rect width="100%%" height="100%%" fill="#fff"/>`,
		widthPx, d.height, escape(d.description), fontPx)
	for _, s := range d.shapes {
		s.writeSVG(&b)
	}
	b.WriteString("</svg>\n")
	return b.String()
}

func escape(s string) string { return html.EscapeString(printable(s)) }

// printable drops the control characters, which XML forbids.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, s)
}

func (p path) writeSVG(b *strings.Builder) {
	b.WriteString(`<path d="`)
	for i, pt := range p.points {
		command := 'L'
		if i == 0 {
			command = 'M'
		}
		fmt.Fprintf(b, "%c%.1f %.1f", command, pt.x, pt.y)
	}
	if p.fill != "" {
		fmt.Fprintf(b, `Z" fill="%s"`, p.fill)
	} else {
		b.WriteString(`" fill="none" stroke-linejoin="round"`)
	}
	if p.stroke != "" {
		fmt.Fprintf(b, ` stroke="%s" stroke-width="%g"`, p.stroke, p.widthPx)
	}
	if p.dash != "" {
		fmt.Fprintf(b, ` stroke-dasharray="%s"`, p.dash)
	}
	b.WriteString("/>")
}

func (c circle) writeSVG(b *strings.Builder) {
	fmt.Fprintf(b, `<circle cx="%.1f" cy="%.1f" r="%g" fill="%s" stroke="%s"/>`, c.x, c.y, c.radius, c.fill, c.stroke)
}

func (t text) writeSVG(b *strings.Builder) {
	fmt.Fprintf(b, `<text x="%.1f" y="%.1f" fill="%s"`, t.x, t.y+0.35*fontPx, t.colour)
	if t.anchor != start {
		fmt.Fprintf(b, ` text-anchor="%s"`, t.anchor)
	}
	if t.bold {
		b.WriteString(` font-weight="600"`)
	}
	fmt.Fprintf(b, ">%s</text>", escape(t.text))
}
