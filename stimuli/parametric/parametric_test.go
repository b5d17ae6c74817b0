package parametric

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

const rateHz = 44100

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func stereo(left, right []float64) audio.Signal {
	return audio.Signal{RateHz: rateHz, Channels: [][]float64{left, right}}
}

func spike(at int, gain float64) []float64 { return mix(make([]float64, 96), []float64{gain}, at, 1) }

// toyHead has nothing but a delay and a level between its ears.
func toyHead() Set {
	return must(Circle(func(azimuthDeg float64) (audio.Signal, error) {
		side := math.Sin(azimuthDeg * math.Pi / 180)
		lead := int(math.Round(15 * side))
		return stereo(spike(20-lead, 1+side/2), spike(20+lead, 1-side/2)), nil
	}))
}

func trainToy(seed uint64) *Model {
	return must(Train(context.Background(), toyHead(), Training{Recipe: Normalised, Seed: seed, Frames: 8}))
}

var toyModel = sync.OnceValue(func() *Model { return trainToy(1) })

// labelled filters have a gain that names their direction: 1 at the front, 2 at 90°.
func labelled() Set {
	return must(Circle(func(azimuthDeg float64) (audio.Signal, error) {
		w := spike(48, 1+math.Remainder(azimuthDeg, 360)/90+1e-6)
		return stereo(w, w), nil
	}))
}

func run(p *Processor, in audio.Signal, block func() int) audio.Signal {
	out := in.Scaled(1)
	for start := 0; start < in.Frames(); {
		end := min(start+block(), in.Frames())
		part := [][]float64{out.Channels[0][start:end], out.Channels[1][start:end]}
		p.Process(part, part)
		start = end
	}
	return out
}

var processors = map[string]func(*Model, Set) (*Processor, error){"STFT": NewProcessor, "live": NewLiveProcessor}

func TestFeaturesMatchTheirDefinition(t *testing.T) {
	// Oracle: equations (1) and (2) summed in time, on windowed tones inside the middle band.
	f := newFramer(rateHz)
	in := audio.New(rateHz, 2, 2*f.hop)
	l, r := make([]float64, 2*f.hop), make([]float64, 2*f.hop)
	tones := func(i int) float64 { return math.Sin(0.3*float64(i)) + 0.5*math.Sin(0.53*float64(i)) }
	for i, w := range f.window {
		in.Channels[0][i], in.Channels[1][i] = tones(i), 0.5*tones(i-7)
		l[i], r[i] = w*in.Channels[0][i], w*in.Channels[1][i]
	}
	var want []float64
	for lag := -50; lag <= 50; lag++ {
		sum := 0.0
		for i := max(lag, 0); i < min(len(l), len(l)+lag); i++ {
			sum += l[i] * r[i-lag]
		}
		want = append(want, sum/math.Sqrt(dsp.Energy(l)*dsp.Energy(r)))
	}
	want = append(want, 10*math.Log10(dsp.Energy(l)/dsp.Energy(r)))

	frame, features := f.newSpectra(), make([]float32, featureCount)
	f.transform(frame, in.Channels, 0)
	newExtractor(f.grid, false).extract(features, frame, 1)
	var got []float64
	for _, x := range features {
		got = append(got, float64(x))
	}
	fixture.Close(t, got, want, 1e-5)
	if 2*f.hop != 8820 || f.size != 16384 {
		t.Errorf("frames have %d samples in a DFT of %d, want the paper's 8820 and 16384", 2*f.hop, f.size)
	}
}

func TestOneFilterForAllIsAConvolution(t *testing.T) {
	in, filter := stereo(dsp.WhiteNoise(30000, 1), dsp.WhiteNoise(30000, 2)), stereo(dsp.WhiteNoise(350, 3), dsp.WhiteNoise(350, 4))
	for _, build := range processors {
		for _, model := range []*Model{nil, toyModel()} {
			p := must(build(model, Set{{0, filter}}))
			for c, got := range run(p, in, func() int { return 512 }).Channels {
				want := mix(nil, dsp.Convolve(in.Channels[c], filter.Channels[c]), p.LatencySamples(), 1)
				fixture.Close(t, got, want[:len(got)], 1e-9)
			}
		}
	}
}

func TestEachBandGetsTheFilterForItsDirection(t *testing.T) {
	azimuths := [Bands]float64{45, -30, 15}
	centresHz := [Bands]float64{400, 2500, 10000}
	var sources []Source
	for b, azimuthDeg := range azimuths {
		band := must(dsp.ButterworthBandPass(12, bandEdgesHz[b], bandEdgesHz[b+1], rateHz))
		sources = append(sources, Source{mono(band.Filter(dsp.WhiteNoise(rateHz, uint64(b)))), azimuthDeg})
	}
	in := toyHead().capture(sources...)
	for name, build := range processors {
		p := must(build(toyModel(), labelled()))
		out := run(p, in, func() int { return 256 })
		if got := p.AzimuthsDeg(); got != azimuths {
			t.Errorf("%s: the directions are %g, want %g", name, got, azimuths)
		}
		for b, hz := range centresHz {
			probe := must(dsp.ButterworthBandPass(4, hz/1.1, hz*1.1, rateHz))
			level := func(x []float64, start int) float64 { return dsp.RMS(probe.Filter(x)[start:][:15000]) }
			gain := level(out.Channels[0], 15048+p.LatencySamples()) / level(in.Channels[0], 15000)
			fixture.Close(t, []float64{gain}, []float64{1 + azimuths[b]/90}, 0.06)
		}
	}
}

func TestBlockSizeChangesNothingAndNothingIsAllocated(t *testing.T) {
	in := stereo(dsp.WhiteNoise(25000, 1), dsp.WhiteNoise(25000, 2)) // the directions keep changing
	random := rand.New(rand.NewPCG(1, 0))
	for name, build := range processors {
		want := run(must(build(toyModel(), labelled())), in, in.Frames)
		for _, largest := range []int{1, 300, 10000} {
			got := run(must(build(toyModel(), labelled())), in, func() int { return random.IntN(largest + 1) })
			fixture.Close(t, slices.Concat(got.Channels...), slices.Concat(want.Channels...), 0)
		}
		p := must(build(toyModel(), labelled()))
		if n := testing.AllocsPerRun(2, func() { p.Process(want.Channels, in.Channels) }); n != 0 {
			t.Errorf("%s: %g allocations", name, n)
		}
	}
}

func TestLiveFilterChangesWithoutAClick(t *testing.T) {
	// A steady input leaves only the filter's gain, which moves by at most 2 over the 10 ms fade.
	g := newGrid(rateHz)
	l := newLiveFilter(g, Set{labelled().Nearest(-90), labelled().Nearest(90)}, [Bands]int{})
	ones, out := slices.Repeat([]float64{1}, 2*g.hop), make([]float64, 2*g.hop)
	l.render(out[:g.hop], 0, ones, g.hop)
	l.choose(spectra{}, [Bands]int{1, 1, 1})
	l.render(out[g.hop:], 0, ones, g.hop)
	for i := 1; i < len(out); i++ {
		if step := math.Abs(out[i] - out[i-1]); step > 2.001/441 {
			t.Fatalf("sample %d jumps by %g", i, step)
		}
	}
	fixture.Close(t, out[len(out)-1:], []float64{2}, 1e-5)
}

func toyHeadset() Headset {
	h := Headset{Open: toyHead(), External: toyHead(), Headphone: stereo(spike(3, 2), spike(5, -4)), LatencySamples: 10}
	for _, entry := range h.Open {
		late := stereo(mix(nil, entry.Signal.Channels[0], 30, 0.3), mix(nil, entry.Signal.Channels[1], 30, 0.3))
		h.Leak = append(h.Leak, Entry{entry.AzimuthDeg, late})
	}
	return h
}

func TestIdealFilterRestoresTheOpenEar(t *testing.T) {
	// Every path is a scaled delay and the leak is late enough to cancel, so the fit is exact.
	h := toyHeadset()
	scene := must(h.Capture(Source{mono(dsp.WhiteNoise(12000, 1)), 30}))
	for _, build := range processors {
		ear := must(h.Hear(scene, must(build(toyModel(), must(h.Ideal(64, 8))))))
		for c, open := range scene.Open.Channels {
			fixture.Close(t, ear.Channels[c][18:][:len(open)], open, 1e-3)
		}
	}
}

func TestMeansAverageMagnitudesWithinZones(t *testing.T) {
	// Oracle: each filter's gain is 1 + its distance from the front, and the mean of 0, ±15, … ±60 is 33⅓.
	ideal := must(Circle(func(azimuthDeg float64) (audio.Signal, error) {
		w := spike(40, 1+apartDeg(azimuthDeg, 0))
		return stereo(w, w), nil
	}))
	for azimuthDeg, want := range map[float64]float64{60: 300.0 / 9, 75: 97.5, -120: 97.5, 135: 1080.0 / 7} {
		fixture.Close(t, must(ideal.Grouped()).Nearest(azimuthDeg).Signal.Channels[0], spike(40, 1+want), 1e-9)
	}
	fixture.Close(t, must(ideal.Averaged())[5].Signal.Channels[1], spike(40, 91), 1e-9)
}

func TestSpectralDifferenceWeightsBandsByPower(t *testing.T) {
	// The outside microphones hear tones of amplitude 1 and 2, in the low and the middle band.
	// The ear is 6 dB down in the middle band alone, so SD = 6·4/5.
	const n = 1 << 15
	noise, tones := dsp.WhiteNoise(n, 1), make([]float64, n)
	for i := range tones {
		tones[i] = math.Sin(0.07*float64(i)) + 2*math.Sin(0.4*float64(i))
	}
	s := dsp.NewSpectrum(noise, rateHz, n)
	first, end := s.Band(1000, 5000)
	for k := first; k < end; k++ {
		s.Bins[k] = scaled(s.Bins[k], dsp.Gain(-6))
	}
	ear := mix(nil, s.Samples(), 500, 1)
	mean, deviation, err := Scene{Open: stereo(noise, noise), External: stereo(tones, tones)}.SpectralDifferenceDB(stereo(ear, ear), 500)
	if err != nil {
		t.Fatal(err)
	}
	fixture.Close(t, []float64{mean, deviation}, []float64{4.8, 0}, 0.08)
}

func TestTrainingIsSeededAndSurvivesSaving(t *testing.T) {
	saved := must(toyModel().Encode())
	if !bytes.Equal(saved, must(trainToy(1).Encode())) {
		t.Error("one seed gave two models")
	}
	if slices.Equal(toyModel().file.Layers[0].Weights, trainToy(2).file.Layers[0].Weights) {
		t.Error("two seeds gave one model")
	}
	if !bytes.Equal(saved, must(must(DecodeModel("m.json", saved)).Encode())) {
		t.Error("the model changed on its way through a file")
	}
}

func TestBlocksRoundTrip(t *testing.T) {
	got := must(FromBlocks(toyHead().Blocks(), Directions)).Nearest(-15)
	fixture.Close(t, append(got.Signal.Channels[1], got.AzimuthDeg), append(toyHead()[23].Signal.Channels[1], 345), 0)
}

func second[T any](_ T, err error) error { return err }

func TestBadInputIsExplained(t *testing.T) {
	saved := string(must(toyModel().Encode()))
	decode := func(from, to string) error {
		return second(DecodeModel("m.json", []byte(strings.Replace(saved, from, to, 1))))
	}
	spoilt := func(spoil func(*Headset)) error {
		h := toyHeadset()
		spoil(&h)
		return second(h.Ideal(64, 8))
	}
	at48k := Set{{0, audio.Signal{RateHz: 48000, Channels: [][]float64{{1}, {1}}}}}
	for want, err := range map[string]error{
		"cut short":           decode("]}]}", ""),
		"version 2":           decode(`"version":1`, `"version":2`),
		"layer 1 has":         decode(`"weights":[`, `"weights":[0,`),
		"13 outputs for 14":   decode(`"azimuths_deg":[`, `"azimuths_deg":[0,`),
		"not 7 blocks":        second(FromBlocks(toyHead().Blocks(), 7)),
		"channel 2 is silent": spoilt(func(h *Headset) { clear(h.External[3].Signal.Channels[1]) }),
		"23 directions":       spoilt(func(h *Headset) { h.Leak = h.Leak[1:] }),
		"48000 Hz, where":     spoilt(func(h *Headset) { h.Headphone.RateHz = 48000 }),
		"channels is 1":       spoilt(func(h *Headset) { h.Headphone.Channels = h.Headphone.Channels[:1] }),
		"latency of -1":       spoilt(func(h *Headset) { h.LatencySamples = -1 }),
		"0 taps":              second(toyHeadset().Ideal(0, 0)),
		"no sound":            second(toyHeadset().Capture()),
		"nothing to tell":     second(Train(t.Context(), at48k, Training{})),
		`recipe "best"`:       second(Train(t.Context(), toyHead(), Training{Recipe: "best"})),
		"train it at 48000":   second(NewLiveProcessor(toyModel(), at48k)),
		"signal is silent":    second(toyModel().Accuracy(toyHead(), mono(make([]float64, 100)), 0)),
		"a mono sound at":     second(toyModel().Accuracy(toyHead(), audio.New(8000, 1, 100), 0)),
		"filters at 0°":       second(Set{{Signal: mono([]float64{1})}}.Grouped()),
	} {
		if got := fmt.Sprint(err); !strings.Contains(got, want) || !strings.Contains(got, "\n  fix: ") {
			t.Errorf("got %q, want %q and a fix", got, want)
		}
	}
}

func BenchmarkSecondOfAudio(b *testing.B) {
	in := stereo(dsp.WhiteNoise(rateHz, 1), dsp.WhiteNoise(rateHz, 2))
	out := in.Scaled(0)
	for name, build := range processors {
		p := must(build(toyModel(), must(toyHeadset().Ideal(DefaultTaps, DefaultDelaySamples))))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				p.Process(out.Channels, in.Channels)
			}
		})
	}
}

func mono(x []float64) audio.Signal { return audio.Signal{RateHz: rateHz, Channels: [][]float64{x}} }
