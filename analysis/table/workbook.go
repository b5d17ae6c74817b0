package table

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const largestWorkbookBytes = 1 << 29 // unpacked

// openWorkbook reads the named sheet of an XLSX file, or all of its sheets.
func openWorkbook(data []byte, only string) (s source, err error) {
	unreadable := func(cause any) error {
		return fmt.Errorf("this is not a workbook that can be read (%v)\n  fix: save the table as .xlsx without a password, or as \"CSV UTF-8\"", cause)
	}
	defer func() {
		if cause := recover(); cause != nil { // the library trusts parts of the file
			err = unreadable(cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: largestWorkbookBytes})
	if err != nil {
		return s, unreadable(err)
	}
	defer book.Close()
	if s.sheets = book.GetSheetList(); len(s.sheets) == 0 {
		return s, unreadable(errors.New("it has no sheets"))
	}
	wanted := slices.DeleteFunc(slices.Clone(s.sheets), func(name string) bool { return only != "" && !strings.EqualFold(name, only) })
	if len(wanted) == 0 {
		return s, fmt.Errorf("the workbook has no sheet %q\n  fix: use one of %s", only, strings.Join(s.sheets, ", "))
	}
	for _, name := range wanted {
		rows, err := sheetCells(book, name)
		if err != nil && !strings.Contains(err.Error(), "not a worksheet") { // a sheet may be only a chart
			return s, unreadable(err)
		}
		s.headers = append(s.headers, sheetHeaders(name, rows)...)
	}
	return s, nil
}

// sheetCells returns a sheet's text, with a cell that is merged downwards repeated in each of its rows.
func sheetCells(book *excelize.File, sheet string) ([][]string, error) {
	shown, err := book.GetRows(sheet)
	if err != nil {
		return nil, err
	}
	stored, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	if err != nil {
		return nil, err
	}
	for r := range min(len(shown), len(stored)) {
		for c := range min(len(shown[r]), len(stored[r])) {
			shown[r][c] = cellText(shown[r][c], stored[r][c])
		}
	}
	merged, err := book.GetMergeCells(sheet, true)
	for _, m := range merged {
		column, top, _ := excelize.CellNameToCoordinates(m.GetStartAxis())
		_, bottom, _ := excelize.CellNameToCoordinates(m.GetEndAxis())
		for r := top; top > 0 && r < min(bottom, len(shown)) && column <= len(shown[top-1]); r++ {
			shown[r] = padded(shown[r], column)
			shown[r][column-1] = shown[top-1][column-1]
		}
	}
	return shown, err
}

var roundedNumber = regexp.MustCompile(`^-?(0|[1-9][\d,]*)(\.\d+)?(E[-+]\d+)?$`)

// cellText is what the sheet shows, such as 007 or a date, but a number keeps the decimals that its format hides.
func cellText(shown, stored string) string {
	if shown == stored {
		return shown
	}
	if v, err := strconv.ParseFloat(stored, 64); err == nil && roundedNumber.MatchString(strings.TrimSpace(shown)) {
		return strconv.FormatFloat(v, 'g', 15, 64)
	}
	return shown
}

func padded(cells []string, width int) []string {
	return append(cells, make([]string, max(0, width-len(cells)))...)
}

func sheetHeaders(sheet string, rows [][]string) (headers []header) {
	for i := range rows {
		rows[i] = trimmed(rows[i])
	}
	textAbove := false
	for at, names := range rows[:min(len(rows), linesSearched)] {
		below := func(_ bool, visit func(int, []string) bool) {
			for i := at + 1; i < len(rows); i++ {
				if len(rows[i]) > 0 && !visit(i+1, padded(slices.Clip(rows[i]), len(names))) {
					return
				}
			}
		}
		if len(names) > 1 {
			headers = append(headers, header{sheet: sheet, line: at + 1, names: names, textAbove: textAbove, rows: below})
		}
		textAbove = textAbove || len(names) > 0
	}
	return headers
}
