package results

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"auricle/analysis/table"
	"auricle/internal/fault"
	"auricle/internal/results/internal/sheet"
)

// Nine subjects finish, of whom the experimenter excludes s009. Then s010 stops after one MUSHRA trial.
func TestAStudyOfEveryMethod(t *testing.T) {
	t.Parallel()
	l := newLab(t, everyMethod)
	t.Run("answers", func(t *testing.T) {
		for range 9 {
			token := l.take(0, false)
			t.Run("subject", func(t *testing.T) { l.alongside(t).resume(token, math.MaxInt) })
		}
	})
	l.take(3, false)
	l.exclude("s009", "n/a")
	for _, test := range []struct {
		name string
		run  func(*lab)
	}{
		{"archive", checkArchive}, {"long", checkLong}, {"formats", checkFormats}, {"wide", checkWide}, {"logs", checkLogs},
		{"webMUSHRA", checkWebMUSHRA}, {"codebook", checkCodebook},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(l.alongside(t)) })
	}
}

func checkLong(l *lab) {
	rows, _ := l.records("ratings.csv")
	scores := map[string]string{}
	for _, row := range rows {
		if row["method"] == "mushra" {
			scores[row["subject"]+" "+row["trial"]+" "+row["condition"]] = row["score"]
			equal(l.t, "a comment", row["comment"], "'"+formula)
		}
	}
	equal(l.t, "MUSHRA scores", len(scores), (9*2+1)*7)
	equal(l.t, "they are those given", maps.Equal(scores, l.given), true)

	analysed, err := l.Ratings(l.t.Context(), l.sel)
	must(l.t, err)
	var whole bytes.Buffer
	must(l.t, analysed.WriteCSV(&whole))
	equal(l.t, "the stream is the table that reports get", bytes.Equal(whole.Bytes(), l.export("ratings.csv")), true)

	_, err = l.Export(l.t.Context(), l.sel, "ratings.xls")
	equal(l.t, "an unknown export", fault.KindOf(err), fault.NotFound)
	says(l.t, err.Error(), "ratings.xlsx")
}

// checkFormats reads the workbook with Excelize. Only CSV has apostrophes before formulas.
func checkFormats(l *lab) {
	for _, exported := range Tables {
		want, header := l.records(exported.Name + ".csv")
		var objects []map[string]any
		must(l.t, json.Unmarshal(l.export(exported.Name+".json"), &objects))
		book, err := excelize.OpenReader(bytes.NewReader(l.export(exported.Name + ".xlsx")))
		must(l.t, err)
		lines, err := book.GetRows(exported.Name, excelize.Options{RawCellValue: true})
		must(l.t, err)
		if len(want) == 0 || len(objects) != len(want) || len(lines) != len(want)+1 || strings.Join(lines[0], " ") != header {
			l.t.Fatalf("%s: %d rows as CSV, %d as JSON and %d as XLSX", exported.Name, len(want), len(objects), len(lines)-1)
		}
		for i, row := range want {
			for j, name := range lines[0] {
				cell := strings.TrimPrefix(row[name], "'")
				if inBook := append(lines[i+1], make([]string, len(row))...)[j]; !sameValue(cell, inBook) || !sameValue(cell, objects[i][name]) {
					l.t.Fatalf("%s, row %d, %s: %q as CSV, %v as JSON, %q as XLSX", exported.Name, i, name, cell, objects[i][name], inBook)
				}
			}
		}
		if exported.Name == "sessions" {
			first := objects[0]
			equal(l.t, "types in JSON", fmt.Sprintf("%T %T %T %T %T", first["age"], first["tired"], first["simulated"], first["seed"], first["excluded"]), "float64 float64 bool string <nil>")
			place, _ := excelize.CoordinatesToCellName(slices.Index(lines[0], "remark")+1, 2)
			kind, _ := book.GetCellType("sessions", place)
			equal(l.t, "the type of a cell that looks like a formula", kind, excelize.CellTypeInlineString)
		}
	}
	read, _, err := table.Read("ratings.xlsx", l.export("ratings.xlsx"), table.Layout{})
	must(l.t, err)
	equal(l.t, "the workbook can be analysed", read.All().Where("method", "mushra").Len(), len(l.given))
}

func sameValue(cell string, value any) bool {
	if x, err := strconv.ParseFloat(cell, 64); err == nil && fmt.Sprint(value) != cell {
		y, err := strconv.ParseFloat(fmt.Sprint(value), 64)
		return err == nil && x == y
	}
	return value == nil && cell == "" || fmt.Sprint(value) == cell
}

func checkWide(l *lab) {
	rows, _ := l.records("wide.csv")
	long, _ := l.records("ratings.csv")
	equal(l.t, "rows", len(rows), 10)
	bySubject, unplaced := map[string]map[string]string{}, 0
	for _, row := range rows {
		bySubject[row["subject"]] = row
		for name, cell := range row {
			if strings.Contains(name, ".") && cell != "" {
				unplaced--
			}
		}
	}
	for key, score := range l.given {
		subject, place, _ := strings.Cut(key, " ")
		equal(l.t, key, bySubject[subject]["mushra."+strings.ReplaceAll(place, " ", ".")], score)
	}
	for _, row := range long {
		if row["score"] != "" {
			unplaced++
		}
		if row["method"] == "pairwise" && row["condition"] == "b" && row["versus"] == "a" {
			equal(l.t, "a pair heard the other way round", bySubject[row["subject"]]["pairwise."+row["material"]+".a.b"], map[string]string{"0": "1", "0.5": "0.5", "1": "0"}[row["score"]])
		}
	}
	equal(l.t, "scores without a cell of their own", unplaced, 0)
}

func checkLogs(l *lab) {
	events, _ := l.records("playback.csv")
	long, _ := l.records("ratings.csv")
	played := map[string]string{}
	for _, e := range events {
		played[e["subject"]+e["step"]+e["trial"]+e["slot"]] = e["condition"] + " " + e["action"] + " " + e["from_s"]
	}
	for _, row := range long {
		if row["method"] == "mushra" {
			equal(l.t, "the sound in a slot", played[row["subject"]+"mushra"+row["trial"]+row["slot"]], row["condition"]+" play 0.05")
		}
	}
	equal(l.t, "practice is logged", slices.ContainsFunc(events, func(e map[string]string) bool { return e["kind"] == "practice" }), true)

	answers, _ := l.records("questionnaires.csv")
	equal(l.t, "answers about subjects", len(answers), 10*4)
	remark, tired := answers[2], answers[3]
	equal(l.t, "a remark", remark["prompt"]+remark["answer"], "Anything else'"+formula)
	says(l.t, strings.ToLower(tired["label"]), map[string]string{"1": "disagree", "2": "disagree", "3": "neither", "4": "agree", "5": "agree"}[tired["answer"]])
}

// checkWebMUSHRA has the reader of webMUSHRA's own files read ours.
func checkWebMUSHRA(l *lab) {
	ours, err := l.Ratings(l.t.Context(), l.sel)
	must(l.t, err)
	for name, want := range map[string]struct{ header, steps string }{
		"mushra.csv":            {"session_uuid trial_id rating_stimulus rating_score rating_time rating_comment", "mushra"},
		"ranking.csv":           {"session_uuid trial_id rating_stimulus rating_score rating_time rating_comment", "ranking"},
		"bs1116.csv":            {"trial_id rating_reference rating_non_reference rating_reference_score rating_non_reference_score rating_time choice_comment", "bs1116"},
		"paired_comparison.csv": {"trial_id choice_reference choice_non_reference choice_answer choice_time choice_comment", "abx which_reference"},
		"lms.csv":               {"trial_id stimuli_rating stimuli rating_time", "together"},
		"lss.csv":               {"trial_id stimuli_rating1 stimuli_rating2 stimuli rating_time", "acr dcr ccr profile"},
	} {
		_, header := l.records(name)
		equal(l.t, name, header, "session_test_id age remark tired "+want.header)
		read, _, err := table.Read(name, l.export(name), table.Layout{})
		must(l.t, err)
		theirs := read.All().Scored()
		kept := ours.All().Where("step", strings.Fields(want.steps)...).Without("subject", "s009", "s010").Scored()
		equal(l.t, name+": subjects", len(theirs.Levels("subject")), 8)
		equal(l.t, name+": scores", fmt.Sprint(theirs.Scores()), fmt.Sprint(kept.Scores()))
		if name == "mushra.csv" {
			equal(l.t, "conditions", strings.Join(theirs.Levels("condition"), " "), "a anchor35 anchor70 b c d reference")
			equal(l.t, "anchor35", fmt.Sprint(theirs.Where("condition", "anchor35").Scores()), fmt.Sprint(kept.Where("condition", "low_anchor").Scores()))
		}
	}
}

func checkCodebook(l *lab) {
	src, err := l.open(l.t.Context(), l.sel)
	must(l.t, err)
	manual, err := os.ReadFile("../../docs/exports.md")
	must(l.t, err)
	for _, exported := range Tables {
		s, err := exported.sheet(src, l.t.Context())
		must(l.t, err)
		for _, c := range s.Columns {
			if c.About == "" || meanings[c.Name] != "" && !bytes.Contains(manual, []byte("`"+c.Name+"`")) {
				l.t.Errorf("%s.%s is not in the codebook, or not in docs/exports.md", s.Name, c.Name)
			}
		}
		equal(l.t, s.Name+": different names", len(union(nil, sheet.Names(s.Columns)...)), len(s.Columns))
	}
}
