package design

import (
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/headphone"
)

// Inverse designs a headphone's regularised inverse from the seatings in the given files.
func Inverse(paths []string, settings headphone.Settings) (Result, error) {
	seatings, err := readSeatings(paths)
	if err != nil {
		return Result{}, err
	}
	eq, err := headphone.Invert(seatings, settings)
	if err != nil {
		return Result{}, err
	}
	r := Result{Filter: eq.Filter, Notes: eq.Notes}
	rateHz, channels := eq.Filter.RateHz, len(eq.Filter.Channels)
	lowHz, highHz := scoredBand(eq.Settings)
	var largestGain, before, after []float64
	for c, filter := range eq.Filter.Channels {
		var plain, equalised [][]float64
		for _, s := range seatings {
			h := s.Scaled(1 / eq.Level).Channels[c]
			plain, equalised = append(plain, h), append(equalised, dsp.Convolve(h, filter))
		}
		largestGain = append(largestGain, dsp.DB(slices.Max(dsp.NewSpectrum(filter, rateHz, 4*len(filter)).Magnitudes())))
		before = append(before, meanDeviationDB(plain, rateHz, lowHz, highHz))
		after = append(after, meanDeviationDB(equalised, rateHz, lowHz, highHz))
		title := ChannelName(c, channels)
		if len(seatings) > 1 {
			title += fmt.Sprintf(", first of %d seatings", len(seatings))
		}
		r.Plots = append(r.Plots, MagnitudePlot(title, rateHz, Curve{"Headphone", plain[0]}, Curve{"Filter", filter}, Curve{"Equalised", equalised[0]}))
	}
	if slices.Max(after) > slices.Max(before)+1 {
		r.Notes = append(r.Notes, "The filter makes the response less flat. Check that it is a headphone's impulse response, and that the filter has enough taps.")
	}
	r.Plots = append(r.Plots, ImpulsePlot("Filter", eq.Filter))
	r.Figures = []Figure{
		{"seatings", "Seatings", "", len(seatings)},
		{"delay_samples", "Delay", "samples", eq.DelaySamples},
		{"low_hz", "Equalised from", "Hz", eq.Settings.LowHz},
		{"high_hz", "Equalised up to", "Hz", eq.Settings.HighHz},
		{"level_db", "Level of the headphone", "dB", dsp.DB(eq.Level)},
		{"balance_db", "Balance correction", "dB", eq.BalanceDB},
		{"largest_gain_db", "Largest gain", "dB", largestGain},
		{"error_before_db", fmt.Sprintf("RMS error before, %.0f to %.0f Hz", lowHz, highHz), "dB", before},
		{"error_after_db", "RMS error after", "dB", after},
	}
	return r, nil
}

// scoredBand stays clear of the band-pass's slopes: 400 Hz to 16 kHz by default.
func scoredBand(o headphone.Settings) (lowHz, highHz float64) {
	if lowHz, highHz = 2*o.LowHz, 0.8*o.HighHz; lowHz < highHz {
		return lowHz, highHz
	}
	return o.LowHz, o.HighHz
}

// meanDeviationDB is the RMS deviation of the level from 0 dB over the band, averaged over the responses.
func meanDeviationDB(responses [][]float64, rateHz int, lowHz, highHz float64) float64 {
	sum := 0.0
	for _, h := range responses {
		s := dsp.NewSpectrum(h, rateHz, dsp.NextPowerOfTwo(max(len(h), rateHz/8)))
		first, end := s.Band(lowHz, highHz)
		if first == end {
			return math.NaN()
		}
		levels := s.Magnitudes()[first:end]
		for k, m := range levels {
			levels[k] = dsp.DB(m)
		}
		sum += dsp.RMS(levels)
	}
	return sum / float64(len(responses))
}

// readSeatings takes one seating from an audio file, and all of them from a SOFA file without directions.
func readSeatings(paths []string) ([]audio.Signal, error) {
	var seatings []audio.Signal
	for _, path := range paths {
		s, file, err := readAudioOrSOFA(path)
		switch {
		case err != nil:
			return nil, err
		case file == nil:
			seatings = append(seatings, s)
		case file.Directional:
			return nil, oneDirectionError(path)
		default:
			for i := range file.Measurements {
				seatings = append(seatings, file.Response(i))
			}
		}
		first, last := seatings[0], seatings[len(seatings)-1]
		if err := checkResponse(last, path, first, paths[0]); err != nil {
			return nil, err
		}
		if len(last.Channels) != len(first.Channels) {
			return nil, fmt.Errorf("%s has %d channels but %s has %d\n  fix: give seatings that were measured alike", path, len(last.Channels), paths[0], len(first.Channels))
		}
	}
	return seatings, nil
}
