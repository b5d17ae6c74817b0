package report

import (
	"io"

	"auricle/analysis/chart"
	"auricle/analysis/internal/document"
)

// Asset is one of a report's charts or tables in one format.
type Asset struct {
	Name        string // a file name with the number that the report shows, such as figure-03.pdf or table-12.tex
	Caption     string
	ContentType string
	Write       func(io.Writer) error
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
