package synth

import (
	"maps"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.5g, want %.5g ± %g", what, got, want, tolerance)
	}
}

func TestEveryMaterialIsCleanAndEquallyLoud(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, m := range slices.Sorted(maps.Keys(materials)) {
		t.Run(string(m), func(t *testing.T) {
			rate, seconds, seed := []int{8000, 44100, 96000}[rng.IntN(3)], 1+2*rng.Float64(), rng.IntN(100)
			render := func(seed int) []float64 {
				s, err := m.Render(rate, seconds, uint64(seed))
				if err != nil {
					t.Fatal(err)
				}
				lufs, _ := dsp.LoudnessLUFS(s)
				near(t, "loudness", lufs, -26, 0.1)
				near(t, "duration", s.Seconds(), seconds, 1/float64(rate))
				near(t, "peak", s.Peak(), 0.5, 0.45)
				return s.Channels[0]
			}
			x := render(seed)
			near(t, "DC", stat.Mean(x, nil), 0, 2e-5)
			near(t, "first millisecond", dsp.RMS(x[:rate/1000]), 0, 3e-4)
			near(t, "last millisecond", dsp.RMS(x[len(x)-rate/1000:]), 0, 3e-4)
			fixture.Close(t, render(seed), x, 0)
			if slices.Equal(render(seed+1), x) {
				t.Error("the seed changes nothing")
			}
		})
	}
}

// spectrum is Hann-windowed, with bins 1 Hz apart.
func spectrum(x []float64) []float64 {
	windowed := dsp.Hann(len(x))
	floats.Mul(windowed, x)
	return dsp.NewSpectrum(windowed, nativeHz, nativeHz).Magnitudes()
}

func strongestHz(levels []float64, lowHz, highHz int) float64 {
	return float64(lowHz + floats.MaxIdx(levels[lowHz:highHz]))
}

func TestStruckNotesHaveTheirPartialsAndDecay(t *testing.T) {
	a := note{lengthS: 1, hz: 440, force: 1}
	plucked := pluck(a)
	near(t, "guitar's pitch", strongestHz(spectrum(plucked), 300, 600), 440, 1)
	early, late := spectrum(plucked[4800:14400]), spectrum(plucked[28800:38400])
	near(t, "guitar's decay in 0.5 s", dsp.DB(late[440]/early[440]), -60*0.5/(4/(1+440.0/900)), 0.1)
	// A stiff string's tenth partial is sharp by √(1 + 100B), with B = 5e-4 here.
	near(t, "piano's tenth partial", strongestHz(spectrum(hammer(a)), 4300, 4700), 4400*math.Sqrt(1.05), 3)
	// A free bar's modes go as the squares of the roots of cos x·cosh x = 1.
	near(t, "bar's second mode", strongestHz(spectrum(chime(a)[:9600]), 900, 1500), 440*square(7.8532/4.7300), 1)
}

func TestSustainedToneHasOnlyHarmonics(t *testing.T) {
	bow := bowed(1)
	bow.vibratoCents = 0
	levels := spectrum(bow.player(rand.New(rand.NewPCG(1, 1)))(note{lengthS: 1, hz: 1000, force: 1}))
	near(t, "pitch", strongestHz(levels, 500, 1500), 1000, 6)
	for hz := 300; hz < 24000; hz += 1000 {
		if db := dsp.DB(slices.Max(levels[hz:hz+400]) / slices.Max(levels)); db > -70 {
			t.Errorf("%.0f dB between harmonics, near %d Hz", db, hz)
		}
	}
}

func TestTractPeaksAtItsFormants(t *testing.T) {
	for _, scale := range []float64{1, 1.16} {
		for _, name := range []string{"iy", "aa", "uw"} {
			shape, levels := newTract(phones[name].start, scale, 0), make([]float64, 4000)
			for hz := range levels {
				levels[hz] = cmplx.Abs(shape.at(float64(hz)))
			}
			for _, hz := range phones[name].start {
				hz *= scale
				near(t, name, strongestHz(levels, int(hz-150), int(hz+150)), hz, 20)
			}
		}
	}
}

func TestSpokenVowelHasItsPitchAndFormants(t *testing.T) {
	u := parse("aa", 4)
	for _, voice := range []talker{man, woman} {
		middle := voice.say(u, rand.New(rand.NewPCG(1, 1)))[frames(0.55):frames(0.65)]
		levels, pitchHz := spectrum(middle), voice.pitchHz*math.Exp2(u.semitonesAt(0.6)/12)
		near(t, "pitch", strongestHz(levels, 50, int(1.5*pitchHz)), pitchHz, 0.03*pitchHz)
		near(t, "F1", strongestHz(levels, 300, 1000), 690*voice.scale, 0.6*pitchHz)
		near(t, "F3", strongestHz(levels, 2100, 3200), 2540*voice.scale, 0.6*pitchHz)
	}
}

func TestSentencesUseKnownPhonesAndFall(t *testing.T) {
	for _, sentence := range sentences {
		u := parse(sentence, 1)
		if slices.ContainsFunc(u[1:len(u)-1], func(s segment) bool { return s.manner == pause }) {
			t.Errorf("%s has an unknown phone", sentence)
		}
		if u.semitonesAt(u.seconds()) > u.semitonesAt(0)-3 {
			t.Errorf("%s does not end low", sentence)
		}
	}
}

func TestScoresAreTriadsThatEndAtHome(t *testing.T) {
	for seed := range uint64(20) {
		s := compose(&canvas{samples: make([]float64, frames(1+float64(seed))), seed: seed}, 1.1)
		near(t, "fifth", s.hz(-3)/s.hz(-7), 1.5, 0.002)
		near(t, "last root", float64(s.bars[len(s.bars)-1].root), 0, 0)
		for _, b := range s.bars {
			for _, p := range b.voices {
				if !p.in(b.root) || s.hz(p) < 65 || s.hz(p) > 900 {
					t.Errorf("seed %d: voices %v over the root %d", seed, b.voices, b.root)
				}
			}
		}
	}
}

func TestBadSettingsSayHowToFixThem(t *testing.T) {
	_, kind := Material("kazoo").Render(48000, 5, 0)
	_, length := Piano.Render(48000, math.NaN(), 0)
	_, rate := Piano.Render(0, 5, 0)
	for _, err := range []error{kind, length, rate} {
		if err == nil || !strings.Contains(err.Error(), "\n  fix: ") {
			t.Errorf("error %v", err)
		}
	}
}

func BenchmarkFiveSeconds(b *testing.B) {
	for _, m := range slices.Sorted(maps.Keys(materials)) {
		b.Run(string(m), func(b *testing.B) {
			for b.Loop() {
				if _, err := m.Render(48000, 5, 0); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
