package design

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"auricle/analysis/chart"
	"auricle/stimuli/audio"
	"auricle/stimuli/measure"
)

// The band in which seatings are compared, and the width of their smoothing.
const (
	seatingLowHz, seatingHighHz = 100, 16000
	seatingOctaves              = 1.0 / 12
)

// Average takes the power mean of the seatings in the given files.
func Average(paths []string) (Result, error) {
	seatings, err := readSeatings(paths)
	if err != nil {
		return Result{}, err
	}
	mean, err := measure.Average(seatings)
	if err != nil {
		return Result{}, err
	}
	spread, err := measure.Spread(seatings, seatingOctaves)
	if err != nil {
		return Result{}, err
	}
	r := Result{Filter: mean, Notes: []string{"The average has minimum phase: it keeps no delay, nor any difference in delay between channels."}}
	var meanSpread []float64
	var spreadSeries []chart.Series
	squaredDistances := make([]float64, len(seatings))
	for c, deviation := range spread {
		name := ChannelName(c, len(spread))
		meanSpread = append(meanSpread, stat.Mean(within(deviation, seatingLowHz, seatingHighHz), nil))
		spreadSeries = append(spreadSeries, curveSeries(name, deviation))
		series, distances := seatingRange(mean, seatings, c)
		floats.AddScaled(squaredDistances, 1/float64(len(spread)), distances)
		r.Plots = append(r.Plots, curvePlot(name+", smoothed over 1/12 octave", "Gain (dB)", 10, series...))
	}
	r.Plots = append(r.Plots, curvePlot("Spread between seatings", "Standard deviation (dB)", 2, spreadSeries...))
	farthest := floats.MaxIdx(squaredDistances)
	r.Figures = []Figure{
		{"seatings", "Seatings", "", len(seatings)},
		{"spread_db", fmt.Sprintf("Mean standard deviation, %d to %d Hz", seatingLowHz, seatingHighHz), "dB", meanSpread},
		{"farthest_seating", "Seating farthest from the average", "", farthest + 1},
		{"farthest_db", "Its RMS distance", "dB", math.Sqrt(squaredDistances[farthest])},
	}
	return r, nil
}

// seatingRange returns one channel's average with the highest and lowest of the seatings,
// and each seating's mean squared distance from the average, in dB².
func seatingRange(mean audio.Signal, seatings []audio.Signal, channel int) (series []chart.Series, distances []float64) {
	average := measure.Magnitude(mean.Channels[channel], mean.RateHz, seatingOctaves)
	highest, lowest := slices.Clone(average.DB), slices.Clone(average.DB)
	for _, s := range seatings {
		curve := measure.Magnitude(s.Channels[channel], s.RateHz, seatingOctaves)
		for i, db := range curve.DB {
			highest[i], lowest[i] = max(highest[i], db), min(lowest[i], db)
			curve.DB[i] = (db - average.DB[i]) * (db - average.DB[i])
		}
		distances = append(distances, stat.Mean(within(curve, seatingLowHz, seatingHighHz), nil))
	}
	return []chart.Series{
		curveSeries("Average", average),
		{Name: "Highest seating", X: average.FrequencyHz, Y: highest},
		{Name: "Lowest seating", X: average.FrequencyHz, Y: lowest},
	}, distances
}
