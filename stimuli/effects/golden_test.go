package effects

import (
	"fmt"
	"math"
	"testing"

	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

func running(t fixture.Failer, e Effect, rateHz int) *Processor {
	t.Helper()
	p, err := New(e, rateHz)
	if err != nil {
		t.Fatalf("%#v: %v", e, err)
	}
	return p
}

func TestPresetsMatchGoldenVectors(t *testing.T) {
	for _, name := range []string{"overdrive", "reverb", "telephone", "tube"} {
		var golden struct {
			Tolerance float64 `json:"tolerance_abs"`
			Input     []float64
			Cases     [2]struct{ Expected []float64 }
		}
		fixture.Golden(t, name, &golden)
		for i, c := range golden.Cases {
			preset := fmt.Sprint(name, i+1)
			t.Run(preset, func(t *testing.T) {
				e := Presets()[preset]
				if telephone, ok := e.(Telephone); ok {
					telephone.Noise = 0
					e = telephone
				}
				got := dsp.Apply(running(t, e, 44100), golden.Input)
				if preset == "tube1" {
					addStartUpClick(got, 0.75/2)
				}
				fixture.Close(t, got, c.Expected, golden.Tolerance)
			})
		}
	}
}

// addStartUpClick adds what the published tube makes of silence: a step of mix/dist through its filters.
func addStartUpClick(y []float64, height float64) {
	step := make([]float64, len(y))
	for i := range step {
		step[i] = height
	}
	filters := dsp.SOS{{B0: 1, B1: -2, B2: 1, A1: -1.98, A2: 0.9801}, {B0: 0.25, A1: -0.75}}
	for i, click := range filters.Filter(step) {
		y[i] += click
	}
}

func sine(hz float64, rateHz, frames int) []float64 {
	x := make([]float64, frames)
	for i := range x {
		x[i] = 0.1 * math.Sin(2*math.Pi*hz*float64(i)/float64(rateHz))
	}
	return x
}

func TestFlangerShiftsACopyUpwards(t *testing.T) {
	// Oracle: a tone f and a copy at f + s, delayed by d, beat with the envelope |cos π(s(t - d) - fd)|.
	const shiftHz, delayS = 1, 0.002
	for _, rate := range []int{8000, 48000, 192000} {
		for _, hz := range []float64{100, 1100, 3700} {
			y := dsp.Apply(running(t, Flanger{shiftHz, 1000 * delayS}, rate), sine(hz, rate, rate))
			for _, atS := range []float64{0.3, 0.5, 0.9} {
				got := 10 * math.Sqrt2 * dsp.RMS(y[int((atS-0.005)*float64(rate)):][:rate/100])
				want := math.Abs(math.Cos(math.Pi * (shiftHz*(atS-delayS) - hz*delayS)))
				fixture.Close(t, []float64{got}, []float64{want}, 0.015)
			}
		}
	}
}

func gainAt(t *testing.T, e Effect, hz float64, rateHz int) float64 {
	y := dsp.Apply(running(t, e, rateHz), sine(hz, rateHz, rateHz/2))
	return 10 * math.Sqrt2 * dsp.RMS(y[rateHz/4:])
}

func TestWahPedalPlacesTheBand(t *testing.T) {
	// Oracle: a band 300 Hz wide about 1 kHz is 3 dB down at √(1000² + 150²) ± 150 Hz.
	wah := Wah{Control: Pedal, LowHz: 500, HighHz: 8000, BandwidthHz: 300, Position: 0.25, Mix: 1}
	got := []float64{gainAt(t, wah, 861.2, 48000), gainAt(t, wah, 1000, 48000), gainAt(t, wah, 1161.2, 48000)}
	fixture.Close(t, got, []float64{math.Sqrt(0.5), 1, math.Sqrt(0.5)}, 0.003)
}

func TestWahSweepsWithTheSineAndTheLevel(t *testing.T) {
	// After a quarter cycle a full swing has reached HighHz; with no swing the band stays at 1 kHz.
	passed := func(control WahControl, hz, level float64) float64 {
		x := sine(hz, 48000, 24240)
		for i := range x {
			x[i] *= 10 * level
		}
		wah := Wah{Control: control, LowHz: 500, HighHz: 2000, BandwidthHz: 200, ModulationHz: 0.5, Mix: 1}
		return math.Sqrt2 * dsp.RMS(dsp.Apply(running(t, wah, 48000), x)[23760:]) / level
	}
	got := []float64{passed(LFO, 2000, 1e-4), passed(Envelope, 2000, 0.5), passed(Envelope, 1000, 1e-4)}
	fixture.Close(t, got, []float64{1, 1, 1}, 0.01)
}

func TestVibratoIsAMovingDelay(t *testing.T) {
	got := dsp.Apply(running(t, CombPresets()["vibrato"], 48000), sine(500, 48000, 24000))
	want := make([]float64, len(got))
	for i := range want {
		atS := float64(i) / 48000
		want[i] = 0.1 * math.Sin(2*math.Pi*500*(atS-2.0/48000-0.001*(1-math.Cos(2*math.Pi*4*atS))))
	}
	fixture.Close(t, got[10:], want[10:], 1e-5)
}

func TestEchoesAndTails(t *testing.T) {
	impulseResponse := func(e Effect) []float64 {
		p := running(t, e, 8000)
		return dsp.Apply(p, append([]float64{1}, make([]float64, p.TailFrames())...))
	}
	fixture.Close(t, impulseResponse(Echo{DelayMs: 0.5, Gain: 0.25}), []float64{1, 0, 0, 0, 0.25}, 0)
	// An all-pass with gain c has the energy c², if none of its tail is lost.
	got := []float64{dsp.Energy(impulseResponse(Presets()["reverb2"])), dsp.Energy(impulseResponse(CombPresets()["reverb"]))}
	fixture.Close(t, got, []float64{1 / (1 - math.Pow(0.9, 4)), 1}, 1e-8)
}

func TestPresetsSoundAlikeAtOtherRates(t *testing.T) {
	for _, name := range []string{"tube1", "telephone1", "telephone2"} {
		for _, hz := range []float64{100, 500, 2000} {
			e := Presets()[name]
			got, want := dsp.DB(gainAt(t, e, hz, 96000)), dsp.DB(gainAt(t, e, hz, 44100))
			fixture.Close(t, []float64{got}, []float64{want}, 0.5)
		}
	}
}
