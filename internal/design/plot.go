package design

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"auricle/analysis/chart"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

const lowestPlottedHz = 20

// Curve is a named impulse response.
type Curve struct {
	Name     string
	Response []float64
}

// MagnitudePlot draws the unsmoothed magnitude responses of the curves, over 60 dB at most.
func MagnitudePlot(title string, rateHz int, curves ...Curve) chart.Line {
	const rangeDB = 60
	plot := chart.Line{Title: title, X: chart.Axis{Label: "Frequency (Hz)", Min: lowestPlottedHz, Max: float64(rateHz) / 2, Log: true}}
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, curve := range curves {
		series := magnitudeSeries(curve, rateHz)
		lowest, highest = min(lowest, slices.Min(series.Y)), max(highest, slices.Max(series.Y))
		plot.Series = append(plot.Series, series)
	}
	top := 5 * math.Ceil((highest+1)/5)
	plot.Y = chart.Axis{Label: "Magnitude (dB)", Min: max(top-rangeDB, 5*math.Floor((lowest-1)/5)), Max: top}
	return plot
}

// magnitudeSeries keeps the lowest and the highest bin of each 1/96 octave, so that thinning hides no notch.
func magnitudeSeries(curve Curve, rateHz int) chart.Series {
	const floor = 1e-15
	s := dsp.NewSpectrum(curve.Response, rateHz, dsp.NextPowerOfTwo(max(len(curve.Response), rateHz/2)))
	magnitudes, series := s.Magnitudes(), chart.Series{Name: curve.Name}
	for first, _ := s.Band(lowestPlottedHz, lowestPlottedHz); first < len(magnitudes); {
		group := magnitudes[first:min(len(magnitudes), int(float64(first)*math.Exp2(1.0/96))+1)]
		low, high := slices.Index(group, slices.Min(group)), slices.Index(group, slices.Max(group))
		for _, k := range slices.Compact([]int{min(low, high), max(low, high)}) {
			series.X, series.Y = append(series.X, s.FrequencyHz(first+k)), append(series.Y, dsp.DB(max(group[k], floor)))
		}
		first += len(group)
	}
	return series
}

// ImpulsePlot draws each channel of a response against time.
func ImpulsePlot(title string, s audio.Signal) chart.Line {
	plot := chart.Line{Title: title, X: chart.Axis{Label: "Time (ms)"}, Y: chart.Axis{Label: "Amplitude"}}
	ms := make([]float64, s.Frames())
	for i := range ms {
		ms[i] = 1000 * float64(i) / float64(s.RateHz)
	}
	for c, h := range s.Channels {
		plot.Series = append(plot.Series, chart.Series{Name: ChannelName(c, len(s.Channels)), X: ms, Y: h})
	}
	return plot
}

// ChannelName is "Left" or "Right" where there are two channels, and otherwise counts from "Channel 1".
func ChannelName(channel, channels int) string {
	if channels == 2 {
		return [2]string{"Left", "Right"}[channel]
	}
	return fmt.Sprintf("Channel %d", channel+1)
}

// writePlots stacks the plots in one SVG file.
func writePlots(w io.Writer, plots []chart.Chart) error {
	const widthPx, marginPx = 760, 16
	if len(plots) == 0 {
		return errors.New("this design has nothing to plot\n  fix: leave out --plot")
	}
	var body strings.Builder
	top := float64(marginPx)
	for _, plot := range plots {
		svg := chart.SVG(plot, widthPx)
		var size struct {
			Height float64 `xml:"height,attr"`
		}
		if err := xml.Unmarshal([]byte(svg), &size); err != nil {
			return fmt.Errorf("measuring a plot: %w", err)
		}
		fmt.Fprintf(&body, "<g transform=\"translate(%d %g)\">%s</g>\n", marginPx, top, svg)
		top += size.Height + marginPx
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]g" viewBox="0 0 %[1]d %[2]g">`+
		"\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%[3]s</svg>\n", widthPx+2*marginPx, top, &body)
	return err
}
