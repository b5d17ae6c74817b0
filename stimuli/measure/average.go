package measure

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/check"
)

// Average returns the typical response of several seatings of a headphone. It is as long as
// the longest of them and has, in each channel, the minimum phase and the magnitude
//
//	|H| = √( 1/N · Σ |Hn|² )
//
// Averaging powers fills the notches that move between seatings, and ignores their latencies.
// A mean of the samples would instead dig new notches wherever the phases disagree.
func Average(seatings []audio.Signal) (audio.Signal, error) {
	if err := check.Seatings(seatings); err != nil {
		return audio.Signal{}, err
	}
	mean, frames := audio.Signal{RateHz: seatings[0].RateHz}, 0
	for _, s := range seatings {
		frames = max(frames, s.Frames())
	}
	size := max(curveSize, dsp.NextPowerOfTwo(4*frames))
	for c := range seatings[0].Channels {
		p := make([]float64, size/2+1)
		for _, s := range seatings {
			floats.AddScaled(p, 1/float64(len(seatings)), powers(dsp.NewSpectrum(s.Channels[c], s.RateHz, size)))
		}
		mean.Channels = append(mean.Channels, minimumPhase(p, mean.RateHz).Samples()[:frames:frames])
	}
	return mean, nil
}

// Spread returns, for each channel, the sample standard deviation of the seatings' magnitudes
// in decibels, each smoothed as by Magnitude. It is 0 for a single seating.
func Spread(seatings []audio.Signal, octaves float64) ([]Curve, error) {
	if err := check.Seatings(seatings); err != nil {
		return nil, err
	}
	var spread []Curve
	for c := range seatings[0].Channels {
		var curves []Curve
		for _, s := range seatings {
			curves = append(curves, Magnitude(s.Channels[c], s.RateHz, octaves))
		}
		deviation := Curve{curves[0].FrequencyHz, make([]float64, len(curves[0].DB))}
		levels := make([]float64, len(curves))
		for i := range deviation.DB {
			for n, curve := range curves {
				levels[n] = curve.DB[i]
			}
			if len(levels) > 1 {
				deviation.DB[i] = stat.StdDev(levels, nil)
			}
		}
		spread = append(spread, deviation)
	}
	return spread, nil
}

// minimumPhase returns the minimum-phase spectrum that has the powers p.
func minimumPhase(p []float64, rateHz int) dsp.Spectrum {
	s := dsp.Spectrum{RateHz: rateHz, Size: 2 * (len(p) - 1), Bins: make([]complex128, len(p))}
	for k := range p {
		s.Bins[k] = complex(math.Sqrt(p[k]), 0)
	}
	return s.MinimumPhase()
}
