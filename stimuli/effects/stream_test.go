package effects

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

var testWah = Wah{Control: Envelope, LowHz: 400, HighHz: 2200, BandwidthHz: 300, ModulationHz: 2, Mix: 0.9}

func everyEffect() map[string]Effect {
	all := Presets()
	for name, comb := range CombPresets() {
		all["comb_"+name] = comb
	}
	all["echo"], all["wah"] = Echo{DelayMs: 20, Gain: 0.5}, testWah
	return all
}

func TestBlocksChangeNothingAndAllocateNothing(t *testing.T) {
	x := dsp.WhiteNoise(6000, 1)
	for name, e := range everyEffect() {
		rng := rand.New(rand.NewPCG(1, 2))
		p, got := running(t, e, 8000), slices.Clone(x)
		for rest := got; len(rest) > 0; {
			n := min(len(rest), rng.IntN(300))
			p.Process(rest[:n], rest[:n])
			rest = rest[n:]
		}
		fixture.Close(t, got, dsp.Apply(running(t, e, 8000), x), 0)
		if allocations := testing.AllocsPerRun(3, func() { p.Process(got, x) }); allocations > 0 {
			t.Errorf("%s allocates %g times a block", name, allocations)
		}
	}
}

func TestSilenceStaysSilentButForSeededNoise(t *testing.T) {
	silence := make([]float64, 2000)
	for _, e := range everyEffect() {
		if _, noisy := e.(Telephone); !noisy {
			fixture.Close(t, dsp.Apply(running(t, e, 44100), silence), silence, 0)
		}
	}
	hiss := func(seed uint64) []float64 {
		return dsp.Apply(running(t, Telephone{Noise: 0.02, Seed: seed}, 44100), silence)
	}
	if slices.Equal(hiss(1), hiss(2)) {
		t.Error("two seeds give the same noise")
	}
	// Uniform noise has the power a²/3, and the line passes about 2.9 of its 22.05 kHz.
	fixture.Close(t, []float64{dsp.RMS(hiss(1))}, []float64{0.02 * math.Sqrt(2.9/22.05/3)}, 5e-4)
}

func TestSettingsChangeWithoutAClick(t *testing.T) {
	const rate, changeAt = 48000, 12060
	presets, combs := Presets(), CombPresets()
	pedal := Wah{Control: Pedal, LowHz: 100, HighHz: 400, BandwidthHz: 300, Position: 0.5, Mix: 1}
	for _, pair := range [][2]Effect{
		{Echo{10, 1}, Echo{112.5, 0.3}}, {presets["reverb1"], Reverb{3.3, 0.4}}, {combs["echo"], combs["vibrato"]},
		{presets["flanger1"], presets["flanger2"]}, {Overdrive{0.3, 0.3}, Overdrive{5, 1}},
		{presets["tube1"], Tube{Mix: 1, Dist: 8, Gain: 4, Q: -0.2}}, {Telephone{}, Telephone{Mix: 1}}, {testWah, pedal},
	} {
		x := sine(200, rate, rate)
		p := running(t, pair[0], rate)
		y := dsp.Apply(p, x[:changeAt])
		if err := p.Set(pair[1]); err != nil {
			t.Fatal(err)
		}
		y = append(y, dsp.Apply(p, x[changeAt:])...)
		// A jump shows whole in the second difference, where the tone itself is 7e-5.
		for i := changeAt - 10; i < len(y); i++ {
			if bend := math.Abs(y[i] - 2*y[i-1] + y[i-2]); bend > 1e-3 {
				t.Fatalf("%#v: a click of %.2g, %d samples after the change", pair[1], bend, i-changeAt)
			}
		}
		if comb, ok := pair[1].(Comb); ok && comb.DepthMs > 0 {
			continue // its modulation starts at the change
		}
		if _, ok := pair[1].(Flanger); !ok {
			fixture.Close(t, y[rate-500:], dsp.Apply(running(t, pair[1], rate), x)[rate-500:], 1e-6)
		}
	}
}

func TestBadSettingsSayHowToFixThem(t *testing.T) {
	errs := []error{running(t, Echo{}, 8000).Set(Reverb{})}
	for _, e := range []Effect{
		Echo{DelayMs: -1}, Echo{Gain: math.NaN()}, Reverb{Feedback: 1}, Reverb{2000, 0.99}, Overdrive{}, Tube{},
		Telephone{Mix: 2}, Flanger{DelayMs: 51}, Wah{}, Wah{Control: LFO, LowHz: 400, HighHz: 5000, BandwidthHz: 99}, Comb{Feedback: -1},
	} {
		_, err := New(e, 8000)
		errs = append(errs, err)
	}
	for i, err := range errs {
		if err == nil || !strings.Contains(err.Error(), "\n  fix: ") {
			t.Errorf("case %d: error %v", i, err)
		}
	}
}

func BenchmarkOneSecond(b *testing.B) {
	x, y, all := dsp.WhiteNoise(48000, 1), make([]float64, 48000), everyEffect()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		b.Run(name, func(b *testing.B) {
			p := running(b, all[name], 48000)
			for b.Loop() {
				p.Process(y, x)
			}
		})
	}
}
