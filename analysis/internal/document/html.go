package document

import (
	"bufio"
	"crypto/sha256"
	_ "embed" // for the style sheet
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"

	"auricle/analysis/chart"
)

//go:embed style.css
var style string

// StyleHash returns the style element's hash, as a content security policy writes it.
func StyleHash() string {
	sum := sha256.Sum256([]byte(style))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

// markup is trusted HTML. Every other string that reaches a page is escaped.
type markup string

type page struct {
	*bufio.Writer
	tables, figures int
}

func (p *page) put(format string, args ...any) {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = html.EscapeString(typeset(text))
		}
	}
	fmt.Fprintf(p, format, args...)
}

var unbroken = strings.NewReplacer(" = ", "\u00a0=\u00a0", " < .", "\u00a0<\u00a0.", " %", "\u00a0%", "* ", "*\u00a0")

// typeset keeps a statistic on one line with its value, and so too a pair of numbers in brackets.
func typeset(text string) string {
	pieces := strings.SplitAfter(unbroken.Replace(text), ", ")
	for i, piece := range pieces[1:] {
		if rest := strings.TrimLeft(piece, "−0123456789.∞"); rest != piece && rest != "" && (rest[0] == ']' || rest[0] == ')') {
			pieces[i] = strings.TrimSuffix(pieces[i], " ") + "\u00a0"
		}
	}
	return strings.Join(pieces, "")
}

// WriteHTML writes the document as one file, with one style element and no script.
func (d Document) WriteHTML(w io.Writer) error {
	p := &page{Writer: bufio.NewWriter(w)}
	p.put(`<!doctype html>
<html lang="en-GB"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>%[1]s</title><style>%[2]s</style></head>
<body><main><header><h1>%[1]s</h1><p>%[3]s</p></header>
`, d.Title, markup(style), d.Subtitle)
	sections := 0
	for i, b := range d.Blocks {
		if b.Heading != nil && b.Heading.Depth == 1 {
			if sections++; sections == 2 {
				p.contents(d.Blocks, i)
			}
		}
		p.block(i, b)
	}
	p.put("</main></body></html>\n")
	return p.Flush()
}

func (p *page) contents(blocks []Block, from int) {
	var links []int
	for i := from; i < len(blocks); i++ {
		if h := blocks[i].Heading; h != nil && h.Depth <= 2 && !h.Minor {
			links = append(links, i)
		}
	}
	const mostLinks = 12
	if len(links) > mostLinks {
		links = slices.DeleteFunc(links, func(i int) bool { return blocks[i].Heading.Depth > 1 })
	}
	p.put(`<nav aria-label="Contents">`)
	for _, i := range links {
		p.put(`<a href="#s%d">%s</a> `, i, blocks[i].Heading.Text)
	}
	p.put("</nav>\n")
}

func (p *page) block(index int, b Block) {
	switch {
	case b.Heading != nil:
		p.put(`<h%[1]d id="s%[2]d">%[3]s</h%[1]d>`, min(b.Heading.Depth+1, 6), index, b.Heading.Text)
	case b.Note != "":
		p.put(`<p class="note">%s</p>`, b.Note)
	case b.Alert != "":
		p.put(`<p class="alert">%s</p>`, b.Alert)
	case b.Table != nil:
		p.table(b.Table)
	case b.Figure != nil:
		// A chart is laid out twice, since scaling one down to a phone would make its text unreadable.
		p.figures++
		wide := chart.SVG(b.Figure.Chart, 760)
		p.put(`<figure><div class="wide">%s</div><div class="narrow">%s</div><figcaption><b>Figure %d.</b> %s`,
			markup(wide), markup(chart.SVG(b.Figure.Chart, 360)), p.figures, b.Figure.Caption)
		p.download("SVG", FileName("figure", p.figures)+".svg", "image/svg+xml", func(w io.Writer) error { _, err := io.WriteString(w, wide); return err })
		p.put("</figcaption></figure>")
	case b.Quotes != nil:
		p.quotes(b.Quotes)
	case b.List != nil:
		p.put("<ul>")
		for _, item := range b.List {
			p.put("<li>%s</li>", item)
		}
		p.put("</ul>")
	default:
		p.put("<p>%s</p>", b.Text)
	}
	p.put("\n")
}

// download puts a file into a link, so that the page needs neither script nor server.
func (p *page) download(label, name, contentType string, write func(io.Writer) error) {
	p.put(` <a class="get" download="%[1]s" aria-label="%[3]s: download %[1]s" href="data:%[2]s;base64,`, name, contentType, label)
	encoder := base64.NewEncoder(base64.StdEncoding, p)
	_ = write(encoder) // the page's writer keeps its first error for Flush
	encoder.Close()
	p.put(`">%s</a>`, label)
}

func (p *page) quotes(lines []string) {
	const mostUnfolded = 7
	if len(lines) > mostUnfolded {
		p.put("<details><summary>Lines to quote (%d)</summary>", len(lines))
		defer p.put("</details>")
	}
	p.put(`<ul class="quotes">`)
	for _, line := range lines {
		p.put("<li>%s</li>", line)
	}
	p.put("</ul>")
}

func (p *page) table(t *Table) {
	p.tables++
	class := make([]markup, len(t.Head))
	for i, numeric := range t.Numeric() {
		if numeric {
			class[i] = ` class="n"`
		}
	}
	const rowsKeptTogether = 16 // in print
	if len(t.Rows) <= rowsKeptTogether {
		p.put(`<div class="keep">`)
		defer p.put("</div>")
	}
	p.put(`<p class="caption"><span id="t%[1]d"><b>Table %[1]d.</b> %[2]s</span>`, p.tables, t.Caption)
	p.download("CSV", FileName("table", p.tables)+".csv", "text/csv", t.WriteCSV)
	p.download("LaTeX", FileName("table", p.tables)+".tex", "application/x-tex", t.WriteLaTeX)
	p.put(`</p><div class="scroll" tabindex="0" role="group" aria-labelledby="t%[1]d"><table aria-labelledby="t%[1]d"><thead><tr>`, p.tables)
	for i, name := range t.Head {
		p.put(`<th scope="col"%s>%s</th>`, class[i], name)
	}
	p.put("</tr></thead><tbody>\n")
	for _, row := range t.Rows {
		opening, star := markup("<tr>"), markup("")
		if row.Marked {
			opening, star = `<tr class="marked">`, `<span class="star">*</span>`
		}
		p.put("%s", opening)
		for i, cell := range row.Cells {
			if i < t.Labels {
				p.put(`<th scope="row">%s%s</th>`, star, cell)
				star = ""
			} else {
				p.put("<td%s>%s</td>", class[i], markup(html.EscapeString(cell))) // cells never wrap
			}
		}
		p.put("</tr>\n")
	}
	p.put("</tbody></table></div>")
}
