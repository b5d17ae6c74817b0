package monitor

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"auricle/internal/blobs"
	"auricle/internal/store"
)

func TestLogsHoldNoAddressesOrTokens(t *testing.T) {
	harmless := "at 12:30:45 in main.go:12: version 0.1.0: stored audio " + blobs.Hash(nil)
	for text, want := range map[string]string{
		"write tcp 192.0.2.1:80->198.51.100.27:5012: broken pipe": "write tcp (address):80->(address):5012: broken pipe",
		"from [2001:db8::1f]:443 and [fe80::1%eth0]:1, ::1: EOF":  "from [(address)]:443 and [(address)]:1, (address): EOF",
		"Key (token)=(" + store.NewToken() + ") exists":           "Key (token)=((token)) exists",
		"GET /t/abcdefghijklmnop failed":                          "GET (token) failed",
		harmless:                                                  harmless,
	} {
		var out strings.Builder
		log, err := NewLogger(&out, "json", "info")
		if err != nil {
			t.Fatal(err)
		}
		log.Warn(text, "error", errors.New(text), "count", 3)
		var line struct {
			Level, Msg, Error string
			Count             int
		}
		if err := json.Unmarshal([]byte(out.String()), &line); err != nil || line.Msg != want || line.Error != want || line.Level != "WARN" || line.Count != 3 {
			t.Errorf("logged %s (%v), want %q", &out, err, want)
		}
	}
}
