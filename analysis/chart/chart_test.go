package chart

import (
	"encoding/xml"
	"math"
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
