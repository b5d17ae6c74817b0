package design

import (
	"math"
	"slices"

	"auricle/analysis/chart"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

func curveSeries(name string, c measure.Curve) chart.Series {
	return chart.Series{Name: name, X: c.FrequencyHz, Y: c.DB}
}

// channelSeries gives the smoothed magnitude of each channel of a response.
func channelSeries(s audio.Signal, octaves float64) (series []chart.Series) {
	for c, h := range s.Channels {
		series = append(series, curveSeries(ChannelName(c, len(s.Channels)), measure.Magnitude(h, s.RateHz, octaves)))
	}
	return series
}

// curvePlot draws levels against frequency. Its axis spans at least leastDB, so that a flat
// curve looks flat, and at most 100 dB.
func curvePlot(title, label string, leastDB float64, series ...chart.Series) chart.Line {
	lowest, highest, lastHz := math.Inf(1), math.Inf(-1), 0.0
	for _, s := range series {
		for i, db := range s.Y {
			if lastHz = max(lastHz, s.X[i]); !math.IsNaN(db) {
				lowest, highest = min(lowest, db), max(highest, db)
			}
		}
	}
	step := leastDB / 2
	top := step * math.Ceil(highest/step+0.05)
	bottom := max(min(step*math.Floor(lowest/step), top-leastDB), top-100)
	if lowest >= 0 && bottom < 0 {
		top, bottom = top-bottom, 0
	}
	return chart.Line{Title: title, Series: series,
		X: chart.Axis{Label: "Frequency (Hz)", Min: lowestPlottedHz, Max: lastHz, Log: true},
		Y: chart.Axis{Label: label, Min: bottom, Max: top}}
}

// envelopePlot draws each channel's peak level against time, down to rangeDB below the largest.
func envelopePlot(title, label string, s audio.Signal, rangeDB float64) chart.Line {
	top := 10 * math.Ceil((dsp.DB(s.Peak())+1)/10)
	plot := chart.Line{Title: title, X: chart.Axis{Label: "Time (ms)", Max: 1000 * s.Seconds()}, Y: chart.Axis{Label: label, Min: top - rangeDB, Max: top}}
	block := 1 + s.Frames()/150
	for c, x := range s.Channels {
		var series chart.Series
		if len(s.Channels) > 1 {
			series.Name = ChannelName(c, len(s.Channels))
		}
		for part := range slices.Chunk(x, block) {
			series.X = append(series.X, 1000*float64(len(series.X)*block)/float64(s.RateHz))
			series.Y = append(series.Y, max(dsp.DB(max(slices.Max(part), -slices.Min(part))), plot.Y.Min))
		}
		plot.Series = append(plot.Series, series)
	}
	return plot
}

// within returns the levels that a curve has from lowHz to highHz.
func within(c measure.Curve, lowHz, highHz float64) (levels []float64) {
	for i, hz := range c.FrequencyHz {
		if hz >= lowHz && hz <= highHz && !math.IsNaN(c.DB[i]) {
			levels = append(levels, c.DB[i])
		}
	}
	return levels
}
