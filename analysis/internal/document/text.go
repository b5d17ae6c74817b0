package document

import (
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

const lineColumns = 100

// WriteText writes the document for a terminal, without its figures.
func (d Document) WriteText(w io.Writer) error {
	parts := []string{underline(d.Title, "=") + wrap(d.Subtitle, "", "")}
	for _, b := range d.Blocks {
		if text := b.text(); text != "" {
			parts = append(parts, text)
		}
	}
	_, err := io.WriteString(w, strings.Join(parts, "\n"))
	return err
}

func (b Block) text() string {
	switch {
	case b.Heading != nil && b.Heading.OnlyFigures:
		return ""
	case b.Heading != nil && b.Heading.Depth <= 2:
		return underline(b.Heading.Text, []string{"=", "-"}[b.Heading.Depth-1])
	case b.Heading != nil:
		return wrap(b.Heading.Text, "» ", "  ")
	case b.Note != "":
		return wrap(b.Note, "Note: ", "      ")
	case b.Alert != "":
		return wrap(b.Alert, "!! ", "!! ")
	case b.Table != nil:
		return b.Table.text()
	}
	text := wrap(b.Text, "", "")
	for _, item := range b.List {
		text += wrap(item, "- ", "  ")
	}
	if len(b.Quotes) <= mostOpenQuotes {
		for _, quote := range b.Quotes {
			text += wrap(quote, "> ", "  ")
		}
	}
	return text
}

// printable keeps users' text from moving the cursor.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

func columns(s string) (n int) {
	for _, r := range s {
		switch {
		case r < 0x300:
			n++
		case unicode.Is(unicode.Mn, r):
		case width.LookupRune(r).Kind() == width.EastAsianWide || width.LookupRune(r).Kind() == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

func underline(s, mark string) string {
	return printable(s) + "\n" + strings.Repeat(mark, min(columns(s), lineColumns)) + "\n"
}

func wrap(s, first, rest string) string {
	var b strings.Builder
	line, empty := first, true
	for word := range strings.FieldsSeq(printable(s)) {
		if !empty && columns(line)+1+columns(word) > lineColumns {
			b.WriteString(line + "\n")
			line = rest
		} else if !empty {
			line += " "
		}
		line, empty = line+word, false
	}
	if empty {
		return ""
	}
	return b.String() + line + "\n"
}

func (t *Table) text() string {
	rows := append([]Row{{Cells: t.Head}}, t.Rows...)
	widths, numeric := make([]int, len(t.Head)), t.Numeric()
	for _, row := range rows {
		for i, cell := range row.Cells {
			widths[i] = max(widths[i], columns(cell))
		}
	}
	var b strings.Builder
	b.WriteString(wrap(t.Caption, "", ""))
	for _, row := range rows {
		line := " "
		if row.Marked {
			line = "*"
		}
		for i, cell := range row.Cells {
			if pad := strings.Repeat(" ", widths[i]-columns(cell)); numeric[i] {
				line += " " + pad + printable(cell) + " "
			} else {
				line += " " + printable(cell) + pad + " "
			}
		}
		b.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return b.String()
}
