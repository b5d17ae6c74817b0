package design

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"auricle/analysis/chart"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

// Comparison sets responses or rendered stimuli beside their references.
type Comparison struct {
	// References holds one file for all the conditions, or one for each.
	References, Conditions []string
	LowHz, HighHz          float64
	// MatchLevel first gives each condition its reference's A-weighted level.
	MatchLevel bool
	// CurvesPath, if set, receives the error curves as CSV.
	CurvesPath string
}

// pairFigures holds each figure's value for every pair.
type pairFigures struct {
	referenceDB, conditionDB, differenceDB, ildDB []float64
	distortionDB                                  [][]float64 // by channel
}

// Run compares the files. With several pairs, each figure is their median.
func (d Comparison) Run() (Result, error) {
	if n := len(d.References); len(d.Conditions) == 0 || n != 1 && n != len(d.Conditions) {
		return Result{}, fmt.Errorf("there are %d references for %d conditions\n  fix: give at least one --condition, with one --reference for all or one for each", n, len(d.Conditions))
	}
	if d.CurvesPath != "" && !strings.EqualFold(filepath.Ext(d.CurvesPath), ".csv") {
		return Result{}, fmt.Errorf("%s: the curves are written as CSV\n  fix: end the name in .csv", d.CurvesPath)
	}
	signals, err := ReadResponses(slices.Concat(d.Conditions, d.References)...)
	if err != nil {
		return Result{}, err
	}
	d.HighHz = min(d.HighHz, float64(signals[0].RateHz)/2)
	pairs, all := make([]measure.Pair, len(d.Conditions)), pairFigures{distortionDB: make([][]float64, len(signals[0].Channels))}
	for i := range pairs {
		r := i % len(d.References)
		pairs[i] = measure.Pair{Reference: signals[len(pairs)+r], Condition: signals[i]}
		if err := d.score(&pairs[i], &all); err != nil {
			return Result{}, fmt.Errorf("%s and %s: %w", d.References[r], d.Conditions[i], err)
		}
	}
	monaural, ild, err := measure.ErrorCurves(pairs)
	if err == nil && d.CurvesPath != "" {
		err = WriteFile(d.CurvesPath, func(w io.Writer) error { return writeRows(w, curveRows(monaural, ild), ",") })
	}
	if err != nil {
		return Result{}, err
	}
	return Result{Figures: d.figures(all, monaural), Plots: comparisonPlots(pairs, monaural, ild)}, nil
}

// score adds a pair's figures to all, and matches its level if that is asked for.
func (d Comparison) score(p *measure.Pair, all *pairFigures) error {
	if a, b, first := len(p.Reference.Channels), len(p.Condition.Channels), len(all.distortionDB); a != first || b != first {
		return fmt.Errorf("they have %d and %d channels, where every file needs the %d of %s\n  fix: give all files the same channels", a, b, first, d.Conditions[0])
	}
	// Both levels are taken over the longer duration, so that a silent tail changes neither.
	frames := max(p.Reference.Frames(), p.Condition.Frames())
	level := func(s audio.Signal) float64 {
		return measure.AWeightedLevelDB(s) + dsp.PowerDB(float64(s.Frames())/float64(frames))
	}
	reference, condition := level(p.Reference), level(p.Condition)
	all.referenceDB, all.conditionDB = append(all.referenceDB, reference), append(all.conditionDB, condition)
	all.differenceDB = append(all.differenceDB, condition-reference)
	if d.MatchLevel {
		p.Condition = p.Condition.Scaled(dsp.Gain(reference - condition))
	}
	size, rateHz := dsp.NextPowerOfTwo(max(frames, 4096)), p.Reference.RateHz
	for c, x := range p.Reference.Channels {
		sd, err := measure.SpectralDistortionDB(dsp.NewSpectrum(x, rateHz, size), dsp.NewSpectrum(p.Condition.Channels[c], rateHz, size), d.LowHz, d.HighHz)
		if err != nil {
			return err
		}
		all.distortionDB[c] = append(all.distortionDB[c], sd)
	}
	if len(p.Reference.Channels) != 2 {
		return nil
	}
	ild, err := measure.ILDErrorDB(p.Reference, p.Condition, d.LowHz, d.HighHz)
	all.ildDB = append(all.ildDB, ild)
	return err
}

func (d Comparison) figures(all pairFigures, monaural measure.Curve) []Figure {
	median := func(x []float64) float64 {
		slices.Sort(x)
		return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
	}
	var distortion []float64
	for _, values := range all.distortionDB {
		distortion = append(distortion, median(values))
	}
	figures := []Figure{
		{"pairs", "Pairs", "", len(d.Conditions)},
		{"reference_level_a_db", "A-weighted level of the reference", "dB", median(all.referenceDB)},
		{"condition_level_a_db", "A-weighted level of the condition", "dB", median(all.conditionDB)},
		{"level_difference_db", "Difference", "dB", median(all.differenceDB)},
		{"level_matched", "Matched before comparing", "", d.MatchLevel},
		{"low_hz", "Compared from", "Hz", d.LowHz},
		{"high_hz", "Compared up to", "Hz", d.HighHz},
		{"spectral_distortion_db", "Spectral distortion", "dB", distortion},
		{"monaural_error_db", "Mean monaural error", "dB", stat.Mean(within(monaural, d.LowHz, d.HighHz), nil)},
	}
	if all.ildDB != nil {
		figures = append(figures, Figure{"ild_error_db", "ILD error, third octaves", "dB", median(all.ildDB)})
	}
	return figures
}

func comparisonPlots(pairs []measure.Pair, monaural, ild measure.Curve) []chart.Chart {
	plots := []chart.Chart{curvePlot("Absolute monaural error", "Error (dB)", 2, curveSeries("", monaural))}
	if len(ild.DB) > 0 {
		plots = append(plots, curvePlot("Absolute ILD error", "Error (dB)", 2, curveSeries("", ild)))
	}
	conditions := channelSeries(pairs[0].Condition, 1.0/3)
	for c, reference := range channelSeries(pairs[0].Reference, 1.0/3) {
		title := reference.Name + ", smoothed over 1/3 octave"
		if len(pairs) > 1 {
			title += fmt.Sprintf(", first of %d pairs", len(pairs))
		}
		reference.Name, conditions[c].Name = "Reference", "Condition"
		plots = append(plots, curvePlot(title, "Magnitude (dB)", 10, reference, conditions[c]))
	}
	return plots
}

// curveRows leaves a cell empty where a curve has no value.
func curveRows(monaural, ild measure.Curve) [][]string {
	cell := func(values []float64, i int) string {
		if i >= len(values) || math.IsNaN(values[i]) {
			return ""
		}
		return fmt.Sprintf("%.4f", values[i])
	}
	rows := [][]string{{"frequency_hz", "monaural_error_db", "ild_error_db"}}
	for i := range monaural.FrequencyHz {
		rows = append(rows, []string{cell(monaural.FrequencyHz, i), cell(monaural.DB, i), cell(ild.DB, i)})
	}
	return rows
}
