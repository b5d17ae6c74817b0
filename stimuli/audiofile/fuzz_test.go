package audiofile

import (
	"slices"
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

func FuzzAIFF(f *testing.F) {
	const common = "\x00\x01\x00\x00\x00\x02\x00\x10\x40\x0e\xac\x44\x00\x00\x00\x00\x00\x00" // two 16-bit samples at 44.1 kHz
	const sound = "SSND\x00\x00\x00\x0c\x00\x00\x00\x00\x00\x00\x00\x00\x40\x00\xc0\x00"
	fuzzDecode(f, []byte("FORM\x00\x00\x00\x32AIFFCOMM\x00\x00\x00\x12"+common+sound),
		[]byte("FORM\x00\x00\x00\x36AIFCCOMM\x00\x00\x00\x16"+common+"sowt"+sound))
}

func FuzzMP3(f *testing.F) {
	silence := append([]byte("\xff\xfb\x14\xc0"), make([]byte, 92)...) // mono, 48 kHz, 32 kbit/s
	info := slices.Clone(silence)
	copy(info[21:], "Info\x00\x00\x00\x01\x00\x00\x00\x02LAME")
	halfRate := append([]byte("\xff\xf3\x42\xc0"), make([]byte, 101)...) // mono, 22.05 kHz, padded
	fuzzDecode(f, slices.Concat(info, silence, silence), slices.Repeat(halfRate, 3))
}
