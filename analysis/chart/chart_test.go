package chart

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"image"
	"image/png"
	"io"
	"math"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestAwkwardInputGivesValidSVG(t *testing.T) {
	const name = "<a> & \"b\"\x01"
	nan := math.NaN()
	series := []Series{{name, []float64{0, 10, 100, 1000}, []float64{1, math.Inf(-1), 1, 1}}, {name, []float64{5}, []float64{nan}}}
	for _, c := range []Chart{
		Line{}, Boxes{}, Intervals{}, Bars{}, Scatter{},
		Line{Title: name, X: Axis{Log: true}, Series: series},
		Scatter{Series: series},
		Boxes{Rows: []Box{{Label: strings.Repeat(name, 30)}}},
		Intervals{Labels: []string{name, name}, Series: []Estimates{{name, []Estimate{{1, nan, nan}, {nan, nan, nan}}}}},
		Bars{Parts: []string{name}, Rows: []Bar{{Label: name, Values: []float64{0}, Low: nan, High: nan}}},
	} {
		svg := SVG(c, 360)
		if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
			t.Errorf("%T: %v in %s", c, err, svg)
		}
		var file bytes.Buffer
		if err := cmp.Or(WritePDF(&file, c), WritePNG(io.Discard, c)); err != nil {
			t.Errorf("%T: %v", c, err)
		}
	}
}

func TestLogAxis(t *testing.T) {
	s := scale{Axis{Min: 20, Max: 20000, Log: true}, 0, 600}
	var labels []string
	for _, v := range s.ticks(40) {
		labels = append(labels, s.format(v))
	}
	if got := strings.Join(labels, " "); got != "20 50 100 200 500 1k 2k 5k 10k 20k" || math.Abs(s.at(200)-200) > 1e-9 {
		t.Errorf("ticks %s, with 200 Hz at %g", got, s.at(200))
	}
}

func TestCurvesAreClippedToThePlot(t *testing.T) {
	x, y := scale{Axis{Max: 4}, 0, 4}, scale{Axis{Max: 1}, 1, 0}
	got := visibleRuns(Series{X: []float64{0, 2, 4}, Y: []float64{0, 2, 0}}, x, y)
	if want := [][]xy{{{0, 1}, {1, 0}}, {{3, 0}, {4, 1}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThinningKeepsANarrowNotch(t *testing.T) {
	points := make([]xy, 1000)
	for i := range points {
		points[i].x = float64(i) / 100
	}
	points[517].y = 40
	kept := thin(points)
	if len(kept) > 42 || !slices.Contains(kept, points[517]) {
		t.Errorf("kept %v", kept)
	}
}

// The oracle is Poppler, which must find the PDF's text, and draw it as the PNG is drawn.
func TestPDFAndPNGShowTheSame(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("Poppler is not installed")
	}
	c := Intervals{X: Axis{Label: "Größe (η)"}, Labels: []string{"a (b)", "c"}, Guides: []float64{0}, Series: []Estimates{{"x", []Estimate{{1, -1, 2}, {2, 1, 3}}}, {"y", []Estimate{{0, -2, 2}, {1, 0, 3}}}}}
	var pdf, own bytes.Buffer
	if err := cmp.Or(WritePDF(&pdf, c), WritePNG(&own, c)); err != nil {
		t.Fatal(err)
	}
	poppler := func(args ...string) *bytes.Buffer {
		var out, complaints bytes.Buffer
		cmd := exec.Command(args[0], args[1:]...)
		cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(pdf.Bytes()), &out, &complaints
		if err := cmd.Run(); err != nil || complaints.Len() > 0 {
			t.Fatal(err, complaints.String())
		}
		return &out
	}
	if text := poppler("pdftotext", "-", "-").String(); !strings.Contains(text, "Größe (η)") || !strings.Contains(text, "−2") {
		t.Errorf("the PDF says %q", text)
	}
	got, err1 := png.Decode(&own)
	want, err2 := png.Decode(poppler("pdftoppm", "-png", "-r", "288", "-"))
	if err := cmp.Or(err1, err2); err != nil {
		t.Fatal(err)
	}
	darkness := func(m image.Image, x, y int) float64 { _, g, _, _ := m.At(x, y).RGBA(); return 1 - float64(g)/0xffff }
	ink, apart := 0.0, 0.0
	for y := range min(got.Bounds().Dy(), want.Bounds().Dy()) {
		for x := range min(got.Bounds().Dx(), want.Bounds().Dx()) {
			ink, apart = ink+darkness(want, x, y), apart+math.Abs(darkness(got, x, y)-darkness(want, x, y))
		}
	}
	if !(apart < 0.3*ink) { // Poppler snaps thin lines to its pixels
		t.Errorf("the pictures differ by %.0f %% of their ink", 100*apart/ink)
	}
}
