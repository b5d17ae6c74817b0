package measure

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/check"
)

// Pair is what one subject hears in a condition and in the reference: two complete impulse
// responses, or one material rendered through each, whose own spectrum then cancels.
type Pair struct {
	Reference, Condition audio.Signal
}

// dynamicRangeDB is how far below its strongest third octave a reference still counts.
const dynamicRangeDB = 80

// ErrorCurves returns a condition's absolute monaural error and absolute ILD error. For the
// levels C and R in decibels, in each frequency bin,
//
//	monaural = median over pairs and ears of |C − R|
//	ild      = median over pairs of |(C_left − C_right) − (R_left − R_right)|
//
// and both are then smoothed over a third of an octave. Levels are not aligned first. A pair
// is left out where its reference is 80 dB below its strongest, and the curves are NaN where
// no pair is left. ild is empty unless some pair has two channels. All pairs share one rate.
//
// Reference: Engel et al. (2019), section 3 and figure 5.
func ErrorCurves(pairs []Pair) (monaural, ild Curve, err error) {
	if len(pairs) == 0 {
		return Curve{}, Curve{}, errors.New("there is nothing to compare\n  fix: give a condition and its reference")
	}
	var ears, between [][]float64
	for i, pair := range pairs {
		err := check.Alike("the reference", pair.Reference, "the condition", pair.Condition)
		if err == nil {
			err = check.Rates("the first pair", pairs[0].Reference, "this one", pair.Reference)
		}
		if err != nil {
			if len(pairs) > 1 {
				err = fmt.Errorf("pair %d: %w", i+1, err)
			}
			return Curve{}, Curve{}, err
		}
		differences := pair.levelDifferences()
		ears = append(ears, differences...)
		if len(differences) == 2 {
			d := slices.Clone(differences[0])
			for k, right := range differences[1] {
				d[k] -= right
			}
			between = append(between, d)
		}
	}
	rateHz := pairs[0].Reference.RateHz
	if len(between) > 0 {
		ild = curveOf(SmoothOctave(medianAbsolute(between), 1.0/3), rateHz)
	}
	return curveOf(SmoothOctave(medianAbsolute(ears), 1.0/3), rateHz), ild, nil
}

// levelDifferences returns C − R by channel and bin, or NaN where the reference is too weak.
func (p Pair) levelDifferences() [][]float64 {
	var channels [][]float64
	for c, x := range p.Reference.Channels {
		reference := powers(dsp.NewSpectrum(x, p.Reference.RateHz, curveSize))
		d := powers(dsp.NewSpectrum(p.Condition.Channels[c], p.Reference.RateHz, curveSize))
		smooth := SmoothOctave(reference, 1.0/3)
		weakest := slices.Max(smooth) * dsp.Gain(-2*dynamicRangeDB)
		for k := range d {
			if d[k] = ratioDB(d[k], reference[k]); smooth[k] < weakest {
				d[k] = math.NaN()
			}
		}
		channels = append(channels, d)
	}
	return channels
}

// medianAbsolute returns the median of each column's magnitudes, leaving out NaN.
func medianAbsolute(rows [][]float64) []float64 {
	medians := make([]float64, len(rows[0]))
	var column []float64
	for k := range medians {
		column = column[:0]
		for _, row := range rows {
			if !math.IsNaN(row[k]) {
				column = append(column, math.Abs(row[k]))
			}
		}
		slices.Sort(column)
		medians[k] = math.NaN()
		if n := len(column); n > 0 {
			medians[k] = (column[(n-1)/2] + column[n/2]) / 2
		}
	}
	return medians
}
