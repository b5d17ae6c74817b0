package design

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"auricle/analysis/chart"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

// goodSNRDB is the SNR below which a measurement is worth repeating.
const goodSNRDB = 50

// Deconvolution turns the recording of a sweep into an impulse response.
type Deconvolution struct {
	Sweep, Recording string
	// LoopbackChannel, counted from 1, gives the latency and is left out of the response. 0 is none.
	LoopbackChannel int
	Window          measure.Window
}

// Run deconvolves the recording and judges its quality.
func (d Deconvolution) Run() (Result, error) {
	sweep, err := audiofile.Read(d.Sweep)
	if err != nil {
		return Result{}, err
	}
	recording, err := audiofile.Read(d.Recording)
	if err != nil {
		return Result{}, err
	}
	take, err := d.deconvolve(sweep, recording)
	if err != nil {
		return Result{}, fmt.Errorf("%s (sweep %s): %w", d.Recording, d.Sweep, err)
	}
	r := Result{Filter: take.Response, Figures: d.figures(take), Plots: []chart.Chart{
		curvePlot("Magnitude, smoothed over 1/12 octave", "Gain (dB)", 10, channelSeries(take.Response, 1.0/12)...),
		envelopePlot("Decay", "Level (dB)", take.Response, 140),
	}}
	for c, q := range take.Channels {
		name := ChannelName(c, len(take.Channels))
		r.Notes = append(r.Notes, qualityNotes(name, q)...)
		var series []chart.Series
		for _, h := range q.Harmonics {
			series = append(series, curveSeries(fmt.Sprint("Harmonic ", h.Order), h.Curve))
		}
		if series != nil && q.SNRDB >= measure.MinSNRDB {
			plot := curvePlot(name+": distortion, with noise", "Level re the fundamental (dB)", 20, series...)
			plot.X.Label, plot.X.Min = "Frequency of the fundamental (Hz)", series[0].X[0]
			r.Plots = append(r.Plots, plot)
		}
	}
	return r, nil
}

func (d *Deconvolution) deconvolve(sweep, recording audio.Signal) (take measure.Take, err error) {
	if d.LoopbackChannel == 0 {
		return measure.Deconvolve(sweep, recording, d.Window)
	}
	c, channels := d.LoopbackChannel-1, len(recording.Channels)
	switch {
	case d.Window.LatencySamples != 0:
		return take, errors.New("the latency is given twice\n  fix: use --latency or --loopback-channel, not both")
	case c < 0 || c >= channels || channels == 1:
		return take, fmt.Errorf("channel %d of %d cannot be the loopback\n  fix: count from 1, in a recording that has a microphone too", c+1, channels)
	}
	if d.Window.LatencySamples, err = measure.LatencySamples(sweep, audio.Signal{RateHz: recording.RateHz, Channels: recording.Channels[c:]}); err != nil {
		return take, fmt.Errorf("the loopback: %w", err)
	}
	recording.Channels = slices.Delete(recording.Channels, c, c+1)
	if take, err = measure.Deconvolve(sweep, recording, d.Window); err != nil {
		err = fmt.Errorf("without the loopback: %w", err)
	}
	return take, err
}

func (d Deconvolution) figures(take measure.Take) []Figure {
	each := func(value func(measure.Quality) float64) (values []float64) {
		for _, q := range take.Channels {
			values = append(values, value(q))
		}
		return values
	}
	figures := []Figure{
		{"low_hz", "Excited from", "Hz", math.Round(take.LowHz)},
		{"high_hz", "Excited up to", "Hz", math.Round(take.HighHz)},
		{"removed_samples", "Removed from the start", "samples", d.Window.LatencySamples},
		{"onset_samples", "Onset in the recording", "samples", each(func(q measure.Quality) float64 { return float64(q.OnsetSample) })},
		{"latency_samples", "Latency to the peak", "samples", each(func(q measure.Quality) float64 { return float64(q.PeakSample) })},
		{"latency_ms", "", "ms", each(func(q measure.Quality) float64 { return 1000 * float64(q.PeakSample) / float64(take.Response.RateHz) })},
		{"snr_db", "SNR, peak to noise", "dB", each(func(q measure.Quality) float64 { return q.SNRDB })},
		{"clipped_samples", "Clipped", "samples", each(func(q measure.Quality) float64 { return float64(q.ClippedSamples) })},
	}
	orders := len(take.Channels[0].Harmonics)
	for _, q := range take.Channels {
		orders = min(orders, len(q.Harmonics))
	}
	for i := range orders {
		figures = append(figures, Figure{fmt.Sprintf("harmonic_%d_db", i+2), fmt.Sprint("Harmonic ", i+2), "dB",
			each(func(q measure.Quality) float64 { return q.Harmonics[i].DB })})
	}
	if orders > 0 {
		figures = append(figures, Figure{"thd_percent", "Total harmonic distortion", "%", each(func(q measure.Quality) float64 { return 100 * dsp.Gain(q.THDDB) })})
	}
	return figures
}

func qualityNotes(name string, q measure.Quality) (notes []string) {
	switch {
	case q.SNRDB < measure.MinSNRDB:
		return []string{name + " holds only noise: check its microphone and its routing."}
	case q.Smeared:
		return []string{name + " has no distinct peak, so its figures are not reliable: check that this is the sweep that was played."}
	case q.SNRDB < goodSNRDB:
		notes = append(notes, fmt.Sprintf("%s has an SNR of only %.0f dB: play a louder or longer sweep, or find a quieter room.", name, q.SNRDB))
	}
	if q.ClippedSamples > 0 {
		notes = append(notes, name+" is clipped, so its gain is not true: lower the level and measure again.")
	}
	if len(q.Harmonics) == 0 {
		notes = append(notes, name+" has no distortion figures: they need a rising exponential sweep over several octaves.")
	}
	return notes
}
