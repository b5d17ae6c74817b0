package stream

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

const block = 64

// bench drives a stream by hand.
type bench struct {
	*Stream
	out, in [][]float64
}

func newBench(t *testing.T, yaml string) bench {
	r, err := rig.Parse("rig.yaml", []byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	return bench{New(r, nil), audio.New(r.RateHz, 10, block).Channels, audio.New(r.RateHz, 5, block).Channels}
}

type programFunc func(out, in [][]float64) State

func (f programFunc) Process(out, in [][]float64) State { return f(out, in) }

func everywhere(x []float64, state State) Program {
	return programFunc(func(out, _ [][]float64) State {
		for _, channel := range out {
			copy(channel, x)
		}
		return state
	})
}

func (b bench) loudest() (peak float64) {
	b.Process(b.out, b.in, false)
	for _, c := range b.Rig.Audible() {
		peak = max(peak, device.Peak(b.out[c.Number-1]))
	}
	return peak
}

func TestNoOutputPassesItsCalibratedCeiling(t *testing.T) {
	b := newBench(t, "device: virtual")
	b.SetCeilings(b.Rig.Ceilings(rig.Calibration{"headphone.right": 120, "front": 140}))
	want := slices.Repeat([]float64{dsp.Gain(-6)}, 10)
	want[1], want[2] = 0.1, 0.01 // 100 dB SPL
	rapid.Check(t, func(t *rapid.T) {
		b.Play(everywhere(rapid.SliceOfN(rapid.Float64Range(-1e6, 1e6), block, block).Draw(t, "samples"), Playing))
		b.loudest()
		for c, x := range b.out {
			if peak := device.Peak(x); !(peak <= want[c]*(1+1e-12)) {
				t.Fatalf("output %d peaks at %g, over %g", c+1, peak, want[c])
			}
		}
	})
	if b.LimitedFrames() == 0 || b.Err() != nil {
		t.Errorf("%d frames were limited; mute: %v", b.LimitedFrames(), b.Err())
	}
}

func TestSoundUnderTheCeilingIsUntouched(t *testing.T) {
	b := newBench(t, "device: virtual")
	x := audio.Signal{Channels: [][]float64{dsp.WhiteNoise(block, 1)}}.Scaled(0.1).Channels[0]
	b.Play(everywhere(x, Playing))
	if b.loudest(); !slices.Equal(b.out[4], x) {
		t.Error("the samples changed")
	}
}

func TestMutesSilenceTheVeryBlockAndLatch(t *testing.T) {
	steady := slices.Repeat([]float64{0.1}, block)
	for name, c := range map[string]struct {
		upset  func(bench)
		reason string
	}{
		"stop key":     {func(b bench) { b.Mute(protocol.MutedStop) }, protocol.MutedStop},
		"lost link":    {func(b bench) { b.Mute(protocol.MutedLink) }, protocol.MutedLink},
		"stop, link":   {func(b bench) { b.Mute(protocol.MutedStop); b.Mute(protocol.MutedLink) }, protocol.MutedStop},
		"link, stop":   {func(b bench) { b.Mute(protocol.MutedLink); b.Mute(protocol.MutedStop) }, protocol.MutedStop},
		"divergence":   {func(b bench) { b.Play(everywhere(steady, Diverged)) }, protocol.MutedDivergence},
		"not a number": {func(b bench) { b.Play(everywhere([]float64{0.1, math.NaN()}, Playing)) }, protocol.MutedDivergence},
	} {
		b := newBench(t, "device: virtual\nheadphone: {left: 1, right: 2}")
		if b.Play(everywhere(steady, Playing)); b.loudest() != 0.1 {
			t.Fatal("nothing played")
		}
		if c.upset(b); b.loudest() != 0 || b.Muted().Reason != c.reason {
			t.Errorf("%s: not silent, or muted for %q", name, b.Muted().Reason)
		}
		if b.Play(everywhere(steady, Playing)); b.loudest() != 0 {
			t.Errorf("%s: a new program sounded", name)
		}
		if b.Resume(c.reason); b.loudest() != 0 || b.Err() != nil {
			t.Errorf("%s: resuming started the sound again, or failed: %v", name, b.Err())
		}
	}
}

// The loopback here is like a real one: 20 dB down, inverted, between two samples, and noisy.
func TestPilotFindsTheLatencyAndEachKindOfDropout(t *testing.T) {
	for name, spoil := range map[string]func([]float64) []float64{
		"a lost block":  func(cable []float64) []float64 { return cable[block:] },
		"a late sample": func(cable []float64) []float64 { return slices.Insert(cable, 0, 0) },
		"a silent gap":  func(cable []float64) []float64 { clear(cable[10:74]); return cable },
	} {
		b := newBench(t, "device: virtual")
		converters, cable := dsp.NewConvolver([]float64{0.01, -0.02, 0.02, -0.07, -0.06, 0.02, -0.01}), make([]float64, 5000)
		run := func(blocks int) {
			for i := range blocks {
				cable = cable[copy(b.in[4], cable):]
				device.Add(b.in[4], 1e-5, dsp.WhiteNoise(block, uint64(i)))
				b.Process(b.out, b.in, false)
				cable = append(cable, dsp.Apply(converters, b.out[9])...)
				b.pilot.acquire()
			}
		}
		if run(2000); b.Latency() != 5003 || b.Dropouts() != 0 {
			t.Fatalf("latency %d, with %d dropouts", b.Latency(), b.Dropouts())
		}
		before := len(cable)
		cable = spoil(cable)
		if run(300); b.Dropouts() != 1 || b.Latency() != 5003+len(cable)-before {
			t.Errorf("after %s: latency %d, with %d dropouts", name, b.Latency(), b.Dropouts())
		}
	}
}

func TestTelemetryReadsASine(t *testing.T) {
	b := newBench(t, "device: virtual")
	for frame := 0; frame < 3*spectrumFrames; frame += block {
		for n := range block {
			b.in[0][n] = 0.1 * math.Sin(2*math.Pi*float64(frame+n)/48)
		}
		b.loudest()
	}
	got := b.Telemetry()
	left := got.Spectrum[0]
	if db := left.DB[slices.Index(left.FrequencyHz, 1000)]; math.Abs(db+23.01) > 0.02 || got.PeakDB[protocol.InternalLeft] != -20 {
		t.Errorf("the 1 kHz band reads %g dB, and the peak %g dB", db, got.PeakDB[protocol.InternalLeft])
	}
}
