package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"auricle/analysis/chart"
	"auricle/stimuli/audio"
	"auricle/stimuli/measure"
)

// Sweep makes the excitation for a measurement, alike in each of its channels.
func Sweep(s measure.Sweep, channels int) (Result, error) {
	const maxChannels = 64
	if channels < 1 || channels > maxChannels {
		return Result{}, fmt.Errorf("a sweep cannot have %d channels\n  fix: choose 1 to %d", channels, maxChannels)
	}
	mono, err := s.Signal()
	if err != nil {
		return Result{}, err
	}
	highHz := cmp.Or(s.HighHz, float64(s.RateHz)/2)
	return Result{
		Filter: audio.Signal{RateHz: s.RateHz, Channels: slices.Repeat(mono.Channels, channels)},
		Figures: []Figure{
			{"low_hz", "From", "Hz", s.LowHz},
			{"high_hz", "To", "Hz", highHz},
			{"sweep_seconds", "Sweep", "s", s.Seconds},
			{"silence_seconds", "Silence after it", "s", s.SilenceSeconds},
			{"peak_db", "Peak", "dBFS", s.PeakDB},
			{"second_harmonic_lead_ms", "Second harmonic leads by", "ms", 1000 * s.Seconds / math.Log2(highHz/s.LowHz)},
		},
		Plots: []chart.Chart{
			envelopePlot("Peak level", "Level (dBFS)", mono, 60),
			curvePlot("Spectrum", "Magnitude (dB)", 10, curveSeries("", measure.Magnitude(mono.Channels[0], s.RateHz, 1.0/12))),
		},
	}, nil
}
