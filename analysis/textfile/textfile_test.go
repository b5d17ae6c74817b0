package textfile

import (
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":            "a é\nb",
		"mark and CRLF":    "\xef\xbb\xbfa é\r\nb",
		"CR":               "a é\rb",
		"UTF-16 LE":        "\xff\xfea\x00 \x00\xe9\x00\r\x00\n\x00b\x00",
		"UTF-16 BE":        "\xfe\xff\x00a\x00 \x00\xe9\x00\n\x00b",
		"unmarked LE":      "a\x00 \x00\xe9\x00\n\x00b\x00",
		"unmarked BE":      "\x00a\x00 \x00\xe9\x00\n\x00b",
		"Windows-1252":     "a \xe9\r\nb",
		"end-of-file mark": "a é\nb\x1a",
	} {
		text, warning, err := Decode([]byte(data))
		if text != "a é\nb" || err != nil || (warning != "") != (name == "Windows-1252") {
			t.Errorf("%s: %q, warning %q, error %v", name, text, warning, err)
		}
	}
}

func TestDecodeRefusesWhatItWouldMisread(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04":           "workbook",
		"café\nna\xefve":       "line 2 is in another encoding",
		"\xff\xfea\x00b":       "middle of a character",
		"RIFF\x00\x00\x00\x00": "binary",
	} {
		if _, _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", data, err, want)
		}
	}
}

func TestProblems(t *testing.T) {
	got := Problems{{"a.yaml", 3, "wrong", "mend"}, {File: "a.yaml", Cause: "empty"}}.Err().Error()
	if want := "a.yaml:3: wrong\n  fix: mend\na.yaml: empty"; got != want || (Problems{}).Err() != nil {
		t.Errorf("got %q, want %q", got, want)
	}
}
