package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"auricle/internal/fault"
)

// The size of a worksheet in Excel.
const (
	mostRows    = 1 << 20
	mostColumns = 1 << 14
)

const (
	spreadsheetML = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relation      = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	partType      = "application/vnd.openxmlformats-officedocument.spreadsheetml."

	// The cell formats are 0: general, 1: a heading, and 2: text, which stays text when it is edited.
	styles = `<styleSheet xmlns="` + spreadsheetML + `">` +
		`<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="3"><xf/>` +
		`<xf numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/><xf numFmtId="49" applyNumberFormat="1"/></cellXfs></styleSheet>`
	worksheetStart = xml.Header + `<worksheet xmlns="` + spreadsheetML + `"><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
		`<sheetFormatPr defaultColWidth="16" defaultRowHeight="15"/><sheetData>`
)

// WriteXLSX writes a workbook (ECMA-376, part 1). Text goes into its cells as inline strings,
// which are never formulas and need no table of all strings in memory.
func WriteXLSX(w io.Writer, sheets ...Sheet) error {
	book := zip.NewWriter(w)
	for _, part := range fixedParts(sheets) {
		file, err := book.Create(part[0])
		if err != nil {
			return err
		}
		if _, err := io.WriteString(file, xml.Header+part[1]); err != nil {
			return err
		}
	}
	for i, s := range sheets {
		file, err := book.Create(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1))
		if err != nil {
			return err
		}
		if err := writeWorksheet(file, s); err != nil {
			return err
		}
	}
	return book.Close()
}

// fixedParts returns the name and content of all but the worksheets.
func fixedParts(sheets []Sheet) [][2]string {
	const links = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	var types, listed, linked strings.Builder
	for i, s := range sheets {
		fmt.Fprintf(&types, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, i+1, partType)
		fmt.Fprintf(&listed, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, s.Name, i+1)
		fmt.Fprintf(&linked, `<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, relation)
	}
	return [][2]string{
		{"[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + partType + `sheet.main+xml"/>` +
			`<Override PartName="/xl/styles.xml" ContentType="` + partType + `styles+xml"/>` + types.String() + `</Types>`},
		{"_rels/.rels", links + `<Relationship Id="rId1" Type="` + relation + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook xmlns="` + spreadsheetML + `" xmlns:r="` + relation + `"><bookViews><workbookView/></bookViews><sheets>` + listed.String() + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", links + linked.String() + `<Relationship Id="styles" Type="` + relation + `/styles" Target="styles.xml"/></Relationships>`},
		{"xl/styles.xml", styles},
	}
}

func writeWorksheet(w io.Writer, s Sheet) error {
	out, rows := bytes.NewBufferString(worksheetStart), 0
	write := func(row []string) error {
		if rows++; rows > mostRows || len(row) > mostColumns {
			return fault.New(fault.Invalid, "the table %s is larger than a worksheet, which has %d rows and %d columns\n  fix: export it as CSV", s.Name, mostRows, mostColumns)
		}
		line := strconv.Itoa(rows)
		out.WriteString(`<row r="` + line + `">`)
		for i, cell := range row {
			if rows == 1 {
				writeText(out, columnLetters(i)+line, "1", tidy(cell))
			} else if cell = tidy(cell); cell != "" {
				writeCell(out, columnLetters(i)+line, s.Columns[i].Kind, cell)
			}
		}
		out.WriteString("</row>")
		_, err := out.WriteTo(w)
		return err
	}
	if err := cmp.Or(write(Names(s.Columns)), s.Rows(write)); err != nil {
		return err
	}
	_, err := io.WriteString(w, "</sheetData></worksheet>")
	return err
}

// writeCell writes a Boolean as text, since a spreadsheet would save its own kind in its own language.
func writeCell(out *bytes.Buffer, place string, kind Kind, cell string) {
	if kind == Number {
		if n, ok := number(cell); ok {
			out.WriteString(`<c r="` + place + `"><v>` + n + `</v></c>`)
			return
		}
	}
	writeText(out, place, "2", cell)
}

// needsEscape finds what XML cannot hold, and text that starts like the format's escape for it, _xHHHH_.
var needsEscape = regexp.MustCompile(`[\x00-\x08\x0b\x0c\x0e-\x1f]|_x[0-9A-Fa-f]{4}`)

func writeText(out *bytes.Buffer, place, style, text string) {
	if strings.Contains(text, "_x") || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' }) {
		text = needsEscape.ReplaceAllStringFunc(text, func(found string) string { return fmt.Sprintf("_x%04X_%s", found[0], found[1:]) })
	}
	out.WriteString(`<c r="` + place + `" s="` + style + `" t="inlineStr"><is><t>`)
	_ = xml.EscapeText(out, []byte(text)) // a buffer takes everything
	out.WriteString("</t></is></c>")
}

// columnLetters counts A to Z, then AA, from 0.
func columnLetters(i int) string {
	if i < 26 {
		return string(rune('A' + i))
	}
	return columnLetters(i/26-1) + columnLetters(i%26)
}
