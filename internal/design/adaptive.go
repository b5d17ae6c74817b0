package design

import (
	"errors"
	"fmt"
	"slices"

	"auricle/analysis/chart"
	"auricle/stimuli/adaptive"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

// Adaptive trains a headset's equaliser in simulation. Its strings are paths; only Target and
// Headphone are always needed.
type Adaptive struct {
	Target, External, Headphone string
	Reseated, Noise             string
	RealInternal, RealExternal  string
	// AverageInternal and AverageExternal are further directions for offline removal.
	AverageInternal, AverageExternal []string

	Settings    adaptive.Settings
	Seconds     float64
	Seed        uint64
	RealLevelDB float64
}

// leastSquares, as the variant, solves for the best filter instead of training.
const leastSquares adaptive.Variant = "least_squares"

func (a *Adaptive) solves() bool { return a.Settings.Variant == leastSquares }

// Run returns the one equivalent filter for each ear, or an error if the training diverged.
func (a *Adaptive) Run() (Result, error) {
	if err := a.check(); err != nil {
		return Result{}, err
	}
	training, settings, err := a.read()
	if err != nil {
		return Result{}, err
	}
	worn := training.Headphone
	if a.Reseated != "" {
		worn = training.Reseated
	}
	limit, err := adaptive.LeastSquares(worn, training.Sources[0], settings)
	if err != nil {
		return Result{}, err
	}
	if a.solves() {
		return a.report(limit, limit)
	}
	trained, err := adaptive.Train(training, settings)
	if err != nil {
		return Result{}, err
	}
	return a.report(trained, limit)
}

func (a *Adaptive) check() error {
	needsExternal := !a.solves() && a.Settings.Variant != adaptive.Conventional
	variants := []adaptive.Variant{adaptive.Whitened, adaptive.Compensated, adaptive.Hybrid, adaptive.Modified, adaptive.Conventional, leastSquares}
	switch {
	case !slices.Contains(variants, a.Settings.Variant):
		return fmt.Errorf("there is no variant %q\n  fix: use whitened, compensated, hybrid, modified, conventional or least_squares", a.Settings.Variant)
	case a.External == "" && needsExternal:
		return errors.New("--external is missing\n  fix: give the response at the external microphones, or use --variant least_squares or conventional")
	case (a.RealInternal == "") != (a.RealExternal == ""):
		return errors.New("the real source has only one of its two responses\n  fix: give both --real-internal and --real-external")
	case len(a.AverageInternal) != len(a.AverageExternal):
		return fmt.Errorf("there are %d internal and %d external responses to average\n  fix: give --average-internal and --average-external in pairs",
			len(a.AverageInternal), len(a.AverageExternal))
	case len(a.AverageInternal) > 0 && a.Settings.Removal != adaptive.Offline:
		return errors.New("only offline removal averages responses\n  fix: add --removal offline")
	case a.solves() && a.Reseated+a.RealInternal+a.Noise != "":
		return errors.New("least squares does not train, so reseating, noise and real sound play no part\n  fix: leave out --variant least_squares, or those flags")
	}
	return nil
}

func (a *Adaptive) read() (t adaptive.Training, s adaptive.Settings, err error) {
	if a.Headphone == "" || a.Target == "" {
		return t, s, errors.New("a response has an empty name\n  fix: give files to --target and --headphone")
	}
	paths := slices.Concat([]string{a.Headphone, a.Target, a.External, a.Reseated, a.RealInternal, a.RealExternal}, a.AverageInternal, a.AverageExternal)
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == "" })
	responses, err := ReadResponses(paths...)
	if err != nil {
		return t, s, err
	}
	file := map[string]audio.Signal{}
	for i, path := range paths {
		if got, want := len(responses[i].Channels), len(responses[0].Channels); got != want {
			return t, s, fmt.Errorf("%s has %d channel(s) but %s has %d\n  fix: give every response one channel for each ear", path, got, a.Headphone, want)
		}
		file[path] = responses[i]
	}
	t = adaptive.Training{
		Headphone: file[a.Headphone], Reseated: file[a.Reseated], Sources: []adaptive.Source{{Internal: file[a.Target], External: file[a.External]}},
		Seconds: a.Seconds, Seed: a.Seed, RealLevelDB: a.RealLevelDB,
	}
	if a.RealInternal != "" {
		t.Real = &adaptive.Source{Internal: file[a.RealInternal], External: file[a.RealExternal]}
	}
	if a.Noise != "" {
		if t.Noise, err = audiofile.Read(a.Noise); err != nil {
			return t, s, err
		}
	}
	if s = a.Settings; a.solves() {
		s.Variant = adaptive.Conventional // any variant that has the direct filter
	}
	if s.Removal == adaptive.Offline {
		directions := slices.Clone(t.Sources)
		for i, internal := range a.AverageInternal {
			directions = append(directions, adaptive.Source{Internal: file[internal], External: file[a.AverageExternal[i]]})
		}
		s.Passage, err = adaptive.AveragePassage(directions, s)
	}
	return t, s, err
}

func (a *Adaptive) report(got, limit adaptive.Result) (Result, error) {
	r := Result{Filter: got.Filter}
	rateHz, ears := got.Filter.RateHz, len(got.Filter.Channels)
	if !a.solves() {
		r.Plots = append(r.Plots, convergencePlot(got, limit))
	}
	var distortion, largestGain []float64
	for c, filter := range got.Filter.Channels {
		target, achieved := got.Target.Channels[c], got.Achieved.Channels[c]
		size := max(4096, dsp.NextPowerOfTwo(len(achieved)))
		score, err := measure.SpectralDistortionDB(dsp.NewSpectrum(target, rateHz, size), dsp.NewSpectrum(achieved, rateHz, size), 100, 16000)
		if err != nil {
			return Result{}, err
		}
		distortion = append(distortion, score)
		largestGain = append(largestGain, dsp.DB(slices.Max(dsp.NewSpectrum(filter, rateHz, size).Magnitudes())))
		r.Plots = append(r.Plots, MagnitudePlot(ChannelName(c, ears), rateHz, Curve{"Target", target}, Curve{"Achieved", achieved}, Curve{"Filter", filter}))
	}
	r.Figures = []Figure{{"variant", "Variant", "", string(leastSquares)}}
	if !a.solves() {
		r.Figures = []Figure{{"variant", "Variant", "", string(a.Settings.Variant)}, {"seconds", "Trained for", "s", a.Seconds}}
	}
	r.Figures = append(r.Figures, []Figure{
		{"delay_samples", "Delay", "samples", a.Settings.DelaySamples},
		{"residual_db", "Residual", "dB", got.ResidualDB},
		{"least_squares_residual_db", "Least-squares limit", "dB", limit.ResidualDB},
		{"spectral_distortion_db", "Spectral distortion, 100 Hz to 16 kHz", "dB", distortion},
		{"largest_gain_db", "Largest gain", "dB", largestGain},
	}...)
	r.Notes = adviceOnResidual(got.ResidualDB, limit.ResidualDB)
	return r, nil
}

// adviceOnResidual says what to change if the worse ear is poor.
func adviceOnResidual(got, limit []float64) []string {
	const poorDB = -10
	switch {
	case slices.Max(limit) > poorDB:
		return []string{fmt.Sprintf("Even the best filter of this length leaves %.1f dB. Try a longer --delay or more --taps; the headphone may also lack a band that the target has.", slices.Max(limit))}
	case slices.Max(got) > poorDB:
		return []string{fmt.Sprintf("The residual is still %.1f dB. Try more --seconds, or --variant least_squares.", slices.Max(got))}
	}
	return nil
}

func convergencePlot(got, limit adaptive.Result) chart.Line {
	plot := chart.Line{Title: "Convergence", X: chart.Axis{Label: "Time (s)"}, Y: chart.Axis{Label: "Residual (dB)"}}
	for c, curve := range got.ConvergenceDB {
		plot.Series = append(plot.Series, chart.Series{Name: ChannelName(c, len(got.ConvergenceDB)), X: got.ConvergenceSeconds, Y: curve})
	}
	for c, best := range limit.ResidualDB {
		plot.Series = append(plot.Series, chart.Series{
			Name: ChannelName(c, len(got.ConvergenceDB)) + ", least squares", X: []float64{0, slices.Max(got.ConvergenceSeconds)}, Y: []float64{best, best},
		})
	}
	return plot
}
