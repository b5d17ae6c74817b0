package wfs

import (
	"cmp"
	"fmt"

	"auricle/stimuli/adaptive"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

// Settings say how a hybrid system is designed. Start from [DefaultSettings].
type Settings struct {
	// Taper is as in [Drive].
	Taper float64
	// TrainSeconds is how long the headphone's filters adapt, as in the paper. Zero solves
	// for them by least squares instead.
	TrainSeconds float64
	// Equaliser gives the filters' lengths, delay and algorithm.
	Equaliser adaptive.Settings
}

// DefaultSettings returns a taper of one half and filters by least squares.
func DefaultSettings() Settings { return Settings{Taper: 0.5, Equaliser: adaptive.DefaultSettings()} }

// Result holds the filters that play one source over loudspeakers and a headset together.
type Result struct {
	// Driving is for the whole array, physical and virtual.
	Driving Driving
	// Filters has a channel for each physical loudspeaker, in the array's order, then the
	// headphone's left and right.
	Filters audio.Signal
	// Achieved is the response at the ears, under the headset. Target is what open ears
	// would get if every loudspeaker were physical. Uncompensated is Achieved without the
	// compensation for the headset's isolation.
	Achieved, Target, Uncompensated audio.Signal
	// LatencySamples is how long after the true source's wave these arrive.
	LatencySamples int
}

// Design returns the hybrid system's filters for one source.
//
// For each physical loudspeaker, the headphone plays what the headset takes away: its target
// is the open response less the internal one (the paper's figure 5). The virtual loudspeakers'
// targets are their open responses, and their filters adapt together, on their driving signals
// (section 3.3). The loudspeakers are delayed as much as the targets are.
func Design(a Array, source Point, l Listener, s Settings) (Result, error) {
	if err := checkBinaural(l.Headphone, l.Headphone.RateHz); err != nil {
		return Result{}, fmt.Errorf("the headphone response: %w", err)
	}
	driving, err := Drive(a, source, l.Headphone.RateHz, s.Taper)
	if err != nil {
		return Result{}, err
	}
	d := designer{Listener: l, Settings: s}
	for _, i := range driving.Active {
		if err := d.add(a[i], driving.Filters.Channels[i]); err != nil {
			return Result{}, fmt.Errorf("loudspeaker %d: %w", i+1, err)
		}
	}
	virtual, err := d.equalise(d.virtual, d.feeds)
	if err != nil {
		return Result{}, fmt.Errorf("the virtual loudspeakers: %w", err)
	}

	delay := s.Equaliser.DelaySamples
	h := Result{Driving: driving, Target: delayed(d.open, delay), LatencySamples: driving.LatencySamples + delay}
	h.Filters.RateHz = l.Headphone.RateHz
	for i, channel := range delayed(driving.Filters, delay).Channels {
		if !a[i].Virtual {
			h.Filters.Channels = append(h.Filters.Channels, channel)
		}
	}
	headphone := sum(virtual, d.compensation)
	h.Filters.Channels = append(h.Filters.Channels, headphone.Channels...)
	pad(h.Filters)
	h.Achieved = sum(delayed(d.leak, delay), l.worn(headphone))
	h.Uncompensated = sum(delayed(d.leak, delay), l.worn(virtual))
	return h, nil
}

// worn returns what the ears get when the headphone plays s.
func (l Listener) worn(s audio.Signal) audio.Signal {
	return audio.Signal{RateHz: s.RateHz, Channels: [][]float64{
		dsp.Convolve(s.Channels[0], l.Headphone.Channels[0]), dsp.Convolve(s.Channels[1], l.Headphone.Channels[1]),
	}}
}

// designer gathers the active loudspeakers.
type designer struct {
	Listener
	Settings
	open, leak   audio.Signal // at the ears
	compensation audio.Signal // to the headphone
	virtual      []adaptive.Source
	feeds        [][]float64
}

func (d *designer) add(l Loudspeaker, feed []float64) (err error) {
	var source adaptive.Source
	if source.Internal, err = d.Open.at("open-ear", l.Position, d.Headphone.RateHz); err != nil {
		return err
	}
	d.open = sum(d.open, through(source.Internal, feed))
	if d.TrainSeconds != 0 || d.Equaliser.Variant == adaptive.Modified {
		if source.External, err = d.External.at("external", l.Position, d.Headphone.RateHz); err != nil {
			return err
		}
	}
	if l.Virtual {
		d.virtual, d.feeds = append(d.virtual, source), append(d.feeds, feed)
		return nil
	}
	internal, err := d.Internal.at("internal", l.Position, d.Headphone.RateHz)
	if err != nil {
		return err
	}
	d.leak = sum(d.leak, through(internal, feed))
	if source.Internal = sum(source.Internal, internal.Scaled(-1)); source.Internal.Peak() < 1e-9*internal.Peak() {
		return nil // the headset is transparent
	}
	// Trained on plain noise, the filter serves every source that this loudspeaker plays.
	filter, err := d.equalise([]adaptive.Source{source}, [][]float64{{1}})
	d.compensation = sum(d.compensation, through(filter, feed))
	return err
}

// equalise returns the headphone filter that brings the sources, each through its feed, to the ears.
func (d *designer) equalise(sources []adaptive.Source, feeds [][]float64) (audio.Signal, error) {
	if d.TrainSeconds != 0 && len(sources) > 0 {
		result, err := adaptive.Train(adaptive.Training{Headphone: d.Headphone, Sources: sources, Feeds: feeds, Seconds: d.TrainSeconds}, d.Equaliser)
		return result.Filter, err
	}
	filter := audio.New(d.Headphone.RateHz, 2, 1)
	for i, source := range sources {
		result, err := adaptive.LeastSquares(d.Headphone, source, d.Equaliser)
		if err != nil {
			return audio.Signal{}, err
		}
		filter = sum(filter, through(result.Filter, feeds[i]))
	}
	return filter, nil
}

// SpectralDistortionDB is each ear's spectral distortion of Achieved against Target, from 100 Hz to
// 16 kHz and unsmoothed (equation 4).
func (h Result) SpectralDistortionDB() ([]float64, error) {
	if err := cmp.Or(checkBinaural(h.Target, h.Target.RateHz), checkBinaural(h.Achieved, h.Target.RateHz)); err != nil {
		return nil, fmt.Errorf("the response at the ears: %w", err)
	}
	var scores []float64
	rateHz, size := h.Target.RateHz, max(4096, dsp.NextPowerOfTwo(h.Achieved.Frames()))
	for c, target := range h.Target.Channels {
		score, err := measure.SpectralDistortionDB(dsp.NewSpectrum(target, rateHz, size), dsp.NewSpectrum(h.Achieved.Channels[c], rateHz, size), 100, 16000)
		if err != nil {
			return nil, err
		}
		scores = append(scores, score)
	}
	return scores, nil
}
