package report

import (
	"fmt"
	"io"
	"slices"

	"auricle/analysis/chart"
	"auricle/analysis/internal/document"
	"auricle/analysis/internal/prose"
)

// Asset is one of a report's charts or tables in one format.
type Asset struct {
	Name        string // a file name with the number that the report shows, such as figure-03.pdf or table-12.tex
	Caption     string
	ContentType string
	Write       func(io.Writer) error
}

// AssetWarning names the letters that the PDF and PNG charts cannot show. It is empty if there are none.
func (r *Report) AssetWarning() string {
	const mostShown = 8
	var letters []string
	for _, block := range r.document.Blocks {
		if block.Figure == nil {
			continue
		}
		for _, letter := range chart.MissingLetters(block.Figure.Chart) {
			if !slices.Contains(letters, string(letter)) {
				letters = append(letters, string(letter))
			}
		}
	}
	if letters == nil {
		return ""
	}
	if more := len(letters) - mostShown; more > 1 {
		letters = append(letters[:mostShown], fmt.Sprintf("%d more letters", more))
	}
	return fmt.Sprintf("The PDF and PNG charts show boxes in place of %s, which their font lacks. Take the SVG files, which use your own fonts.", prose.List(letters))
}

// Assets lists every chart as SVG, PDF and PNG and every table as CSV and LaTeX, in the report's order.
// Nothing is drawn before Write.
func (r *Report) Assets() (assets []Asset) {
	figures, tables := 0, 0
	for _, block := range r.document.Blocks {
		if f := block.Figure; f != nil {
			figures++
			add := func(extension, contentType string, write func(io.Writer, chart.Chart) error) {
				assets = append(assets, Asset{document.FileName("figure", figures) + extension, f.Caption, contentType, func(w io.Writer) error { return write(w, f.Chart) }})
			}
			add(".svg", "image/svg+xml", chart.WriteSVG)
			add(".pdf", "application/pdf", chart.WritePDF)
			add(".png", "image/png", chart.WritePNG)
		}
		if t := block.Table; t != nil {
			tables++
			name := document.FileName("table", tables)
			assets = append(assets, Asset{name + ".csv", t.Caption, "text/csv; charset=utf-8", t.WriteCSV}, Asset{name + ".tex", t.Caption, "application/x-tex", t.WriteLaTeX})
		}
	}
	return assets
}
