package live

import (
	"math"
	"slices"
	"strings"
	"testing"

	"auricle/internal/agent/deck"
	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/internal/agent/virtual"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

const rateHz = 44100

// bench steps a deck with one live sound through a simulated lab.
type bench struct {
	*stream.Stream
	lab  *virtual.Lab
	deck *deck.Deck
	mode *Mode
	// What the left headphone was given, and what the left ear heard.
	played, heard []float64
}

// start plays source through a mode, and outside, if given, on the front right loudspeaker.
func start(t *testing.T, simulation string, spec protocol.Live, source, outside []float64) *bench {
	t.Helper()
	r, err := rig.Parse("rig.yaml", []byte("device: virtual\nsample_rate: 44100\nvirtual: {reverb_s: 0, "+simulation+"}"))
	if err != nil {
		t.Fatal(err)
	}
	b := &bench{lab: virtual.New(r)}
	b.Stream = stream.New(r, b.lab)
	latency := r.Virtual.LatencySamples
	b.mode, err = New(t.Context(), spec, Env{Rig: r, Gain: 1, LatencySamples: latency, LatencyNow: func() int { return latency + 256*int(b.Dropouts()) },
		Response: b.lab.Model().Response, Has: func(string) bool { return true }})
	if err != nil {
		t.Fatal(err)
	}
	sound := deck.Sound{Signal: audio.New(rateHz, 2, max(len(source), len(outside))), Outputs: []int{deck.ToSource, rig.Index(r.Outputs(), "front_right")}, Mode: b.mode}
	copy(sound.Signal.Channels[0], source)
	copy(sound.Signal.Channels[1], outside)
	b.deck = deck.New([]deck.Sound{sound}, protocol.Playback{FadeMS: 5}, 1, b.Dropouts)
	b.Play(b.deck)
	b.deck.Play(0)
	return b
}

func (b *bench) run(seconds float64) {
	for end := len(b.heard) + int(seconds*rateHz); len(b.heard) < end; {
		b.lab.Step(func(out, in [][]float64, late bool) {
			b.Process(out, in, late)
			b.played, b.heard = append(b.played, out[0]...), append(b.heard, in[0]...)
		})
	}
}

func (b *bench) response(name string) []float64 {
	s, _ := b.lab.Model().Response(name)
	return s.Channels[0]
}

func noise(seconds, rms float64, seed uint64) []float64 {
	x := make([]float64, int(seconds*rateHz))
	device.Add(x, rms, dsp.WhiteNoise(len(x), seed))
	return x
}

func delayed(x []float64, frames int) []float64 { return slices.Concat(make([]float64, frames), x) }

func TestAdaptiveConvergesThroughTheCardsDelayAndRealSound(t *testing.T) {
	const latency, targetDelay = 3000, 32
	source, outside := noise(4.1, 0.02, 1), noise(4.1, 0.02, 2)
	b := start(t, "latency: 3000", protocol.Live{Mode: protocol.ModeAdaptive, Loudspeaker: "front_left", FromZero: true}, source, outside)
	b.run(3)
	device.Add(b.heard, -1, delayed(dsp.Convolve(outside, b.response("brir.front_right")), latency)[:len(b.heard)])
	want := delayed(dsp.Convolve(source, b.response("brir.front_left")), latency+targetDelay)
	db := measure.ResidualDB(want[2*rateHz:3*rateHz], b.heard[2*rateHz:3*rateHz])
	var telemetry protocol.Telemetry
	b.mode.Observe(&telemetry)
	if t.Logf("%.1f dB, telemetry %v", db, telemetry.ErrorDB); db > -20 || telemetry.ErrorDB[0] > -15 {
		t.Error("the virtual source differs from the real one")
	}

	// A dropout lengthens the latency, and what has been learnt must survive it.
	b.lab.Drop()
	b.run(1)
	device.Add(b.heard[3*rateHz:], -1, delayed(dsp.Convolve(outside, b.response("brir.front_right")), latency+256)[3*rateHz:len(b.heard)])
	b.mode.Observe(&telemetry)
	if db := measure.ResidualDB(want[7*rateHz/2-256:4*rateHz-256], b.heard[7*rateHz/2:4*rateHz]); db > -20 || !telemetry.Held {
		t.Errorf("after a dropout the residual is %.1f dB; held: %t", db, telemetry.Held)
	}
}

func TestHearThroughRestoresTheOpenEar(t *testing.T) {
	click := delayed(append([]float64{0.1}, make([]float64, rateHz)...), rateHz/2)
	// The limit for the parametric mode is the looser of the bounds in Gupta et al.
	for mode, limitDB := range map[string]float64{protocol.ModeAllPass: 1, protocol.ModeParametric: 5} {
		// Noise first lets the parametric mode find the direction.
		outside := slices.Concat(noise(0.45, 0.02, 1), click[len(noise(0.45, 0, 1)):])
		b := start(t, "latency: 44, headset: closed, noise_db: -300", protocol.Live{Mode: mode, Loudspeaker: "front_right"}, nil, outside)
		b.run(0.6)
		distortion := func(h []float64) float64 {
			open, got, sum, count := measure.Magnitude(b.response("open.front_right"), rateHz, 1.0/3), measure.Magnitude(h, rateHz, 1.0/3), 0.0, 0.0
			for i, hz := range open.FrequencyHz {
				if hz >= 100 && hz <= 16000 {
					db := got.DB[i] - open.DB[i]
					sum, count = sum+db*db, count+1
				}
			}
			return math.Sqrt(sum / count)
		}
		var seen protocol.Telemetry
		b.mode.Observe(&seen)
		if mode == protocol.ModeParametric && !slices.Equal(seen.AzimuthsDeg, []float64{-30, -30, -30}) {
			t.Errorf("the source was found at %v°", seen.AzimuthsDeg)
		}
		heard := make([]float64, 4096)
		device.Add(heard, 10, b.heard[rateHz/2:][:4096])
		with, without := distortion(heard), distortion(b.response("brir.front_right"))
		if t.Logf("%s: %.1f dB from the open ear, against %.1f dB", mode, with, without); with > limitDB || without < 10 || b.mode.Report.TooLate {
			t.Errorf("%s is not transparent", mode)
		}
		expectNoAllocation(t, b, mode)
	}
}

func TestLongLatencyIsSaidWithItsComb(t *testing.T) {
	report := start(t, "latency: 441", protocol.Live{Mode: protocol.ModeAllPass}, make([]float64, 10), nil).mode.Report
	if !report.TooLate || !strings.Contains(report.Notes[0], "10.0 ms is too long") {
		t.Fatalf("report %v", report.Notes)
	}
	// A delay of 10 ms puts a notch every 100 Hz.
	notches, comb := 0, report.Comb
	for i, hz := range comb.FrequencyHz {
		if hz > 1000 && hz < 3000 && comb.DB[i] < comb.DB[i-1] && comb.DB[i] <= comb.DB[i+1] {
			notches++
		}
	}
	if notches < 19 || notches > 21 {
		t.Errorf("%d notches from 1 to 3 kHz", notches)
	}
}

func TestHybridWFSPlaysEachSideFromItsOwnPlace(t *testing.T) {
	for azimuthDeg, wantLoudspeakers := range map[float64]bool{0: true, 180: false} {
		b := start(t, "", protocol.Live{Mode: protocol.ModeWFS, AzimuthDeg: azimuthDeg}, noise(1, 0.02, 1), nil)
		b.run(0.2)
		if peaks := b.Telemetry().PeakDB; peaks["front"] > -60 != wantLoudspeakers || peaks["rear_left"] > -200 || peaks[protocol.HeadphoneLeft] < -60 {
			t.Errorf("a source at %g° gave %v", azimuthDeg, peaks)
		}
		expectNoAllocation(t, b, "wfs")
	}
}

func TestFeedbackAndDivergenceMute(t *testing.T) {
	for _, c := range []struct{ mode, simulation, reason string }{
		{protocol.ModeAllPass, "latency: 256, faults: {feedback_db: 12}", protocol.MutedFeedback},
		// The headphone is far louder at the microphones than when it was measured.
		{protocol.ModeAdaptive, "faults: {gain_db: 20}", protocol.MutedDivergence},
	} {
		b := start(t, c.simulation, protocol.Live{Mode: c.mode}, noise(1, 0.005, 1), nil)
		b.run(0.9)
		loud := slices.IndexFunc(b.played, func(x float64) bool { return math.Abs(x) > 0.25 })
		end := len(b.played)
		for end > 0 && b.played[end-1] == 0 {
			end--
		}
		t.Logf("%s: loud at frame %d, silent from %d", c.reason, loud, end)
		if b.Muted().Reason != c.reason || end == 0 || end > rateHz/2 || loud >= 0 && end-loud > rateHz/10 || device.Peak(b.played) > dsp.Gain(-6) {
			t.Errorf("muted for %q, want %q within 100 ms", b.Muted().Reason, c.reason)
		}
	}
}

func TestTuningDoesNotClick(t *testing.T) {
	sine := make([]float64, 2*rateHz)
	for n := range sine {
		sine[n] = 0.05 * math.Sin(2*math.Pi*310*float64(n)/rateHz)
	}
	b := start(t, "latency: 256, noise_db: -300", protocol.Live{Mode: protocol.ModeAllPass}, sine, nil)
	var levels []float64
	for _, tuning := range []protocol.Tuning{{}, {SourceDB: -12}, {Effect: "overdrive2"}, {Effect: "comb_resonator"},
		{Effect: "comb_resonator", Parameters: map[string]float64{"blend": 0.2}}, {Effect: "reverb1"}, {}} {
		if err := b.mode.Tune(tuning); err != nil {
			t.Fatal(err)
		}
		b.run(0.2)
		levels = append(levels, dsp.DB(device.Peak(b.played[len(b.played)-1000:])))
	}
	if math.Abs(levels[1]-levels[0]+12) > 0.1 || math.Abs(levels[2]-levels[0]-6) > 0.1 || math.Abs(levels[4]-levels[3]) < 1 {
		t.Errorf("the tunings gave levels of %.1f dB", levels)
	}
	// A step would spread over the whole spectrum; a glide stays near the tone.
	highPass, _ := dsp.ButterworthHighPass(8, 4000, rateHz)
	if db := dsp.DB(device.Peak(highPass.Filter(b.played)[rateHz/10:])) - levels[0]; db > -55 {
		t.Errorf("clicks reach %.1f dB", db)
	}
	if err := b.mode.Tune(protocol.Tuning{Effect: "reverb1", Parameters: map[string]float64{"delay": 1}}); err == nil || !strings.Contains(err.Error(), "delay_ms") {
		t.Errorf("a wrong parameter gave %v", err)
	}
}

func TestAdaptiveCallbackDoesNotAllocate(t *testing.T) {
	b := start(t, "", protocol.Live{Mode: protocol.ModeAdaptive, Tuning: protocol.Tuning{Effect: "flanger1"}}, noise(1, 0.001, 1), nil)
	expectNoAllocation(t, b, "adaptive")
}

// expectNoAllocation counts over a switch, a change of effect, a stop and a mute.
func expectNoAllocation(t *testing.T, b *bench, name string) {
	t.Helper()
	out, in := audio.New(rateHz, 10, 256).Channels, audio.New(rateHz, 5, 256).Channels
	for _, change := range []func(){func() { b.deck.Play(0) }, func() { _ = b.mode.Tune(protocol.Tuning{Effect: "wah"}) }, func() { b.deck.Stop() }, func() { b.Mute(protocol.MutedStop) }} {
		// AllocsPerRun calls once before it counts. The change goes there, so that its first block is counted.
		counting := false
		allocations := testing.AllocsPerRun(1, func() {
			if !counting {
				counting = true
				change()
				return
			}
			for range 25 {
				b.Process(out, in, true)
			}
		})
		if allocations != 0 {
			t.Errorf("%s: the callback allocated %g times", name, allocations)
		}
	}
}
