package document

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"

	"auricle/analysis/table"
)

// FileName returns the name, without its extension, of the figure or table with a number.
func FileName(kind string, number int) string { return fmt.Sprintf("%s-%02d", kind, number) }

// WriteCSV writes the cells as shown, with plain minus signs, and the marks in a last column.
// It starts with a byte-order mark, without which Excel garbles the Greek letters.
func (t *Table) WriteCSV(w io.Writer) error {
	marks := slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Marked })
	var records [][]string
	for i, row := range append([]Row{{Cells: t.Head}}, t.Rows...) {
		var record []string
		for column, cell := range row.Cells {
			if i > 0 && column >= t.Labels {
				cell = strings.ReplaceAll(cell, "−", "-")
			}
			record = append(record, table.Guard(cell))
		}
		switch {
		case marks && i == 0:
			record = append(record, "Marked")
		case marks && row.Marked:
			record = append(record, "*")
		case marks:
			record = append(record, "")
		}
		records = append(records, record)
	}
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	return csv.NewWriter(w).WriteAll(records)
}

// latexEscapes pairs characters with their LaTeX. Brackets and stars would be read as options of the line break before them.
var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "_", `\_`, " %", `\,\%`, "%", `\%`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", "$<$", ">", "$>$", "|", "$|$", "[", "{[}", "]", "{]}", "*", "{*}",
	"ηp²", `$\eta_p^2$`, "ηG²", `$\eta_G^2$`, "η²", `$\eta^2$`, "χ²", `$\chi^2$`, "ε", `$\varepsilon$`, "d′", "$d'$", "√2", `$\sqrt{2}$`,
	"−", "$-$", "×", `$\times$`, "·", `$\cdot$`, "∞", `$\infty$`, "±", `$\pm$`, "–", "--", "“", "``", "”", "''",
)

// WriteLaTeX writes a table environment for the booktabs package.
func (t *Table) WriteLaTeX(w io.Writer) error {
	escape := latexEscapes.Replace
	line := func(row Row) string {
		cells := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			cells[i] = escape(printable(cell))
		}
		if row.Marked {
			cells[0] += "$^{*}$"
		}
		return strings.Join(cells, " & ") + ` \\` + "\n"
	}
	var columns, body strings.Builder
	for _, numeric := range t.Numeric() {
		columns.WriteString(map[bool]string{false: "l", true: "r"}[numeric])
	}
	for _, row := range t.Rows {
		body.WriteString(line(row))
	}
	_, err := fmt.Fprintf(w, `%% Needs \usepackage{booktabs}
\begin{table}
\centering\small
\caption{%s}
\begin{tabular}{%s}
\toprule
%s\midrule
%s\bottomrule
\end{tabular}
\end{table}
`, escape(printable(t.Caption)), &columns, line(Row{Cells: t.Head}), &body)
	return err
}
