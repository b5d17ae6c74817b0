package chart

import (
	"strconv"
	"strings"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// emUnits is the size at which glyphs are measured, and the unit of PDF's font metrics.
const emUnits = 1000

// typeface is a font that PNG and PDF files bring with them. It has Latin, Greek and Cyrillic letters.
type typeface struct {
	*sfnt.Font
	name string
	file []byte
}

var typefaces = sync.OnceValue(func() map[bool]typeface {
	regular, _ := sfnt.Parse(goregular.TTF) // both files are part of the program
	bold, _ := sfnt.Parse(gobold.TTF)
	return map[bool]typeface{false: {regular, "GoRegular", goregular.TTF}, true: {bold, "GoBold", gobold.TTF}}
})

type glyph struct {
	index   sfnt.GlyphIndex
	letter  rune
	advance float64 // in emUnits
}

// set returns the text's glyphs, and where its baseline starts. A letter that the font lacks shows as a box.
func (t text) set() (glyphs []glyph, origin xy) {
	face, widthPx := typefaces()[t.bold], 0.0
	for _, letter := range printable(t.text) {
		index, _ := face.GlyphIndex(nil, letter)
		advance, _ := face.GlyphAdvance(nil, index, fixed.I(emUnits), font.HintingNone)
		glyphs = append(glyphs, glyph{index, letter, float64(advance) / 64})
		widthPx += float64(advance) / 64 * fontPx / emUnits
	}
	return glyphs, xy{t.x - widthPx*map[string]float64{middle: 0.5, end: 1}[t.anchor], t.y + 0.35*fontPx}
}

// MissingLetters returns the letters of c that WritePDF and WritePNG show as boxes, wherever they occur.
func MissingLetters(c Chart) (letters []rune) {
	for _, s := range c.draw(fileWidthPx).shapes {
		if t, isText := s.(text); isText {
			glyphs, _ := t.set()
			for _, g := range glyphs {
				if g.index == 0 {
					letters = append(letters, g.letter)
				}
			}
		}
	}
	return letters
}

// rgba reads #rgb, #rrggbb or #rrggbbaa. Anything else is transparent.
func rgba(colour string) (c [4]uint8) {
	digits, isColour := strings.CutPrefix(colour, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	for i := 0; isColour && i < len(c); i++ {
		v, _ := strconv.ParseUint((digits + "ff")[2*i:2*i+2], 16, 8)
		c[i] = uint8(v)
	}
	return c
}
