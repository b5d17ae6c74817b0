package design

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"auricle/analysis/chart"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
	"auricle/stimuli/parametric"
)

func (t *parametricRun) testDirections(ctx context.Context) error {
	type test struct {
		key, label string
		head       parametric.Set
		signal     audio.Signal
		snrDB      float64
	}
	own, white, clean := t.headset.External, audio.Signal{RateHz: t.rateHz(), Channels: [][]float64{dsp.WhiteNoise(3*t.rateHz(), 1)}}, math.Inf(1)
	tests := []test{
		{"white", "white noise", own, white, clean},
		{"snr0", "white noise at 0 dB SNR", own, white, 0},
		{"other_head", "another head", t.other, white, clean},
	}
	for i, signal := range t.signals {
		tests = append(tests, test{fmt.Sprint("signal", i+1), filepath.Base(t.Signals[i]), own, signal, clean})
	}
	t.result.Figures = append(t.result.Figures, Figure{"bands", "Bands", "", "low / middle / high"})
	for _, c := range tests {
		if err := ctx.Err(); err != nil {
			return err
		}
		a, err := t.model.Accuracy(c.head, c.signal, c.snrDB)
		if err != nil {
			return err
		}
		floats.Scale(100, a.Exact[:])
		floats.Scale(100, a.Within15Deg[:])
		t.result.Figures = append(t.result.Figures, Figure{c.key + "_exact_percent", "Right direction, " + c.label, "%", a.Exact[:]},
			Figure{c.key + "_within_15_deg_percent", "  within 15°", "%", a.Within15Deg[:]})
	}
	return nil
}

// comparedFilters orders the spectral differences. The passive headset has no filters.
var comparedFilters = []string{"ideal", "grouped", "average", "passive"}

func (t *parametricRun) testScenes(ctx context.Context) error {
	type group struct {
		key, label string
		scenes     [][]parametric.Source
	}
	separate, overlapping, err := parametric.NoiseScenes(t.rateHz())
	if err != nil {
		return err
	}
	groups := []group{{"separate", "separate bands", separate}, {"overlapping", "overlapping bands", overlapping}}
	if t.Pairs {
		groups = append(groups, group{"pairs", "pairs of directions", t.pairs()})
	}
	t.result.Figures = append(t.result.Figures, Figure{"filters_compared", "Filters", "", "ideal / grouped / average / passive"})
	defer fmt.Fprintln(t.stderr)
	for _, g := range groups {
		differences := make([][]float64, len(comparedFilters))
		for i, sources := range g.scenes {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := t.addDifferences(differences, sources); err != nil {
				return err
			}
			progressBar{t.stderr, "Testing"}.show(i+1, len(g.scenes), g.label)
		}
		var means, worst []float64
		for _, db := range differences {
			means, worst = append(means, stat.Mean(db, nil)), append(worst, slices.Max(db))
		}
		t.result.Figures = append(t.result.Figures, Figure{g.key + "_difference_db", "Spectral difference, " + g.label, "dB", means},
			Figure{g.key + "_worst_db", fmt.Sprintf("  worst of %d scenes", len(g.scenes)), "dB", worst})
	}
	return nil
}

// pairs puts the first two signals, cut to one length, in every two different directions.
func (t *parametricRun) pairs() (scenes [][]parametric.Source) {
	n := min(t.signals[0].Frames(), t.signals[1].Frames())
	cut := func(x []float64) []float64 { return x[:n] }
	for _, a := range t.model.AzimuthsDeg() {
		for _, b := range t.model.AzimuthsDeg() {
			if a != b {
				scenes = append(scenes, []parametric.Source{{Signal: t.signals[0].Map(cut), AzimuthDeg: a}, {Signal: t.signals[1].Map(cut), AzimuthDeg: b}})
			}
		}
	}
	return scenes
}

// addDifferences appends one scene's spectral difference for each of the compared filters.
func (t *parametricRun) addDifferences(differences [][]float64, sources []parametric.Source) error {
	scene, err := t.headset.Capture(sources...)
	if err != nil {
		return err
	}
	for i, name := range comparedFilters {
		ear, delay, err := t.hear(scene, name)
		if err != nil {
			return err
		}
		db, _, err := scene.SpectralDifferenceDB(ear, delay)
		if err != nil {
			return err
		}
		differences[i] = append(differences[i], db)
	}
	return nil
}

func (t *parametricRun) hear(scene parametric.Scene, filters string) (ear audio.Signal, delaySamples int, err error) {
	model, build := t.model, parametric.NewProcessor
	switch filters {
	case "passive":
		return scene.Leak, 0, nil
	case "average":
		model = nil // the direction makes no difference
	}
	if t.Live {
		build = parametric.NewLiveProcessor
	}
	p, err := build(model, t.filters[filters])
	if err != nil {
		return audio.Signal{}, 0, err
	}
	ear, err = t.headset.Hear(scene, p)
	return ear, t.LatencySamples + t.DelaySamples, err
}

// plot draws the left ear's filters, and what each kind leaves of the open ear's response when the direction is known.
func (t *parametricRun) plot() {
	var curves []Curve
	for _, azimuthDeg := range []float64{0, 45, 90, -90} {
		entry := t.filters[t.Method].Nearest(azimuthDeg)
		curves = append(curves, Curve{fmt.Sprintf("%g°", math.Remainder(entry.AzimuthDeg, 360)), entry.Signal.Channels[0]})
	}
	t.result.Plots = append(t.result.Plots, MagnitudePlot("Left ear: "+t.Method+" filters", t.rateHz(), curves...))

	plot := chart.Line{Title: "Left ear: distortion from 100 Hz to 16 kHz when the direction is known",
		X: chart.Axis{Label: "Azimuth (°, counter-clockwise)"}, Y: chart.Axis{Label: "Spectral distortion (dB)"}}
	for _, name := range comparedFilters[:3] {
		series := chart.Series{Name: name}
		for _, filter := range t.filters[name] {
			series.X, series.Y = append(series.X, filter.AzimuthDeg), append(series.Y, t.distortionDB(filter))
		}
		plot.Series = append(plot.Series, series)
	}
	t.result.Plots = append(t.result.Plots, plot)
}

// distortionDB is NaN, a gap in the plot, where it cannot be computed.
func (t *parametricRun) distortionDB(filter parametric.Entry) float64 {
	h := t.headset
	left := func(s parametric.Set) []float64 { return s.Nearest(filter.AzimuthDeg).Signal.Channels[0] }
	spectrum := func(x []float64) dsp.Spectrum { return dsp.NewSpectrum(x, t.rateHz(), 4096) }
	played := dsp.Convolve(dsp.Convolve(left(h.External), filter.Signal.Channels[0]), h.Headphone.Channels[0])
	ear := spectrum(append(make([]float64, h.LatencySamples), played...))
	for k, leak := range spectrum(left(h.Leak)).Bins {
		ear.Bins[k] += leak
	}
	db, err := measure.SpectralDistortionDB(ear, spectrum(left(h.Open)), 100, min(16000, float64(t.rateHz())/2))
	if err != nil {
		return math.NaN()
	}
	return db
}
