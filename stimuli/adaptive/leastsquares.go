package adaptive

import (
	"fmt"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/firfit"
	"auricle/stimuli/measure"
)

// ridge holds a fitted filter back where its path is 60 dB below its mean power.
const ridge = 1e-6

// Result is a designed filter and how well it does. Its signals have one channel for each ear.
type Result struct {
	// Filter is the one equivalent filter, w1 + h_ext∗w2.
	Filter audio.Signal
	// Target is the delayed target, and Achieved is Filter∗h_hp.
	Target, Achieved audio.Signal
	// ResidualDB is the energy of Target − Achieved over the energy of Target, for each ear.
	ResidualDB []float64
	// ConvergenceDB is each ear's residual in decibels at the times in ConvergenceSeconds, as it would be
	// with the weights frozen there. LeastSquares leaves both empty.
	ConvergenceSeconds []float64
	ConvergenceDB      [][]float64
}

// add appends one ear.
func (r *Result) add(rateHz int, filter, target, headphone []float64) {
	achieved := dsp.Convolve(filter, headphone)
	r.Filter = audio.Signal{RateHz: rateHz, Channels: append(r.Filter.Channels, filter)}
	r.Target = audio.Signal{RateHz: rateHz, Channels: append(r.Target.Channels, target)}
	r.Achieved = audio.Signal{RateHz: rateHz, Channels: append(r.Achieved.Channels, achieved)}
	r.ResidualDB = append(r.ResidualDB, measure.ResidualDB(target, achieved))
}

// LeastSquares solves for the filter with the least residual, without adapting. It uses the
// lengths and the delay in the settings. The Modified variant fits w2; the others fit w1 and
// need no external response, since w2 adds nothing to a w1 that spans the target.
func LeastSquares(headphone audio.Signal, source Source, s Settings) (Result, error) {
	if err := s.check(); err != nil {
		return Result{}, err
	}
	s.Removal = NoRemoval
	if s.usesW1() {
		s.Variant = Conventional
	}
	s, err := s.resolve(headphone, []Source{source})
	if err != nil {
		return Result{}, err
	}
	source = s.align(headphone, []Source{source})[0]
	var result Result
	for c, response := range headphone.Channels {
		w, err := fit(c, headphone, source, s)
		if err != nil {
			return Result{}, err
		}
		if !s.usesW1() {
			w = dsp.Convolve(source.External.Channels[c], w)
		}
		result.add(headphone.RateHz, w, delayed(source.Internal.Channels[c], s.DelaySamples), response)
	}
	return result, nil
}

// fit returns channel c's best w1, or its best w2 if the variant has no w1.
func fit(c int, headphone audio.Signal, source Source, s Settings) ([]float64, error) {
	pair := firfit.Pair{Path: headphone.Channels[c], Target: delayed(source.Internal.Channels[c], s.DelaySamples)}
	if s.usesW1() {
		return firfit.Fit(s.Taps, ridge, pair)
	}
	pair.Path = dsp.Convolve(pair.Path, source.External.Channels[c])
	return firfit.Fit(s.ExternalTaps, ridge, pair)
}

// AveragePassage returns the outside-to-inside filter for [Offline] removal (equation 24):
// the one filter of s.RealTaps taps that best turns every direction's external response into
// its internal one, delayed by s.RealDelaySamples.
func AveragePassage(directions []Source, s Settings) (audio.Signal, error) {
	if err := s.check(); err != nil {
		return audio.Signal{}, err
	}
	if len(directions) == 0 {
		return audio.Signal{}, fmt.Errorf("there are no directions to average\n  fix: give the internal and external response of at least one")
	}
	first := directions[0].Internal
	for _, direction := range directions {
		if err := direction.check("averaged", first); err != nil {
			return audio.Signal{}, err
		}
	}
	passage := audio.Signal{RateHz: first.RateHz}
	for c := range first.Channels {
		var pairs []firfit.Pair
		for _, direction := range directions {
			pairs = append(pairs, firfit.Pair{
				Path: direction.External.Channels[c], Target: delayed(direction.Internal.Channels[c], s.RealDelaySamples),
			})
		}
		w, err := firfit.Fit(s.RealTaps, ridge, pairs...)
		if err != nil {
			return audio.Signal{}, err
		}
		passage.Channels = append(passage.Channels, w)
	}
	return passage, nil
}

func (s Source) check(name string, headphone audio.Signal) error {
	if err := checkResponse(name+" internal", s.Internal, headphone); err != nil {
		return err
	}
	return checkResponse(name+" external", s.External, headphone)
}
