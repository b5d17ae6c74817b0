package table

import (
	"bytes"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// FuzzRead takes long and wide tables, webMUSHRA's results and workbooks. What is read must come back from its own CSV.
func FuzzRead(f *testing.F) {
	f.Add([]byte("subject,trial,condition,score,room\ns1,t1,a,10,x\ns1,t1,b,\"20.5\",y\ns2,t1,a,,x\n"))
	f.Add([]byte("sep=;\r\nNotes\r\nListener;Item;System;Rating\r\n1;jazz;'=a;1,5\r\n"))
	f.Add([]byte("\xff\xfes\x00u\x00b\x00j\x00e\x00c\x00t\x00\t\x00a\x00\t\x00b\x00\n\x001\x00\t\x002\x00\t\x003\x00"))
	f.Add([]byte("subject,trial,ref,opus\ns1,t1,100,40\ns2,t1,90,\xe9\n"))
	f.Add([]byte("session_test_id,age,session_uuid,trial_id,rating_stimulus,rating_score,rating_time,rating_comment\nt,30,u1,p1,C1,55,100,\nt,30,u1,p1,reference,100,100,\"a\nb\"\n"))
	book := excelize.NewFile()
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"subject", "trial", "condition", "score"})
	_ = book.SetSheetRow("Sheet1", "A2", &[]any{"s1", "t1", "a", 1.5})
	workbook, err := book.WriteToBuffer()
	if err != nil {
		f.Fatal(err)
	}
	f.Add(workbook.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = Describe("fuzz.csv", data, Layout{})
		table, _, err := Read("fuzz.csv", data, Layout{})
		if err != nil {
			if !strings.Contains(err.Error(), "fix: ") {
				t.Errorf("no fix is offered for: %v", err)
			}
			return
		}
		written := []byte(asCSV(table))
		again, _, err := Read("again.csv", written, Layout{})
		if err != nil {
			t.Fatalf("%q cannot be read back: %v", written, err)
		}
		if rewritten := []byte(asCSV(again)); !bytes.Equal(rewritten, written) {
			t.Errorf("%q came back as %q", written, rewritten)
		}
	})
}
