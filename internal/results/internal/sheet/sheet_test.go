package sheet

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"auricle/internal/fault"
)

var writers = map[string]func(io.Writer, Sheet) error{
	"csv": WriteCSV, "json": WriteJSON, "xlsx": func(w io.Writer, s Sheet) error { return WriteXLSX(w, s) },
}

// numbered has rows that all differ. It calls at with each one's number.
func numbered(rows int, at func(int)) Sheet {
	return Sheet{"numbered", []Column{{"name", Text, ""}, {"score", Number, ""}}, func(emit Emit) error {
		for i := range rows {
			at(i)
			if err := emit([]string{"subject " + strconv.Itoa(i), strconv.Itoa(i)}); err != nil {
				return err
			}
		}
		return nil
	}}
}

func TestMemoryDoesNotGrowWithTheRows(t *testing.T) {
	const early, late = 20_000, 120_000
	for format, write := range writers {
		live := map[int]int64{}
		err := write(io.Discard, numbered(late+1, func(i int) {
			if i == early || i == late {
				var m runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&m)
				live[i] = int64(m.HeapAlloc)
			}
		}))
		if grown := live[late] - live[early]; err != nil || grown > late-early {
			t.Errorf("%s: %d more rows hold %d more bytes (%v)", format, late-early, grown, err)
		}
	}
}

func TestAFailureLeavesNoFileThatLooksWhole(t *testing.T) {
	lost := errors.New("the database has gone")
	for format, write := range writers {
		var out bytes.Buffer
		s := Sheet{"lost", []Column{{"name", Text, ""}}, func(emit Emit) error { return errors.Join(emit([]string{"a"}), lost) }}
		if err := write(&out, s); !errors.Is(err, lost) || out.Len() > 0 {
			t.Errorf("%s: %d bytes, and the error %v", format, out.Len(), err)
		}
	}
}

func TestWhatExcelCannotHoldIsRefused(t *testing.T) {
	none := func(Emit) error { return nil }
	for _, s := range []Sheet{numbered(mostRows, func(int) {}), {"wide", make([]Column, mostColumns+1), none}} {
		if err := writeWorksheet(io.Discard, s); fault.KindOf(err) != fault.Invalid {
			t.Errorf("%s: %v", s.Name, err)
		}
	}
}

// Oracle: Excelize.
func TestAnyTextSurvivesAWorkbook(t *testing.T) {
	pieces := rapid.SampledFrom(strings.Split("=|+|-|@|'|1|007|_x0041_|_x|_|\x01|\n|\r|\t|<|&|\"|é|日本|🎧|a", "|"))
	rapid.Check(t, func(t *rapid.T) {
		text := "=" + strings.Join(rapid.SliceOf(pieces).Draw(t, "pieces"), "") + "."
		var out bytes.Buffer
		if err := WriteXLSX(&out, Sheet{"s", []Column{{"text", Text, ""}}, func(emit Emit) error { return emit([]string{text}) }}); err != nil {
			t.Fatal(err)
		}
		book, err := excelize.OpenReader(&out)
		if err != nil {
			t.Fatal(err)
		}
		formula, _ := book.GetCellFormula("s", "A2")
		if got, _ := book.GetCellValue("s", "A2"); got != text || formula != "" {
			t.Fatalf("%q became %q, with the formula %q", text, got, formula)
		}
	})
}

func TestColumnLetters(t *testing.T) {
	for i := range mostColumns {
		if want, _ := excelize.ColumnNumberToName(i + 1); columnLetters(i) != want {
			t.Fatalf("column %d is %s, want %s", i, columnLetters(i), want)
		}
	}
}
