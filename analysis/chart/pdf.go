package chart

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf16"

	"golang.org/x/image/font/sfnt"
)

// WritePDF writes c as one page of vector graphics, 201 mm wide. Its text stays text, in an embedded font.
func WritePDF(w io.Writer, c Chart) error {
	const pointsPerPx = 0.75
	d := c.draw(fileWidthPx)
	page := &pdfPage{used: map[bool]map[sfnt.GlyphIndex]glyph{false: {}, true: {}}}
	fmt.Fprintf(page, "%g 0 0 %g 0 %.2f cm 1 j\n", pointsPerPx, -pointsPerPx, d.height*pointsPerPx)
	for _, s := range d.shapes {
		s.writePDF(page)
	}
	f := &pdfFile{}
	f.WriteString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	fonts := ""
	for _, bold := range []bool{false, true} {
		if face := typefaces()[bold]; len(page.used[bold]) > 0 {
			fonts += fmt.Sprintf("/%s %d 0 R", face.name, f.font(face, page.used[bold]))
		}
	}
	content := f.stream("", page.Bytes())
	first := f.object("<</Type/Page/Parent %d 0 R/MediaBox[0 0 %.2f %.2f]/Contents %d 0 R/Resources<</Font<<%s>>>>>>",
		content+2, d.width*pointsPerPx, d.height*pointsPerPx, content, fonts)
	f.finish(f.object("<</Type/Catalog/Pages %d 0 R>>", f.object("<</Type/Pages/Count 1/Kids[%d 0 R]>>", first)))
	_, err := f.WriteTo(w)
	return err
}

// pdfPage is a content stream, in the drawing's pixels, and the glyphs that it uses by boldness.
type pdfPage struct {
	bytes.Buffer
	used map[bool]map[sfnt.GlyphIndex]glyph
}

// colour sets a colour, blended with white since printers dislike transparency, and reports whether there is one.
func (p *pdfPage) colour(name, operator string) bool {
	c := rgba(name)
	for _, v := range c[:3] {
		fmt.Fprintf(p, "%.3f ", 1-(1-float64(v)/255)*float64(c[3])/255)
	}
	p.WriteString(operator + " ")
	return c[3] > 0
}

func (p path) writePDF(page *pdfPage) {
	filled, stroked := page.colour(p.fill, "rg"), page.colour(p.stroke, "RG")
	fmt.Fprintf(page, "%g w [%s] 0 d %.2f %.2f m ", p.widthPx, p.dash, p.points[0].x, p.points[0].y)
	for _, pt := range p.points[1:] {
		fmt.Fprintf(page, "%.2f %.2f l ", pt.x, pt.y)
	}
	switch {
	case filled && stroked:
		page.WriteString("b\n")
	case filled:
		page.WriteString("f\n")
	case p.fill != "":
		page.WriteString("s\n")
	default:
		page.WriteString("S\n")
	}
}

func (c circle) writePDF(page *pdfPage) { c.outline().writePDF(page) }

func (t text) writePDF(page *pdfPage) {
	glyphs, origin := t.set()
	if len(glyphs) == 0 {
		return
	}
	page.colour(t.colour, "rg")
	fmt.Fprintf(page, "BT /%s %d Tf 1 0 0 -1 %.2f %.2f Tm <", typefaces()[t.bold].name, fontPx, origin.x, origin.y)
	for _, g := range glyphs {
		page.used[t.bold][g.index] = g
		fmt.Fprintf(page, "%04x", g.index)
	}
	page.WriteString("> Tj ET\n")
}

// pdfFile numbers its objects from 1 as they are written.
type pdfFile struct {
	bytes.Buffer
	offsets []int
}

func (f *pdfFile) object(format string, args ...any) (number int) {
	f.offsets = append(f.offsets, f.Len())
	fmt.Fprintf(f, "%d 0 obj\n%s\nendobj\n", len(f.offsets), fmt.Sprintf(format, args...))
	return len(f.offsets)
}

func (f *pdfFile) stream(entries string, data []byte) (number int) {
	var packed bytes.Buffer
	z := zlib.NewWriter(&packed)
	_, _ = z.Write(data) // writing to memory cannot fail
	z.Close()
	return f.object("<<%s/Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream", entries, packed.Len(), packed.Bytes())
}

// font embeds a TrueType font that is addressed by glyph, with the table that lets readers copy its text.
func (f *pdfFile) font(face typeface, used map[sfnt.GlyphIndex]glyph) (number int) {
	var widths, letters strings.Builder
	for _, index := range slices.Sorted(maps.Keys(used)) {
		fmt.Fprintf(&widths, "%d[%.1f]", index, used[index].advance)
		fmt.Fprintf(&letters, "1 beginbfchar <%04x> <", index)
		for _, unit := range utf16.AppendRune(nil, used[index].letter) {
			fmt.Fprintf(&letters, "%04x", unit)
		}
		letters.WriteString("> endbfchar\n")
	}
	toUnicode := f.stream("", []byte("/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Letters def /CMapType 2 def\n"+
		"1 begincodespacerange <0000> <ffff> endcodespacerange\n"+letters.String()+"endcmap CMapName currentdict /CMap defineresource pop end end"))
	descriptor := f.object("<</Type/FontDescriptor/FontName/%s/Flags 4/FontBBox[-250 -300 1150 1150]/ItalicAngle 0/Ascent 945/Descent -211/CapHeight 723/StemV 90/FontFile2 %d 0 R>>",
		face.name, f.stream(fmt.Sprintf("/Length1 %d", len(face.file)), face.file))
	glyphs := f.object("<</Type/Font/Subtype/CIDFontType2/BaseFont/%s/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>/FontDescriptor %d 0 R/CIDToGIDMap/Identity/W[%s]>>",
		face.name, descriptor, widths.String())
	return f.object("<</Type/Font/Subtype/Type0/BaseFont/%s/Encoding/Identity-H/DescendantFonts[%d 0 R]/ToUnicode %d 0 R>>", face.name, glyphs, toUnicode)
}

func (f *pdfFile) finish(catalogue int) {
	start := f.Len()
	fmt.Fprintf(f, "xref\n0 %d\n0000000000 65535 f \n", len(f.offsets)+1)
	for _, offset := range f.offsets {
		fmt.Fprintf(f, "%010d 00000 n \n", offset)
	}
	fmt.Fprintf(f, "trailer\n<</Size %d/Root %d 0 R>>\nstartxref\n%d\n%%%%EOF\n", len(f.offsets)+1, catalogue, start)
}
