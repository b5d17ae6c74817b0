package library

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io/fs"
	"math"
	"slices"
	"strings"
	"testing"

	"auricle/internal/fault"
	"auricle/stimuli/audio"
)

// openWith opens an archive whose entries each hold four bytes, whatever their headers say.
func openWith(t *testing.T, headers ...zip.FileHeader) (*Zip, error) {
	t.Helper()
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, h := range headers {
		h.CRC32, h.CompressedSize64 = crc32.ChecksumIEEE([]byte("data")), 4
		if h.UncompressedSize64 == 0 {
			h.UncompressedSize64 = 4
		}
		entry, err := w.CreateRaw(&h)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = entry.Write([]byte("data"))
	}
	_ = w.Close()
	z, err := OpenZip("test.zip", &archive)
	if err == nil {
		t.Cleanup(func() { _ = z.Close() })
	}
	return z, err
}

func TestNamesFromWindowsAndMacOS(t *testing.T) {
	unicodePath := binary.LittleEndian.AppendUint32([]byte{0x75, 0x70, 5 + 7, 0, 1}, crc32.ChecksumIEEE([]byte("_.wav")))
	link := zip.FileHeader{Name: "link.wav"}
	link.SetMode(fs.ModeSymlink)
	z, err := openWith(t,
		zip.FileHeader{Name: "win\\Fl\x94te.wav"}, zip.FileHeader{Name: "win\\"}, zip.FileHeader{Name: "win\\Thumbs.db"},
		zip.FileHeader{Name: "./mac/Flo\u0308te.wav"}, zip.FileHeader{Name: "__MACOSX/mac/._Flöte.wav"}, zip.FileHeader{Name: "mac/.DS_Store"},
		zip.FileHeader{Name: "_.wav", Extra: append(unicodePath, "笛.wav"...)}, link)
	if want := []string{"mac/Flöte.wav", "win/Flöte.wav", "笛.wav"}; err != nil || !slices.Equal(z.Names, want) {
		t.Fatalf("got %v, %v; want %q", z, err, want)
	}
	for _, name := range z.Names {
		if data, err := z.Reader(name)(); string(data) != "data" {
			t.Errorf("%s holds %q, %v", name, data, err)
		}
	}
}

func TestArchivesStayWithinBounds(t *testing.T) {
	many := func(n int, size uint64) (headers []zip.FileHeader) {
		for i := range n {
			headers = append(headers, zip.FileHeader{Name: strings.Repeat("a", 1+i%100) + "/" + strings.Repeat("b", 1+i/100), UncompressedSize64: size})
		}
		return headers
	}
	for words, headers := range map[string][]zip.FileHeader{
		`"../a.wav" is not`: {{Name: "../a.wav"}}, `"/a.wav" is not`: {{Name: "/a.wav"}}, `a.wav" is not`: {{Name: `b\..\..\a.wav`}}, `"C:`: {{Name: `C:\a.wav`}},
		"two files": {{Name: "a.wav"}, {Name: "./a.wav"}}, "password": {{Name: "a.wav", Flags: 1}},
		"larger than 256 MB": many(1, MaxFileBytes+1), "more than 4 GB": many(17, MaxFileBytes), "10000 files": many(maxZipEntries+1, 4),
	} {
		if _, err := openWith(t, headers...); fault.KindOf(err) != fault.Invalid || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want a refusal with %q", err, words)
		}
	}
	z, _ := openWith(t, zip.FileHeader{Name: "a.wav", UncompressedSize64: 2})
	if data, err := z.Reader("a.wav")(); fault.KindOf(err) != fault.Invalid {
		t.Errorf("an entry longer than it declares gave %q, %v", data, err)
	}
	if _, _, err := spool(strings.NewReader("12345"), "a.wav", 4); fault.KindOf(err) != fault.Invalid {
		t.Errorf("an upload over the limit gave %v", err)
	}
}

func TestPortraitOfATwoTapResponse(t *testing.T) {
	// Oracle: h = [1, 1] has |H(f)| = 2·cos(πf/fs).
	p := Portray(audio.Signal{RateHz: 48000, Channels: [][]float64{{1, 1}}})
	for i, hz := range p.FrequenciesHz {
		if want := 20 * math.Log10(2*math.Cos(math.Pi*hz/48000)); hz < 12000 && math.Abs(p.SpectrumDB[0][i]-want) > 0.05 {
			t.Errorf("%.0f Hz: %.2f dB, want %.2f", hz, p.SpectrumDB[0][i], want)
		}
	}
}
