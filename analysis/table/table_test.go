package table

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func asCSV(t *Table) string {
	var b strings.Builder
	if err := t.WriteCSV(&b); err != nil {
		panic(err)
	}
	return b.String()
}

func TestFormulasStayText(t *testing.T) {
	ratings := New("comment", "grade")
	ratings.Append("=1+1", "@t", "-6 dB", -3, "'=x", "-3.5")
	ratings.Append("s", "\t+t", "'tis", math.NaN())
	if got, want := asCSV(ratings), "subject,trial,condition,score,comment,grade\n'=1+1,'@t,'-6 dB,-3,''=x,-3.5\ns,'+t,'tis,,,\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	text := rapid.StringOf(rapid.RuneFrom([]rune("a1é'\"=+-@,;.| \t\n")))
	rapid.Check(t, func(t *rapid.T) {
		want := New("comment")
		for range 3 {
			want.Append("s", text.Draw(t, "trial"), text.Draw(t, "condition")+"c", rapid.Float64Range(-1e9, 1e9).Draw(t, "score"), text.Draw(t, "comment"))
		}
		got, _, err := Read("t.csv", []byte(asCSV(want)), Layout{})
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%q did not read back: %v", asCSV(want), err)
		}
	})
}

func TestReadTakesFilesAsPeopleSaveThem(t *testing.T) {
	const want = "subject,trial,condition,score,eq_type\ns1,café,a,72.5,x\ns1,café,b,,\n"
	for name, text := range map[string]string{
		"semicolons":  "subject;trial;condition;score;eq_type\r\ns1;café;a;72,5;x\r\ns1;café;b;;\r\n",
		"tabs":        "subject\ttrial\tcondition\tscore\teq_type\ns1\tcafé\ta\t72,5\tx\ns1\tcafé\tb\t\t\n",
		"title":       "My test,,\n\nSubject, Trial , CONDITION,Score,EQ Type,,\n,,,,\ns1, cafe\u0301 ,a,72.5,x,,\n\ns1,café,b,n/a,,,",
		"R, shuffled": "\"\",\"score\",\"eq_type\",\"condition\",\"subject\",\"trial\"\n\"1\",72.5,x,a,s1,café\n\"2\",NA,,b,s1,café\n",
	} {
		got, warnings, err := Read("t.csv", []byte(text), Layout{})
		if err != nil || asCSV(got) != want || (len(warnings) > 0) != (name == "title") {
			t.Errorf("%s: warnings %v, error %v", name, warnings, err)
		}
	}
}

func TestReadNamesTheLineAndCause(t *testing.T) {
	const head = "subject,trial,condition,score\n"
	for text, want := range map[string]string{
		"":                                    "t.csv: no line names the columns",
		"subject,trial,condition,marks\n":     "t.csv:1: the header has no column named score",
		"subject,trial,condition,score,Score": "t.csv:1: two columns",
		head + "s,t,a,72,5\n":                 "t.csv:2: this row has 5 cells",
		head + "\ns,t,a,1\ns,t\n":             "t.csv:4: this row has 2 cells",
		head + "s,t,a,good\ns,t,a,inf\n":      `t.csv:3: the score "inf"`,
		head + "s,t,a,\"1,234\"\n":            "t.csv:2: the comma in this score could",
		head + "s,t,a,1.5\ns,t,a,\"1,5\"\n":   "t.csv:3: this score has a comma",
		head + "s,\"t,a,1\ns,t,a,1\n":         "t.csv:2: a double quote",
		head + ",,,55\n":                      "t.csv:2: this row has no subject",
	} {
		if _, _, err := Read("t.csv", []byte(text), Layout{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", text, err, want)
		}
	}
}

func TestGroupsAreInByteOrder(t *testing.T) {
	ratings := New()
	for i, condition := range []string{"b", "a", "B", "b"} {
		ratings.Append("s", "t", condition, float64(i))
	}
	var got []any
	for _, g := range ratings.All().GroupBy("Subject", "condition") {
		got = append(got, g.Label(), g.Scores())
	}
	if want := []any{"s:B", []float64{2}, "s:a", []float64{1}, "s:b", []float64{0, 3}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
