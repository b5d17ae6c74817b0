package synth

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"auricle/stimuli/internal/shaped"
)

// talker is a speaking voice.
type talker struct {
	pitchHz float64
	scale   float64 // of formants, relative to a man's
	tiltHz  float64 // see glottis
	breath  float64 // aspiration that accompanies the voice
	topHz   float64 // highest harmonic
}

var (
	man   = talker{pitchHz: 108, scale: 1, tiltHz: 7000, breath: 0.05, topHz: 10000}
	woman = talker{pitchHz: 195, scale: 1.16, tiltHz: 3000, breath: 0.09, topHz: 11000}
)

// speak says as many whole sentences as fit, at a pace that fills the time. The seed picks
// the first. A time too short for one sentence cuts it off.
func (t talker) speak(c *canvas) {
	const gapS, fastest, slowest = 0.22, 0.88, 1.25
	sentence := func(n int) string { return sentences[(c.seed+uint64(n))%uint64(len(sentences))] }
	count, spokenS := 1, parse(sentence(0), 1).seconds()
	roomS := func(count int) float64 { return c.seconds() - 0.1 - gapS*float64(count-1) }
	for {
		nextS := parse(sentence(count), 1).seconds()
		if fastest*(spokenS+nextS) > roomS(count+1) {
			break
		}
		count, spokenS = count+1, spokenS+nextS
	}
	stretch := max(fastest, min(slowest, roomS(count)/spokenS))
	atS := 0.0
	for n := range count {
		u := parse(sentence(n), stretch)
		c.add(atS, 1, t.say(u, c.rng))
		atS += u.seconds() + gapS
	}
}

// gestureFrames is the interval between gestures: 2.7 ms.
const gestureFrames = 128

// say renders one sentence as harmonics plus noise.
func (t talker) say(u utterance, rng *rand.Rand) []float64 {
	gestures := make([]gesture, frames(u.seconds())/gestureFrames)
	var g gesture
	for i := range gestures {
		// The voice cannot start, stop or change colour at once.
		next := u.gestureAt(float64(i*gestureFrames) / nativeHz)
		next.voice = g.voice + 0.35*(next.voice-g.voice)
		next.muffle = g.muffle + 0.5*(next.muffle-g.muffle)
		if i > 0 {
			next.formants = g.towards(next.formants, 0.55)
		}
		g, gestures[i] = next, next
	}
	out := t.noise(gestures, rng)
	t.addVoice(out, u, gestures, rng)
	return out
}

// addVoice sums harmonics, whose complex amplitudes move linearly from gesture to gesture.
func (t talker) addVoice(out []float64, u utterance, gestures []gesture, rng *rand.Rand) {
	count := int(t.topHz / (0.7 * t.pitchHz))
	now, slope := make([]complex128, count), make([]complex128, count)
	var phase, jitter, shimmer float64
	for i, g := range gestures {
		jitter = 0.9*jitter + 0.045*rng.NormFloat64()
		shimmer = 0.7*shimmer + 0.02*rng.NormFloat64()
		pitchHz := t.pitchHz * math.Exp2((u.semitonesAt(float64(i*gestureFrames)/nativeHz)+jitter)/12)
		if g.voice < 1e-5 {
			clear(now)
			continue
		}
		shape := newTract(g.formants, t.scale, g.muffle)
		tiltHz := t.tiltHz * math.Exp2(-4.5*g.muffle)
		active := min(count, int(t.topHz/pitchHz))
		clear(now[active:])
		for k := range active {
			hz := float64(k+1) * pitchHz
			level := g.voice * (1 + shimmer) * ease(2*(1-hz/t.topHz))
			target := complex(level, 0) * glottis(hz, pitchHz, tiltHz) * shape.at(hz)
			slope[k] = (target - now[k]) * (1.0 / gestureFrames)
		}
		block := out[i*gestureFrames:][:gestureFrames]
		for n := range block {
			phase += 2 * math.Pi * pitchHz / nativeHz
			block[n] += harmonics(now[:active], slope, cmplx.Rect(1, phase))
		}
	}
}

// harmonics returns Re Σ a[k]·z^(k+1), and moves each amplitude one step along its slope.
func harmonics(a, slope []complex128, z complex128) float64 {
	// cos kφ and sin kφ both obey x[k+1] = 2·cos φ·x[k] - x[k-1].
	sum, twice, before := 0.0, 2*real(z), complex(1, 0)
	for k, ak := range a {
		sum += real(ak)*real(z) - imag(ak)*imag(z)
		a[k] = ak + slope[k]
		z, before = complex(twice*real(z)-real(before), twice*imag(z)-imag(before)), z
	}
	return sum
}

// noise is the breath, which passes through the whole tract, and the hiss of consonants.
func (t talker) noise(gestures []gesture, rng *rand.Rand) []float64 {
	const hissPower, breathPower = 4, 0.04
	noise := shaped.NewNoise(nativeHz, 2*gestureFrames, len(gestures)*gestureFrames)
	for i, g := range gestures {
		breath := g.breath + t.breath*g.voice*(1-g.muffle)
		if breath+g.hiss < 1e-4 {
			continue
		}
		shape := newTract(g.formants, t.scale, 0.2)
		shape.widthsHz[0] = 300 // the open glottis damps the first formant
		noise.Add(i*gestureFrames, func(hz float64) complex128 {
			if hz > 1.6*t.topHz {
				return 0
			}
			p := 0.0
			if breath > 0 && hz < t.topHz {
				p = breathPower * square(breath) * power(shape.at(hz)) * band(hz, 900, 0.55*t.topHz)
			}
			if g.hiss > 0 {
				p += hissPower * square(g.hiss) * humps(g.place.hiss, hz/math.Sqrt(t.scale)) * band(hz, 400, 1.2*t.topHz)
			}
			return shaped.Gaussian(rng, p)
		})
	}
	return noise.Samples
}

// humps is the power of a sum of peaks with steep skirts.
func humps(peaks []hump, hz float64) float64 {
	sum := 0.0
	for _, p := range peaks {
		sum += math.Exp(p.levelDB*math.Ln10/10) / square(1+square(1.3*(hz-p.hz)/p.widthHz))
	}
	return sum
}
