package checks

import (
	"math"
	"math/rand/v2"
	"slices"

	"auricle/experiments/trial"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// All sounds have this RMS level, about that of speech in a test, so one volume setting serves.
const levelDBFS = -26

// Three-interval sounds last 1 s each, 0.5 s apart, with 0.1 s raised-cosine ramps.
const (
	intervalS = 1.0
	gapS      = 0.5
	rampS     = 0.1
)

// NewLeftRight returns the default settings of the check that the ears are not swapped.
func NewLeftRight() trial.Step {
	return newForced(task{
		name: "left_right", choices: 2,
		options: func(w trial.Words) []trial.Option {
			return []trial.Option{{Value: "left", Label: w("left")}, {Value: "right", Label: w("right")}}
		},
		sound: func(rng *rand.Rand, rateHz, side int) audio.Signal {
			s := audio.New(rateHz, 2, frames(intervalS, rateHz))
			s.Channels[side] = shaped(dsp.PinkNoise(s.Frames(), rateHz, rng.Uint64()), rateHz, levelDBFS)
			return s
		},
		hear: func(s audio.Signal) int {
			return int(trial.Score(dsp.Energy(s.Channels[1]) > dsp.Energy(s.Channels[0])))
		},
	}, 4, 0)
}

// NewHuggins returns the default settings of the Huggins-pitch check. In one of three noises
// the band 600 Hz ± 6 % has opposite phase at the two ears, which is heard as a tone only on headphones.
//
// Reference: Milne et al. (2021), doi:10.3758/s13428-020-01514-0.
func NewHuggins() trial.Step {
	return newForced(task{
		name: "huggins", choices: 3, example: "1", options: ordinals,
		sound: func(rng *rand.Rand, rateHz, target int) audio.Signal {
			return threeIntervals(rateHz, func(interval int) (left, right []float64) {
				left = dsp.WhiteNoise(frames(intervalS, rateHz), rng.Uint64())
				spectrum := dsp.NewSpectrum(left, rateHz, len(left))
				if first, end := spectrum.Band(564, 636); interval == target {
					for k := first; k < end; k++ {
						spectrum.Bins[k] = -spectrum.Bins[k]
					}
				}
				return shaped(left, rateHz, levelDBFS), shaped(spectrum.Samples(), rateHz, levelDBFS)
			})
		},
		hear: func(s audio.Signal) int {
			return leastOfThree(s, func(left, right float64) float64 { return -(left - right) * (left - right) })
		},
	}, 6, 0)
}

// NewAntiphase returns the default settings of the antiphase check. Of three 200 Hz tones one
// is 6 dB down, and one has opposite polarity at the two ears, which makes it the quietest
// over loudspeakers but not on headphones.
//
// Reference: Woods et al. (2017), doi:10.3758/s13414-017-1361-2.
func NewAntiphase() trial.Step {
	return newForced(task{
		name: "antiphase", choices: 3, options: ordinals,
		sound: func(rng *rand.Rand, rateHz, target int) audio.Signal {
			decoy := (target + 1 + rng.IntN(2)) % 3
			return threeIntervals(rateHz, func(interval int) (left, right []float64) {
				switch interval {
				case target:
					return tone(rateHz, levelDBFS-6, 1), tone(rateHz, levelDBFS-6, 1)
				case decoy:
					return tone(rateHz, levelDBFS, 1), tone(rateHz, levelDBFS, -1)
				default:
					return tone(rateHz, levelDBFS, 1), tone(rateHz, levelDBFS, 1)
				}
			})
		},
		hear: func(s audio.Signal) int {
			return leastOfThree(s, func(left, right float64) float64 { return left*left + right*right })
		},
	}, 6, 1)
}

func ordinals(w trial.Words) []trial.Option { return trial.OrdinalOptions(w, "third") }

func frames(seconds float64, rateHz int) int { return int(math.Round(seconds * float64(rateHz))) }

func tone(rateHz int, levelDB, polarity float64) []float64 {
	x := make([]float64, frames(intervalS, rateHz))
	for n := range x {
		x[n] = polarity * math.Sqrt2 * math.Sin(2*math.Pi*200*float64(n)/float64(rateHz))
	}
	return shaped(x, rateHz, levelDB)
}

// shaped brings a sound of unit RMS to a level and ramps its ends, in place.
func shaped(x []float64, rateHz int, levelDB float64) []float64 {
	gain := dsp.Gain(levelDB)
	for n := range x {
		x[n] *= gain
	}
	dsp.Fade(x, frames(rampS, rateHz), frames(rampS, rateHz))
	return x
}

func threeIntervals(rateHz int, sound func(interval int) (left, right []float64)) audio.Signal {
	period := frames(intervalS+gapS, rateHz)
	s := audio.New(rateHz, 2, 2*period+frames(intervalS, rateHz))
	for interval := range 3 {
		left, right := sound(interval)
		copy(s.Channels[0][interval*period:], left)
		copy(s.Channels[1][interval*period:], right)
	}
	return s
}

// leastOfThree returns the interval over whose samples a measure has the lowest sum.
func leastOfThree(s audio.Signal, measure func(left, right float64) float64) int {
	sums := make([]float64, 3)
	period := frames(intervalS+gapS, s.RateHz)
	for n := range s.Frames() {
		sums[n/period] += measure(s.Channels[0][n], s.Channels[1][n])
	}
	return slices.Index(sums, slices.Min(sums))
}
