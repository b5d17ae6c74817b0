package design

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"auricle/analysis/chart"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
)

func twoTapResult() Result {
	filter := audio.Signal{RateHz: 48000, Channels: [][]float64{{1, -0.25}, {0, 0.1}}}
	return Result{
		Filter:  filter,
		Figures: []Figure{{"error_db", "Error", "dB", []float64{1.234, math.Inf(-1)}}},
		Plots:   []chart.Chart{ImpulsePlot("Taps <&>", filter), MagnitudePlot("Gain", 48000, Curve{"Left", filter.Channels[0]})},
		Notes:   []string{"A note."},
	}
}

func savedFilter(t *testing.T, r Result, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "new folder", name)
	if err := (Output{FilterPath: path}).Write(r, io.Discard, io.Discard); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCoefficientText(t *testing.T) {
	recursive := twoTapResult()
	recursive.Sections = []dsp.SOS{{{B0: 1, B1: 0.5, A1: -0.1}}, {{B0: 2, B2: 3, A2: 0.25}}}
	for _, c := range []struct {
		result     Result
		name, want string
	}{
		{twoTapResult(), "eq.txt", "1e+00 0e+00\n-2.5e-01 1e-01\n"},
		{twoTapResult(), "EQ.CSV", "channel_1,channel_2\n1e+00,0e+00\n-2.5e-01,1e-01\n"},
		{recursive, "eq.csv", "channel,b0,b1,b2,a1,a2\n1,1,0.5,0,-0.1,0\n2,2,0,3,0,0.25\n"},
	} {
		if got, _ := os.ReadFile(savedFilter(t, c.result, c.name)); string(got) != c.want {
			t.Errorf("%s holds %q, want %q", c.name, got, c.want)
		}
	}
}

func TestHeadersCompile(t *testing.T) {
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("no C compiler is installed")
	}
	recursive := twoTapResult()
	recursive.Sections = []dsp.SOS{{{B0: 1}}, {{B0: 2, A2: 0.25}}}
	program := filepath.Join(t.TempDir(), "check")
	compile := exec.CommandContext(t.Context(), "cc", "-x", "c", "-", "-o", program,
		"-include", savedFilter(t, twoTapResult(), "600 Ω.h"), "-include", savedFilter(t, recursive, "shelf.h"))
	compile.Stdin = strings.NewReader("int main(void) { return !(filter_600_taps[1][1] == 0.1f && shelf_sections[1][0][4] == 0.25 && SHELF_RATE_HZ == 48000); }")
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if err := exec.CommandContext(t.Context(), program).Run(); err != nil {
		t.Errorf("C reads other coefficients: %v", err)
	}
}

func TestFiguresAndPlots(t *testing.T) {
	var text, notes, printed bytes.Buffer
	plot := filepath.Join(t.TempDir(), "eq.svg")
	if err := (Output{PlotPath: plot}).Write(twoTapResult(), &text, &notes); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(text.String(), "1.23 / -Inf dB") || notes.String() != "A note.\n" {
		t.Errorf("printed %q and noted %q", &text, &notes)
	}
	var drawn struct {
		Plots []struct{} `xml:"g>svg"`
	}
	svg, _ := os.ReadFile(plot)
	if err := xml.Unmarshal(svg, &drawn); err != nil || len(drawn.Plots) != 2 {
		t.Errorf("the SVG has %d plots, %v", len(drawn.Plots), err)
	}
	if err := (Output{JSON: true}).Write(twoTapResult(), &printed, io.Discard); err != nil {
		t.Fatal(err)
	}
	text.Reset()
	const want = `{"channels":2,"error_db":[1.234,null],"notes":["A note."],"sample_rate":48000,"taps":2}`
	if err := json.Compact(&text, printed.Bytes()); err != nil || text.String() != want {
		t.Errorf("got %s, %v, want %s", &printed, err, want)
	}
}

func TestFailedDesignKeepsTheOldFilter(t *testing.T) {
	r := twoTapResult()
	path := savedFilter(t, r, "eq.wav")
	r.Filter = r.Filter.Scaled(math.NaN())
	if err := (Output{FilterPath: path}).Write(r, io.Discard, io.Discard); err == nil {
		t.Error("a filter of NaN was accepted")
	}
	if old, err := audiofile.Read(path); err != nil || !slices.Equal(old.Channels[0], []float64{1, -0.25}) {
		t.Errorf("the file holds %v, %v", old, err)
	}
}
