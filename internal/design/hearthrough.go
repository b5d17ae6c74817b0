package design

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/hearthrough"
	"auricle/stimuli/measure"
)

// HearThrough designs the filter that makes a headset transparent.
type HearThrough struct {
	// Isolation, Headphone and Microphone are paths; the last two may be empty.
	Isolation, Headphone, Microphone string
	// Headset names a modelled isolation, in place of a file.
	Headset string
	// RateHz is 0 to follow the files, or for 44100 if there are none.
	RateHz int

	LatencySamples int
	// LatencyError is how many samples later than designed for the filter really sounds.
	LatencyError int
	// Knobs holds the classic equaliser's eight settings, or nothing to have them tuned.
	Knobs    []float64
	Settings hearthrough.Settings
}

// Run designs the filter and simulates the ear.
func (d *HearThrough) Run() (Result, error) {
	h, err := d.headset()
	if err != nil {
		return Result{}, err
	}
	if k := d.Knobs; len(k) > 0 {
		if len(k) != 8 || d.Settings.Method != hearthrough.Classic {
			return Result{}, errors.New("--equaliser takes eight numbers, and goes with --method classic\n  fix: see the example in --help")
		}
		d.Settings.Equaliser = &hearthrough.Equaliser{GainDB: k[0], HighPassHz: k[1],
			Peak: hearthrough.Bell{CentreHz: k[2], GainDB: k[3], Q: k[4]}, Notch: hearthrough.Bell{CentreHz: k[5], GainDB: k[6], Q: k[7]}}
	}
	designed, err := hearthrough.Design(h, d.Settings)
	if err != nil {
		return Result{}, err
	}
	h.LatencySamples += d.LatencyError
	ear, err := h.Response(designed.Filter)
	if err != nil {
		return Result{}, err
	}
	comb, err := hearthrough.Comb(h.Isolation, h.LatencySamples+designed.Ears[0].PathDelaySamples)
	if err != nil {
		return Result{}, err
	}
	r := Result{Filter: designed.Filter, Figures: d.figures(designed, h.Isolation, comb, ear), Notes: d.notes(designed, ear)}
	for c, response := range ear.Channels {
		title, shell := "Level at the ear, relative to the open ear", c%len(comb.Channels)
		if len(ear.Channels) > 1 {
			title += " (" + strings.ToLower(ChannelName(c, len(ear.Channels))) + ")"
		}
		r.Plots = append(r.Plots, MagnitudePlot(title, ear.RateHz,
			Curve{"With this filter", response}, Curve{"Leak alone", h.Isolation.Channels[shell]}, Curve{"Latency ignored", comb.Channels[shell]}))
	}
	r.Plots = append(r.Plots, ImpulsePlot("Filter", designed.Filter), ImpulsePlot("Leak plus delayed filter", ear))
	addEqualiser(&r, designed)
	return r, nil
}

func (d *HearThrough) headset() (h hearthrough.Headset, err error) {
	if (d.Isolation == "") == (d.Headset == "") {
		return h, errors.New("the design needs one isolation response\n  fix: give either --isolation FILE or --headset TYPE")
	}
	h.LatencySamples = d.LatencySamples
	rateHz := cmp.Or(d.RateHz, 44100)
	paths, targets := []string{d.Isolation, d.Headphone, d.Microphone}, []*audio.Signal{&h.Isolation, &h.Headphone, &h.Microphone}
	responses, err := ReadResponses(slices.DeleteFunc(slices.Clone(paths), func(p string) bool { return p == "" })...)
	if err != nil {
		return h, err
	}
	for i, path := range paths {
		if path != "" {
			*targets[i], responses = responses[0], responses[1:]
			if rateHz = targets[i].RateHz; d.RateHz != 0 && d.RateHz != rateHz {
				return h, fmt.Errorf("%s is at %d Hz, not %d Hz\n  fix: leave out --rate, or convert it with: auricle convert %[1]q OUT.wav --rate %[3]d --impulse-response", path, rateHz, d.RateHz)
			}
		}
	}
	if d.Headset != "" {
		h.Isolation, err = hearthrough.ModelledIsolation(d.Headset, rateHz)
	}
	return h, err
}

func (d *HearThrough) figures(designed hearthrough.Result, leak, comb, ear audio.Signal) []Figure {
	var gain, delay, rms, lowest, highest, smoothed, leakRMS, combRMS, notch []float64
	for c, found := range designed.Ears {
		flatness := func(s audio.Signal) hearthrough.Flatness {
			return hearthrough.MeasureFlatness(s.Channels[c%len(s.Channels)], s.RateHz)
		}
		f, naive := flatness(ear), flatness(comb)
		gain, delay = append(gain, dsp.DB(found.Gain)), append(delay, float64(found.PathDelaySamples))
		rms, lowest, highest = append(rms, f.RMSDB), append(lowest, f.LowestDB), append(highest, f.HighestDB)
		smoothed = append(smoothed, smoothedDeviationDB(ear.Channels[c], ear.RateHz, gain[c]))
		leakRMS, combRMS, notch = append(leakRMS, flatness(leak).RMSDB), append(combRMS, naive.RMSDB), append(notch, naive.FirstNotchHz)
	}
	return []Figure{
		{"method", "Method", "", string(d.Settings.Method)},
		{"latency_samples", "Latency", "samples", d.LatencySamples},
		{"path_delay_samples", "Delay in headphone and microphone", "samples", delay},
		{"gain_db", "Gain aimed at", "dB", gain},
		{"flatness_db", "RMS deviation from 0 dB, 100 Hz to 16 kHz", "dB", rms},
		{"lowest_db", "Deepest dip", "dB", lowest},
		{"highest_db", "Highest peak", "dB", highest},
		{"smoothed_deviation_db", "Furthest from that gain, in third octaves", "dB", smoothed},
		{"leak_flatness_db", "RMS deviation of the leak alone", "dB", leakRMS},
		{"comb_flatness_db", "RMS deviation if the latency is ignored", "dB", combRMS},
		{"comb_first_notch_hz", "First notch of that comb (0: none)", "Hz", notch},
	}
}

func smoothedDeviationDB(response []float64, rateHz int, gainDB float64) float64 {
	curve, worst := measure.Magnitude(response, rateHz, 1.0/3), 0.0
	for i, hz := range curve.FrequencyHz {
		if hz >= 100 && hz <= 16000 {
			worst = max(worst, math.Abs(curve.DB[i]-gainDB))
		}
	}
	return worst
}

func (d *HearThrough) notes(designed hearthrough.Result, ear audio.Signal) (notes []string) {
	if d.Headset != "" {
		notes = append(notes, "The isolation is a model, not a measurement.")
	}
	for c, found := range designed.Ears {
		side := ChannelName(c, len(designed.Ears))
		if found.Method != d.Settings.Method {
			notes = append(notes, side+": the leak is too strong for an exact all-pass of unit gain, so the filter was optimised instead.")
		} else if found.Method == hearthrough.Schur && hearthrough.MeasureFlatness(ear.Channels[c], ear.RateHz).RMSDB > 1 && d.LatencyError == 0 {
			notes = append(notes, side+": the ear gets more than 1 dB of ripple. More taps or --method refined may lower it.")
		}
	}
	return notes
}

// addEqualiser gives a classic design its knobs as figures, and its recursive form for coefficient text.
func addEqualiser(r *Result, designed hearthrough.Result) {
	if designed.Ears[0].Equaliser == nil {
		return
	}
	var knobs [8][]float64
	for _, found := range designed.Ears {
		q := *found.Equaliser
		r.Sections = append(r.Sections, found.Sections)
		for i, value := range []float64{q.GainDB, q.HighPassHz, q.Peak.CentreHz, q.Peak.GainDB, q.Peak.Q, q.Notch.CentreHz, q.Notch.GainDB, q.Notch.Q} {
			knobs[i] = append(knobs[i], value)
		}
	}
	r.Figures = append(r.Figures, []Figure{
		{"equaliser_gain_db", "Equaliser gain", "dB", knobs[0]}, {"high_pass_hz", "High-pass", "Hz", knobs[1]},
		{"peak_hz", "Peak", "Hz", knobs[2]}, {"peak_db", "Peak gain", "dB", knobs[3]}, {"peak_q", "Peak Q", "", knobs[4]},
		{"notch_hz", "Notch", "Hz", knobs[5]}, {"notch_db", "Notch gain", "dB", knobs[6]}, {"notch_q", "Notch Q", "", knobs[7]},
	}...)
}
