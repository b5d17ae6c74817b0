package document

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// latexEscapes pairs characters with their LaTeX. Brackets and stars would be read as options of the line break before them.
var latexEscapes = strings.NewReplacer(append([]string{
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "_", `\_`, " %", `\,\%`, "%", `\%`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", "$<$", ">", "$>$", "|", "$|$", "[", "{[}", "]", "{]}", "*", "{*}", "--", "-{}-",
	"ηp²", `$\eta_p^2$`, "ηG²", `$\eta_G^2$`, "η²", `$\eta^2$`, "χ²", `$\chi^2$`, "d′", "$d'$", "√2", `$\sqrt{2}$`,
	"−", "$-$", "–", "--", "“", "``", "”", "''",
}, mathSymbols()...)...)

// mathSymbols pairs the Greek letters and signs that plain LaTeX has only in formulas with their commands.
func mathSymbols() (pairs []string) {
	commands := strings.Fields(`alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega
		Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega times cdot infty pm leq geq neq approx`)
	for i, symbol := range []rune("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ×·∞±≤≥≠≈") {
		pairs = append(pairs, string(symbol), `$\`+commands[i]+"$")
	}
	return pairs
}

func latex(text string) string { return latexEscapes.Replace(printable(text)) }

func latexRow(row Row) string {
	cells := make([]string, len(row.Cells))
	for i, cell := range row.Cells {
		cells[i] = latex(cell)
	}
	if row.Marked {
		cells[0] += "$^{*}$"
	}
	return strings.Join(cells, " & ") + ` \\` + "\n"
}

// WriteLaTeX writes a table environment, which shrinks if it is wider than the text. A table that
// is too long for a page becomes several, under one number.
func (t *Table) WriteLaTeX(w io.Writer) error {
	const rowsPerPage = 40
	var columns, out strings.Builder
	for _, numeric := range t.Numeric() {
		columns.WriteString(map[bool]string{false: "l", true: "r"}[numeric])
	}
	pages := slices.Collect(slices.Chunk(t.Rows, rowsPerPage))
	if pages == nil {
		pages = [][]Row{nil}
	}
	caption := `\caption{` + latex(t.Caption) + "}"
	for _, rows := range pages {
		fmt.Fprintf(&out, `\begin{table}
\centering\small
%s
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%%
\begin{tabular}{%s}
\toprule
%s\midrule
`, caption, &columns, latexRow(Row{Cells: t.Head}))
		for _, row := range rows {
			out.WriteString(latexRow(row))
		}
		out.WriteString("\\bottomrule\n\\end{tabular}}\n\\end{table}\n")
		caption = `\addtocounter{table}{-1}\caption[]{Continued.}`
	}
	needs := `% Needs \usepackage{booktabs,graphicx}`
	if strings.ContainsFunc(out.String(), beyondLatin) {
		needs += ", and XeLaTeX or LuaLaTeX with a font that has all its letters"
	}
	_, err := io.WriteString(w, needs+"\n"+out.String())
	return err
}

func beyondLatin(letter rune) bool { return letter >= 0x250 && (letter < 0x2010 || letter > 0x2026) }
