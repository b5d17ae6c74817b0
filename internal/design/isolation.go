package design

import (
	"fmt"
	"math"
	"sort"

	"auricle/analysis/chart"
	"auricle/stimuli/measure"
)

// Isolation measures how much of the sound at the open ear passes a headset.
type Isolation struct {
	Open, Occluded string
	Method         string // "sweep" or "noise"
	Taps           int
}

// Run finds the isolation response and its attenuation in octave bands.
func (d Isolation) Run() (Result, error) {
	ears, err := ReadResponses(d.Open, d.Occluded)
	if err != nil {
		return Result{}, err
	}
	var r Result
	switch d.Method {
	case "sweep":
		var lostDB float64
		r.Filter, lostDB, err = measure.Isolation(ears[0], ears[1], d.Taps)
		r.Figures = []Figure{{"lost_db", "Energy outside the taps", "dB", lostDB}}
		if lostDB > -10 {
			r.Notes = []string{fmt.Sprintf("%.0f %% of the energy falls outside the taps, so the figures are not reliable. "+
				"Give both files the same latency, or raise --taps; for recordings of noise use --method noise.", 100*math.Pow(10, lostDB/10))}
		}
	case "noise":
		r.Filter, err = measure.IsolationFromNoise(ears[0], ears[1], d.Taps)
		r.Notes = []string{"Noise gives only the magnitude, so the response has minimum phase."}
	default:
		return Result{}, fmt.Errorf("there is no method %q\n  fix: use sweep or noise", d.Method)
	}
	if err != nil {
		return Result{}, fmt.Errorf("%s and %s: %w", d.Open, d.Occluded, err)
	}
	octaves := channelSeries(r.Filter, 1)
	for hz := 125; hz <= 16000 && 5*hz <= 2*r.Filter.RateHz; hz *= 2 {
		var attenuation []float64
		for _, s := range octaves {
			attenuation = append(attenuation, -s.Y[sort.SearchFloat64s(s.X, 0.999*float64(hz))])
		}
		r.Figures = append(r.Figures, Figure{fmt.Sprintf("attenuation_%d_hz_db", hz), fmt.Sprintf("Attenuation, %d Hz octave", hz), "dB", attenuation})
	}
	r.Plots = []chart.Chart{
		curvePlot("Isolation, smoothed over 1/6 octave", "Occluded re open ear (dB)", 10, channelSeries(r.Filter, 1.0/6)...),
		ImpulsePlot("Isolation response", r.Filter),
	}
	return r, nil
}
