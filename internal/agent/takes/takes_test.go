package takes

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/internal/agent/virtual"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

const (
	lab16k   = "device: virtual\nsample_rate: 16000\n"
	headset  = "headphone: {left: 2, right: 1}\nmicrophones: {internal: {left: 4, right: 3}, external: {left: 1, right: 2}}\n"
	speakers = "loudspeakers: {left: {channel: 3, azimuth: 60}, right: {channel: 4, azimuth: -60}}\n"
	loopback = "loopback: {out: 5, in: 5}\n"
)

// tapped lets a test see each block that the card is given.
type tapped struct {
	*virtual.Lab
	tap func(out [][]float64)
}

func (d *tapped) Start(callback device.Callback) error {
	return d.Lab.Start(func(out, in [][]float64, late bool) {
		if callback(out, in, late); d.tap != nil {
			d.tap(out)
		}
	})
}

func open(t *testing.T, yaml string, tap func(*virtual.Lab, [][]float64)) (*Bench, virtual.Model) {
	t.Helper()
	r, err := rig.Parse("rig.yaml", []byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	card := &tapped{Lab: virtual.New(r)}
	if tap != nil {
		card.tap = func(out [][]float64) { tap(card.Lab, out) }
	}
	s := stream.New(r, card)
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return &Bench{Stream: s, Progress: func(string) {}}, card.Model()
}

func take(t *testing.T, b *Bench, m protocol.Measure, earlier ...audio.Signal) Result {
	t.Helper()
	result, err := b.Measure(t.Context(), m, earlier)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

var quickHeadphone = protocol.Measure{Kind: protocol.KindHeadphone, Seconds: 0.5, LengthMS: 200}

func expectPlanted(t *testing.T, model virtual.Model, result Result, names ...string) {
	t.Helper()
	for _, name := range names {
		planted, err := model.Response(name)
		if err != nil || len(result.Signals[name].Channels) != 2 {
			t.Fatalf("%s: %v; findings %v", name, err, result.Findings)
		}
		for ear, h := range planted.Channels {
			db := measure.ResidualDB(h, result.Signals[name].Channels[ear])
			if t.Logf("%s, ear %d: %.1f dB", name, ear, db); db > -40 {
				t.Errorf("%s is recovered only to %.1f dB", name, db)
			}
		}
	}
}

func TestPlantedResponsesAreRecovered(t *testing.T) {
	b, model := open(t, "device: virtual\nvirtual: {latency: 3000, noise_db: -80, head: 2}", nil)
	expectPlanted(t, model, take(t, b, protocol.Measure{Kind: protocol.KindHeadphone}), "hptf")
	bare := take(t, b, protocol.Measure{Kind: protocol.KindOpen, Loudspeaker: "front_left"})
	expectPlanted(t, model, bare, "open.front_left")
	worn := take(t, b, protocol.Measure{Kind: protocol.KindIsolation, Loudspeaker: "front_left"}, bare.Signals["open.front_left"])
	expectPlanted(t, model, worn, "brir.front_left", "external.front_left", "isolation")
	if len(worn.Findings) > 0 || worn.LatencySamples != 3000 || len(worn.Curves) != 6 {
		t.Errorf("latency %d, %d curves, findings %v", worn.LatencySamples, len(worn.Curves), worn.Findings)
	}
	wire := take(t, b, protocol.Measure{Kind: protocol.KindElectrical}).Signals[protocol.Electrical].Channels[0]
	if db := measure.ResidualDB(append(make([]float64, 64), 1), wire); db > -100 {
		t.Errorf("the loopback differs from an impulse by %.1f dB", db)
	}
}

func TestSeatingsTruncationAndNoise(t *testing.T) {
	b, model := open(t, lab16k+headset+speakers+loopback, nil)
	first := take(t, b, quickHeadphone).Signals[protocol.Seating]
	again := quickHeadphone
	again.Earlier = []protocol.Hash{"first"}
	second := take(t, b, again, first)
	power := func(s audio.Signal) float64 { return dsp.Energy(s.Channels[0]) }
	if mean := (power(first) + power(second.Signals[protocol.Seating])) / 2; math.Abs(power(second.Signals[protocol.HPTF])/mean-1) > 0.002 ||
		measure.ResidualDB(first.Channels[0], second.Signals[protocol.Seating].Channels[0]) < -40 {
		t.Error("the seatings do not differ, or the average lacks their mean power")
	}
	if frames := take(t, b, protocol.Measure{Kind: protocol.KindRoom, Seconds: 1, LengthMS: 50}).Signals["external.left"].Frames(); frames != 800 {
		t.Errorf("50 ms are %d frames", frames)
	}
	bare := take(t, b, protocol.Measure{Kind: protocol.KindOpenNoise, Seconds: 4}).Signals[protocol.OpenNoise]
	got := take(t, b, protocol.Measure{Kind: protocol.KindIsolationNoise, Seconds: 4}, bare).Signals[protocol.Isolation]
	want, _ := model.Isolation()
	spectrum := func(s audio.Signal) dsp.Spectrum { return dsp.NewSpectrum(s.Channels[0], 16000, 4096) }
	if db, err := measure.SpectralDistortionDB(spectrum(want), spectrum(got), 100, 7000); err != nil || db > 0.5 {
		t.Errorf("isolation from noise is off by %.2f dB, %v", db, err)
	}
}

func summary(findings []protocol.Finding) string {
	var parts []string
	for _, f := range findings {
		parts = append(parts, strings.TrimSpace(f.Code+" "+f.Channel))
	}
	return strings.Join(slices.Compact(parts), ", ")
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range []struct{ virtual, measured, checked string }{
		{"{}", "", ""},
		{"{faults: {gain_db: 30}}", "", ""}, // the sweep gives way
		{"{faults: {gain_db: 50}}", "clipping internal.left, clipping internal.right", "clipping internal.left"},
		{"{noise_db: -35}", "low_snr internal.left, low_snr internal.right", ""},
		{"{faults: {dead: internal.left}}", "dead internal.left", "dead internal.left"},
		{"{faults: {dead: headphone.right}}", "dead internal.right", "dead headphone.right"},
		{"{faults: {dead: [right, external.left]}}", "", "dead right, dead external.left"},
		{"{faults: {dead: loopback}}", "dead loopback", "dead loopback"},
		{"{faults: {swap: [headphone.left, headphone.right]}}", "swapped headphone", "swapped headphone"},
		{"{faults: {swap: [internal.left, external.left]}}", "swapped internal.left", "swapped internal.left"},
		{"{faults: {swap: [left, right]}}", "", "swapped left, swapped right"},
	} {
		t.Run(c.virtual, func(t *testing.T) {
			b, _ := open(t, lab16k+headset+speakers+loopback+"virtual: "+c.virtual, nil)
			result := take(t, b, quickHeadphone)
			fatal := slices.ContainsFunc(result.Findings, func(f protocol.Finding) bool { return f.Fatal })
			if got := summary(result.Findings); got != c.measured || fatal != (len(result.Signals) == 0) {
				t.Errorf("measuring found %q and kept %d responses, want %q", got, len(result.Signals), c.measured)
			}
			if wiring, err := b.Check(t.Context()); err != nil || summary(wiring.Findings) != c.checked {
				t.Errorf("checking found %q, %v; want %q", summary(wiring.Findings), err, c.checked)
			}
		})
	}
}

func TestATakeWithADropoutIsRepeated(t *testing.T) {
	for _, dropouts := range []int{1, 1000} {
		left, sounding := dropouts, 0
		b, model := open(t, lab16k+headset+loopback, func(lab *virtual.Lab, out [][]float64) {
			if device.Peak(out[0]) > 0.05 { // the full sweep, not the probe
				if sounding++; sounding%50 == 0 && left > 0 {
					left--
					lab.Drop()
				}
			}
		})
		result := take(t, b, protocol.Measure{Kind: protocol.KindHeadphone, LengthMS: 300})
		if dropouts > 1 {
			if summary(result.Findings) != "dropout" || len(result.Signals) > 0 {
				t.Errorf("endless dropouts gave %v", result.Findings)
			}
			continue
		}
		if expectPlanted(t, model, result, "hptf"); result.Repeats != 1 || result.LatencySamples != 128 {
			t.Errorf("%d repeats, and a latency of %d", result.Repeats, result.LatencySamples)
		}
	}
}

type fidget []float64

func (*fidget) Centre() {}

func (f *fidget) Moved() (deg float64, alive bool) {
	if len(*f) == 0 {
		return 0, false
	}
	deg, *f = (*f)[0], (*f)[1:]
	return deg, true
}

func TestATakeIsRepeatedAfterMoreThanFiveDegrees(t *testing.T) {
	b, _ := open(t, lab16k+`tracker: {protocol: osc, listen: "127.0.0.1:0"}`, nil)
	for want, head := range map[string]fidget{"1 ": {5, 5.1, 4.9}, "4 head_moved": {0, 9, 9, 9, 9, 9}, "0 tracker_silent": {}} {
		b.Head = &head
		result := take(t, b, protocol.Measure{Kind: protocol.KindRoom, Seconds: 0.5, LengthMS: 100})
		if got := fmt.Sprint(result.Repeats, " ", summary(result.Findings)); got != want {
			t.Errorf("repeats and findings are %q, want %q", got, want)
		}
	}
}

func TestSweepsStartQuiet(t *testing.T) {
	var peaks []float64
	b, _ := open(t, lab16k+headset+loopback, func(_ *virtual.Lab, out [][]float64) {
		if peak := max(device.Peak(out[0]), device.Peak(out[1])); peak > 0 {
			peaks = append(peaks, peak)
		}
	})
	take(t, b, quickHeadphone)
	// The first half second, in blocks of 64, is the probe: 36 dB under the ceiling of −6 dB.
	if first, loudest := dsp.DB(slices.Max(peaks[:125])), dsp.DB(slices.Max(peaks)); first > -41.99 || loudest > -17.99 || loudest < -20 {
		t.Errorf("the sweep starts at %.1f dB and reaches %.1f dB", first, loudest)
	}
}

func TestAPartialRigDoesWhatItCan(t *testing.T) {
	b, model := open(t, lab16k+"headphone: {left: 1, right: 2}\nmicrophones: {internal: {left: 1, right: 2}}\nvirtual: {latency: 1000}", nil)
	result := take(t, b, protocol.Measure{Kind: protocol.KindHeadphone, LengthMS: 300})
	early := 1000 - result.LatencySamples
	if summary(result.Findings) != "no_loopback" || early < 24 || early > 40 {
		t.Fatalf("latency %d, findings %v", result.LatencySamples, result.Findings)
	}
	result.Signals["hptf"] = result.Signals["hptf"].Map(func(h []float64) []float64 { return h[early:] })
	expectPlanted(t, model, result, "hptf")
	for kind, want := range map[string]string{protocol.KindRoom: "add loudspeakers", protocol.KindElectrical: "add loopback"} {
		if _, err := b.Measure(t.Context(), protocol.Measure{Kind: kind}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", kind, err)
		}
	}
}
