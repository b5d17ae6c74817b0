package measure

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/stat"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// excitation is what can be learnt about a sweep from its samples, whichever program made it.
type excitation struct {
	inverse       dsp.Spectrum
	lowHz, highHz float64
	end           int // the sample after the last that sounds
	// growth is the number of samples in which the frequency grows by a factor e,
	// or 0 if the sweep is not a rising exponential one.
	growth float64
}

// newExcitation inverts a sweep's spectrum X wherever the sweep has energy:
//
//	C = G / X,  G = 1 / (1 + (0.01·E / |X|²)⁴)
//
// E is the power that a sweep of unlimited range would have: the lesser of the largest |X|²,
// and of the largest f·|X|² divided by f. So G is 1 to within 1e-8 in the band, where the gain
// is true, and falls once X is 20 dB down, where there would be only noise to amplify.
func newExcitation(sweep audio.Signal, size int) (excitation, error) {
	x := sweep.Channels[0]
	e := excitation{inverse: dsp.NewSpectrum(x, sweep.RateHz, size), end: len(x)}
	for quiet := 1e-3 * sweep.Peak(); math.Abs(x[e.end-1]) < quiet; {
		e.end--
	}
	X, p := e.inverse.Bins, powers(e.inverse)
	white, pink := slices.Max(p), 0.0
	for k := range p {
		pink = max(pink, p[k]*float64(k))
	}
	strength := func(k int) float64 { return p[k] / min(white, pink/float64(k)) }
	if err := e.fitTiming(strength); err != nil {
		return excitation{}, err
	}
	for k := range X {
		if r := 0.01 / strength(k); r < 1e3 {
			X[k] = cmplx.Conj(X[k]) * complex(1/(p[k]*(1+r*r*r*r)), 0)
		} else {
			X[k] = 0
		}
	}
	return e, nil
}

// fitTiming finds the band and the growth from the group delay, which is the time at which
// the sweep passes each frequency: t = growth·ln f + constant, if it is exponential.
func (e *excitation) fitTiming(strength func(bin int) float64) error {
	X := e.inverse.Bins
	var logHz, times []float64
	for k := 1; k+1 < len(X); k += 1 + k/200 {
		if strength(k) > 0.25 {
			turn := cmplx.Phase(X[k] * cmplx.Conj(X[k+1]))
			logHz = append(logHz, math.Log(e.inverse.FrequencyHz(k)))
			times = append(times, turn/(2*math.Pi)*float64(e.inverse.Size))
		}
	}
	const leastPoints = 20
	if len(times) < leastPoints || !(math.Abs(stat.Correlation(logHz, times, nil)) > 0.6) {
		return errors.New("the sweep is not a sine sweep\n  fix: give the file that was played, such as one from auricle design sweep")
	}
	e.lowHz, e.highHz = math.Exp(logHz[0]), math.Exp(logHz[len(logHz)-1])
	// The lowest frequencies ripple, since the sweep spends few cycles there.
	upper := len(times) / 3
	if stat.Correlation(logHz[upper:], times[upper:], nil) > 0.995 {
		_, e.growth = stat.LinearRegression(logHz[upper:], times[upper:], nil, false)
	}
	return nil
}

// timeline is a deconvolved recording. It is circular: negative times lie at its end.
type timeline []float64

func (e excitation) deconvolve(recorded []float64) timeline {
	y := dsp.NewSpectrum(recorded, e.inverse.RateHz, e.inverse.Size)
	for k, c := range e.inverse.Bins {
		y.Bins[k] *= c
	}
	return y.Samples()
}

// cut copies n samples, from a time that may be negative.
func (t timeline) cut(start, n int) []float64 {
	out := make([]float64, n)
	for i := range out {
		out[i] = t[((start+i)%len(t)+len(t))%len(t)]
	}
	return out
}
