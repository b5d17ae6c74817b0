package model

import (
	"math"
	"math/rand/v2"

	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/shaped"
)

// Reflections hand over to the diffuse tail between these times after the direct sound.
const handoverStartS, handoverEndS = 0.006, 0.028

// path is one way from the loudspeaker to the head.
type path struct {
	from  vector  // unit vector towards the source or its image
	lateS float64 // after the direct sound
	gain  curve
}

// box is a room's geometry in metres, with the head at the origin.
type box struct {
	low, high, source  vector
	distanceM, reverbS float64
}

// newBox places the listener off-centre in a room of 6.7 × 5.6 × 3.1 m. A wall moves back
// only if the source would otherwise come within 0.5 m of it.
func newBox(u vector, distanceM, reverbS float64) box {
	b := box{low: vector{-3.1, -2.95, -1.25}, high: vector{3.6, 2.65, 1.85}, distanceM: distanceM, reverbS: reverbS}
	for i := range u {
		b.source[i] = distanceM * u[i]
		b.low[i] = min(b.low[i], b.source[i]-0.5)
		b.high[i] = max(b.high[i], b.source[i]+0.5)
	}
	return b
}

// remaining is the share of energy that walls and air leave after a time in flight:
// 10^(-6t/T). T is reverbS at 1 kHz, a little longer below, and about half at 8 kHz.
func (b box) remaining(hz, flightS float64) float64 {
	t60 := b.reverbS * (1 + 1.0/7) / (1 + hz/7000)
	return math.Exp(-6 * math.Ln10 * flightS / t60)
}

// handover is the tail's share of the energy at a time after the direct sound.
func handover(lateS float64) float64 {
	x := (lateS - handoverStartS) / (handoverEndS - handoverStartS)
	return square(math.Sin(math.Pi / 2 * max(0, min(1, x))))
}

// images lists along one axis the source's coordinate, then those of its mirror images.
func (b box) images(axis int) []float64 {
	source, period := b.source[axis], 2*(b.high[axis]-b.low[axis])
	list := []float64{source}
	for n := -4.0; n <= 4; n++ {
		list = append(list, 2*b.high[axis]-source+n*period)
		if n != 0 {
			list = append(list, source+n*period)
		}
	}
	return list
}

// reflections are the image sources that arrive before the handover ends. Each loses energy
// by distance, 1/r², and at the same rate in time as the tail.
func (b box) reflections() []path {
	var paths []path
	for i, x := range b.images(0) {
		for j, y := range b.images(1) {
			for k, z := range b.images(2) {
				r := math.Sqrt(x*x + y*y + z*z)
				lateS := (r - b.distanceM) / speedOfSoundMPerS
				if i+j+k == 0 || lateS >= handoverEndS {
					continue
				}
				power := square(roomShare/r) * (1 - handover(lateS))
				gain := func(hz float64) float64 { return power * b.remaining(hz, r/speedOfSoundMPerS) }
				paths = append(paths, path{vector{x / r, y / r, z / r}, lateS, gain})
			}
		}
	}
	return paths
}

// tails returns the diffuse sound at two points a head apart, from the direct sound's arrival
// until it has fallen by 70 dB. Image sources in a volume V bring 4πc/V of energy a second,
// before absorption. The two signals have a diffuse field's coherence, sin(kd)/kd.
//
// They are overlapping frames of noise, each with the spectrum due at its time. The noise
// depends on the source's position alone, so every head and microphone is in the same field.
func (b box) tails(rateHz int) [2][]float64 {
	const spacingM = 0.25 // the way round the head makes the ears seem further apart
	rate := float64(rateHz)
	volume, seed := 1.0, uint64(0)
	for i := range b.source {
		volume *= b.high[i] - b.low[i]
		seed = seed*100003 + uint64(int64(math.Round(1000*b.source[i])))
	}
	rng := rand.New(rand.NewPCG(seed, 0x7461696c))
	variance := square(roomShare) * 4 * math.Pi * speedOfSoundMPerS / volume / rate
	frames := int(b.reverbS * 4 / 3 * rate)
	size := dsp.NextPowerOfTwo(rateHz / 50)
	field := func(sign float64) []float64 {
		noise := shaped.NewNoise(rateHz, size, frames)
		for centre := 0; centre < frames+size/2; centre += size / 2 {
			flightS := b.distanceM/speedOfSoundMPerS + float64(centre)/rate
			noise.Add(centre, func(hz float64) complex128 {
				coherence := sinc(2 * math.Pi * hz * spacingM / speedOfSoundMPerS)
				return shaped.Gaussian(rng, variance*b.remaining(hz, flightS)*(1+sign*coherence)/2)
			})
		}
		return noise.Samples
	}
	left, right := field(1), field(-1) // the sum and the difference, until they are mixed
	for i := range left {
		gain := math.Sqrt(handover(float64(i) / rate))
		left[i], right[i] = gain*(left[i]+right[i]), gain*(left[i]-right[i])
	}
	return [2][]float64{left, right}
}
