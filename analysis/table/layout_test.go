package table

import (
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// listing returns the scored rows as "subject trial condition score", followed by some further columns.
func listing(t *Table, columns ...string) string {
	rows, lines := t.All(), []string{}
	for i, line := range strings.Split(strings.TrimSpace(asCSV(t)), "\n")[1:] {
		cells := strings.Split(line, ",")[:4]
		for _, column := range columns {
			cells = append(cells, rows.Text(column)[i])
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	return strings.Join(lines, "; ")
}

type readCase struct {
	file, text string
	layout     Layout
	columns    []string
	want       string // the listing, or else part of the error
	warning    string
}

func (c readCase) check(t *testing.T) {
	t.Helper()
	got, warnings, err := Read(c.file, []byte(c.text), c.layout)
	switch {
	case err != nil && (!strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "fix: ")):
		t.Errorf("error %v, want %q", err, c.want)
	case err == nil && listing(got, c.columns...) != c.want:
		t.Errorf("got  %s\nwant %s", listing(got, c.columns...), c.want)
	case !strings.Contains(strings.Join(warnings, "\n"), c.warning):
		t.Errorf("warnings %q, want %q", warnings, c.warning)
	}
}

func TestLayouts(t *testing.T) {
	const wide = "My test\nListener;age;group;jazz_a;jazz_b\nann;31;x;1,5;\n"
	for name, c := range map[string]readCase{
		"named":           {text: "who,what,condition,pts\nann,a,quiet,7\n", layout: Layout{Subject: "Who", Condition: "what", Score: "pts"}, columns: []string{"original_condition"}, want: "ann  a 7 quiet", warning: "no column names the trial"},
		"common names":    {text: "Assessor,Item,System,Rating\nann,jazz,a,7\n", want: "ann jazz a 7", warning: `"System" as condition`},
		"two candidates":  {text: "subject,item,scene,condition,score\n", want: "the trial could be in the column item or scene"},
		"misspelt":        {text: "subject,trial,condition,pts\n", layout: Layout{Score: "points"}, want: `no column named "points"`},
		"true and false":  {text: "subject,trial,condition,correct\nann,t,a,TRUE\nann,t,a,false\n", want: "ann t a 1; ann t a 0"},
		"lists":           {text: "subject,trial,condition,score\n\"['ann', 'bo']\",t,a,\"[1.5, 2]\"\n", want: "ann t a 1.5; bo t a 2"},
		"uneven lists":    {text: "subject,trial,condition,score\n[1],t,a,\"[1, 2]\"\n", want: "2 scores but 1 subjects"},
		"wide unasked":    {text: wide, want: "--wide"},
		"wide":            {text: wide, layout: Layout{Wide: "{trial}_{condition}"}, columns: []string{"age"}, want: "ann jazz a 1.5 31", warning: "columns jazz_a;"},
		"wide, listed":    {text: wide, layout: Layout{Wide: "{room}_{condition}", Scores: []string{"jazz_a", "jazz_b"}}, columns: []string{"room"}, want: "ann  a 1.5 jazz; ann  b  jazz"},
		"by subject":      {text: "trial,condition,S1,S2\nt,a,1,2\n", layout: Layout{Wide: "{subject}"}, want: "S1 t a 1; S2 t a 2"},
		"unclear split":   {text: "subject,a_b_c\nann,1\n", layout: Layout{Wide: "{trial}_{condition}"}, want: "in more than one way"},
		"stray word":      {text: "subject,a,b\nann,1,2\nbo,good,2\n", layout: Layout{Wide: "{condition}"}, want: `line 3: the score "good"`},
		"row of means":    {text: "subject,a,b\nann,1,2\nMean,1,2\n", layout: Layout{Wide: "{condition}"}, want: `line 3: the row "Mean" looks like a summary`},
		"column of means": {text: "subject,a,Mean\nann,1,1\n", layout: Layout{Wide: "{condition}"}, want: "ann  a 1"},
		"twins":           {text: "subject,trial,condition,score\nann,t,a,1\nbo,t,A,2\n", want: "ann t a 1; bo t A 2", warning: `conditions "a" and "A" differ only in case`},
		"code page":       {text: "subject,trial,condition,score\n\xa3ukasz,t,a,1\n", layout: Layout{Encoding: "cp1250"}, want: "Łukasz t a 1"},
		"wrong page":      {text: "subject,trial,condition,score\n\x82,t,a,1\n", layout: Layout{Encoding: "shift_jis"}, want: "line 2 is not valid shift_jis"},
		"unknown page":    {layout: Layout{Encoding: "klingon"}, want: `no code page "klingon"`},
		"broken zip":      {text: "PK\x03\x04...", want: "not a workbook that can be read"},
	} {
		t.Run(name, c.check)
	}
}

func TestWorkbook(t *testing.T) {
	book := excelize.NewFile()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	style := func(format, cell string) {
		id, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		must(err)
		must(book.SetCellStyle("Ratings", cell, cell, id))
	}
	read := func(layout Layout, want, warning string) {
		data, err := book.WriteToBuffer()
		must(err)
		readCase{text: data.String(), layout: layout, want: want, warning: warning}.check(t)
	}
	_, err := book.NewSheet("Ratings")
	must(err)
	must(book.SetSheetRow("Sheet1", "A1", &[]any{"Notes", "by us"}))
	for cell, row := range map[string][]any{"B2": {"subject", "trial", "condition", "score", "day"}, "B3": {7, "jazz", "a", 72.25, 72}, "B4": {8, nil, "b"}} {
		must(book.SetSheetRow("Ratings", cell, &row))
	}
	must(book.MergeCell("Ratings", "C3", "C4"))
	style("000", "B3")
	style("0", "E3")
	style("yyyy-mm-dd", "F3")
	read(Layout{}, "007 jazz a 72.25; 8 jazz b ", `only the sheet "Ratings"`)
	read(Layout{Sheet: "Scores"}, "use one of Sheet1, Ratings", "")
	read(Layout{Score: "day"}, `[Ratings]:3: the score "1900-03-12"`, "")
}

func TestWebMUSHRAResults(t *testing.T) {
	const mushra = "session_test_id,age,session_uuid,trial_id,rating_stimulus,rating_score,rating_time,rating_comment\n"
	const paired = "session_test_id,trial_id,choice_reference,choice_non_reference,choice_answer,choice_time,choice_comment"
	for name, c := range map[string]readCase{
		"mushra":         {text: mushra + "\nx,30,u1,training,C1,80,500,\nx,30,u2,t,C1,70,600,\n", columns: []string{"age"}, want: "s01 training C1 80 30; s02 t C1 70 30", warning: `"trial!=training"`},
		"sent twice":     {text: mushra + "x,30,u1,t,C1,80,500,\nx,30,30,u1,t,C1,80,500,\n", want: "s01 t C1 80", warning: "sent twice"},
		"same page id":   {text: mushra + "x,30,u1,t,C1,80,500,\nx,30,u1,t,C1,60,700,\n", want: "s01 t C1 80; s01 t C1 60"},
		"new questions":  {text: mushra + "x,f,25,u1,t,C1,80,500,\nx,u2,t,C1,70,500,\n", columns: []string{"age"}, want: "s01 t C1 80 ; s02 t C1 70 ", warning: "s01 has 2 questionnaire answers"},
		"PHP's quotes":   {text: mushra + `x,"a\"b",u1,t,C1,80,500,` + "\nx,30,u2,t,C1,70,600,\n", want: "s01 t C1 80; s02 t C1 70"},
		"rearranged":     {text: ",rating_score,age,trial_id,session_test_id,rating_stimulus,session_uuid\n1,80,30,t,x,C1,u1\n", columns: []string{"age"}, want: "s01 t C1 80 30"},
		"cut short":      {text: mushra + "x,30,u1\n", want: "line 2: this row lacks"},
		"before uuids":   {text: strings.Replace(mushra, "session_uuid,", "", 1) + "x,30,t,C1,80,500,\nx,30,t,C2,70,500,\nx,30,t,C2,60,900,\n", want: "s01 t C1 80; s01 t C2 70; s02 t C2 60", warning: "check their number"},
		"ranking":        {file: `C:\r\ranking.csv`, text: mushra + "x,30,u,r,a,1,5,\nx,30,u,r,b,2,5,\nx,30,u,r,c,2,5,\nx,30,u,m,a,80,9,\n", want: "s01 r a 3; s01 r b 1.5; s01 r c 1.5", warning: "trials m hold MUSHRA ratings"},
		"paired":         {text: paired + "\nx,t,reference,C1,correct,5,\nx,t,reference,C2,undecided,6,\nx,t,reference,C1,incorrect,7,\n", want: "s01 t C1 1; s01 t C2 ; s02 t C1 0", warning: "1 answers are undecided"},
		"joined header":  {text: paired + "x,jazz_01,reference,C1,correct,5,\nx,pop_01,reference,C1,incorrect,6,\n", want: "s01 jazz_01 jazz 1; s01 pop_01 pop 0", warning: "without a line break"},
		"strange answer": {text: paired + "\nx,t,reference,C1,maybe,5,\n", want: `"maybe" is not one of`},
		"bs1116": {text: "session_test_id,trial_id,rating_reference,rating_non_reference,rating_reference_score,rating_non_reference_score,rating_time,choice_comment\n" +
			"x,t,reference,C1,5,3.45,5,\nx,t,reference,C2,4.2,5,5,\n", columns: []string{"method"}, want: "s01 t C1 -1.55 bs1116; s01 t C2 0.8 bs1116"},
		"likert": {text: "session_test_id,age,trial_id,stimuli_rating,stimuli,rating_time\nx,30,t,\" 4 \",C1,5\nx,30,u,2,NA,C1,6\nx,30,30,t,\" 4 \",C1,5\nx,30,30,u,2,NA,C1,6\n",
			columns: []string{"attribute"}, want: "s01 t C1 4 scale 1; s01 u C1 2 scale 1; s01 u C1  scale 2", warning: "sent twice"},
		"spatial": {text: "session_test_id,trial_id,name,stimulus,position_x,position_y\nx,t,violin,C1,1.5,-2\n", columns: []string{"attribute"}, want: "s01 t C1 1.5 violin position_x; s01 t C1 -2 violin position_y"},
	} {
		t.Run(name, c.check)
	}
}

func TestDescribe(t *testing.T) {
	got, err := Describe("t.csv", []byte("Results, May\nListener;a;b;note\nann;1,5;;x\nbo;1,5;2;3\n"), Layout{})
	want := Description{HeaderLine: 2, Rows: 2, Layout: Layout{Subject: "Listener"}, Columns: []Column{
		{"Listener", 2, 0, false, []string{"ann", "bo"}}, {"a", 1, 0, true, []string{"1,5"}}, {"b", 1, 1, true, []string{"2"}}, {"note", 2, 0, false, []string{"x", "3"}}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v (%v)", got, err)
	}
}
