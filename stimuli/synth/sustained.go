package synth

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"auricle/stimuli/dsp"
)

// sustained is a bowed, blown or sung instrument.
type sustained struct {
	// spectrum is the amplitude of the harmonic at hz, at full force.
	spectrum          func(hz, pitchHz float64) float64
	attackS, releaseS float64
	vibratoCents      float64
	scoopCents        float64 // how far below its pitch a note starts
}

// cycleFrames is the length of a wavetable. Harmonics stay below a fortieth of it, so linear
// interpolation leaves images more than 60 dB below even the highest.
const cycleFrames = 8192

// cycles returns one period of the tone at full force, with unit power, and one played softly.
func (s sustained) cycles(pitchHz float64, rng *rand.Rand) (loud, soft []float64) {
	bright, dull := make([]complex128, cycleFrames/2+1), make([]complex128, cycleFrames/2+1)
	total := 0.0
	for k := 1; k < cycleFrames/40 && float64(k)*pitchHz < topHz; k++ {
		hz := float64(k) * pitchHz
		bright[k] = cmplx.Rect(s.spectrum(hz, pitchHz), 2*math.Pi*rng.Float64())
		dull[k] = bright[k] / complex(1+square(hz/1200), 0)
		total += 2 * power(bright[k])
	}
	loud, soft = dsp.Spectrum{Size: cycleFrames, Bins: bright}.Samples(), dsp.Spectrum{Size: cycleFrames, Bins: dull}.Samples()
	gain := cycleFrames / math.Sqrt(total)
	for i := range loud {
		loud[i] *= gain
		soft[i] *= gain
	}
	return loud, soft
}

// player returns the instrument in the hands of one musician. A tone brightens as it swells,
// and its vibrato grows after the attack.
func (s sustained) player(rng *rand.Rand) func(note) []float64 {
	const controlFrames = 32
	vibratoHz := 5 + 1.2*rng.Float64()
	return func(n note) []float64 {
		loud, soft := s.cycles(n.hz, rng)
		out := make([]float64, frames(n.lengthS+s.releaseS/2))
		endS := float64(len(out)) / nativeHz
		var phase, step, drift float64
		offset, vibratoPhase := 3*rng.NormFloat64(), 2*math.Pi*rng.Float64()
		for i := range out {
			t := float64(i) / nativeHz
			if i%controlFrames == 0 {
				drift = 0.99*drift + 0.4*rng.NormFloat64()
				vibrato := s.vibratoCents * ease(t/0.35) * math.Sin(2*math.Pi*vibratoHz*t+vibratoPhase)
				step = cycleFrames * n.hz / nativeHz * math.Exp2((offset+drift+vibrato-s.scoopCents*math.Exp(-t/0.03))/1200)
			}
			level := n.force * ease(t/s.attackS) * ease((endS-t)/s.releaseS) * (1 - 0.25*t/endS)
			phase += step
			j := int(phase)
			a, b, share := j%cycleFrames, (j+1)%cycleFrames, phase-float64(j)
			bright, dull := loud[a]+share*(loud[b]-loud[a]), soft[a]+share*(soft[b]-soft[a])
			out[i] = level * (dull + level*(bright-dull))
		}
		return out
	}
}

func trumpet(c *canvas) {
	horn := sustained{attackS: 0.035, releaseS: 0.07, vibratoCents: 9, scoopCents: 45, spectrum: func(hz, _ float64) float64 {
		return hz / (1 + math.Pow(hz/1350, 3.6)) // the bell radiates best near 1.2 kHz
	}}.player(c.rng)
	for _, n := range compose(c, 1.1).melody(c.rng) {
		n.lengthS *= 0.9
		c.play(horn, n, 1)
	}
}

// bowed is a sawtooth through the body of a violin that is size times as large.
func bowed(size float64) sustained {
	body := []hump{{285, 90, 2}, {480, 220, 5}, {1050, 500, 1}, {2500, 1500, 4}}
	return sustained{attackS: 0.08, releaseS: 0.16, vibratoCents: 13, scoopCents: 8, spectrum: func(hz, _ float64) float64 {
		return math.Sqrt((0.15+humps(body, hz*size))*band(hz*size, 190, 6000)) / hz
	}}
}

// orchestra is a tune for three violins over violas and cellos in pairs.
func orchestra(c *canvas) {
	s := compose(c, 1.1)
	for part, size := range []float64{2.6, 1.25, 1} {
		for range 2 {
			bow := bowed(size).player(c.rng)
			for _, b := range s.bars {
				c.play(bow, b.held(s, part), 0.55)
			}
		}
	}
	tune := s.melody(c.rng)
	for range 3 {
		bow := bowed(1).player(c.rng)
		for _, n := range tune {
			c.play(bow, n, 0.7)
		}
	}
}

// held is one voice's note for the whole bar.
func (b bar) held(s score, part int) note {
	n := note{b.startS, b.lengthS, s.hz(b.voices[part]), 0.85}
	if b.last {
		n.lengthS *= 0.8
	}
	return n
}

// quartet is a chorale for bass, tenor, alto and soprano, with a new vowel on each chord.
func quartet(c *canvas) {
	s := compose(c, 0.8)
	vowels := []string{"aa", "eh", "uw", "aa", "ow", "iy"}
	for part, scale := range []float64{0.95, 1, 1.1, 1.17} {
		for i, b := range s.bars {
			n := b.held(s, part)
			f := phones[vowels[i%len(vowels)]].start
			f[0] = max(f[0], 1.1*n.hz/scale) // singers open the jaw to keep F1 above the pitch
			shape := newTract(f, scale, 0.08)
			singer := sustained{attackS: 0.09, releaseS: 0.16, vibratoCents: 30, scoopCents: 50, spectrum: func(hz, pitchHz float64) float64 {
				return cmplx.Abs(glottis(hz, pitchHz, 2500)*shape.at(hz)) * band(hz, 20, 6000)
			}}
			c.play(singer.player(c.rng), n, 1)
		}
	}
}
