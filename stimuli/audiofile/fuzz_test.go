package audiofile

import (
	"strings"
	"testing"
)

func fuzzDecode(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
		f.Add(seed[:len(seed)/2])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := Decode("fuzz", data)
		if err == nil && s.Check() != nil {
			t.Errorf("an unusable signal was returned: %v", s.Check())
		}
		if err != nil && !strings.Contains(err.Error(), "\n  fix: ") {
			t.Errorf("no fix is offered for: %v", err)
		}
	})
}

func FuzzWAV(f *testing.F) {
	s := noise(8000, 2, 9, 16)
	fuzzDecode(f, floatWAV(f, s), pcmWAV(f, s, 24), withUint32(pcmWAV(f, s, 16), 40, 0xffffffff))
}

func FuzzFLAC(f *testing.F) {
	fuzzDecode(f, mustEncodeFLAC(f, noise(8000, 2, 40, 16)), mustEncodeFLAC(f, noise(48000, 1, 5, 24)))
}
