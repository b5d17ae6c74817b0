package hearthrough

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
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

func mono(x ...float64) audio.Signal { return audio.Signal{RateHz: rateHz, Channels: [][]float64{x}} }

func shared(t *testing.T, name string) audio.Signal {
	return must(audiofile.Decode(name, fixture.Bytes(t, "dsp/"+name+".wav")))
}

func using(m Method) Settings {
	s := DefaultSettings()
	s.Method = m
	return s
}

// achieved designs a filter and judges the left ear.
func achieved(h Headset, s Settings) Flatness {
	return MeasureFlatness(must(h.Response(must(Design(h, s)).Filter)).Channels[0], rateHz)
}

func TestGoldenVectors(t *testing.T) {
	var golden struct {
		Tolerance float64 `json:"tolerance_abs"`
		Cases     []struct {
			Mu                                   float64
			Input, Eigenvector, Tail, Reflection []float64
			UnitGainTail                         []float64 `json:"unit_gain_tail"`
		}
	}
	fixture.Golden(t, "allpass", &golden)
	if len(golden.Cases) == 0 {
		t.Fatal("no cases")
	}
	for _, c := range golden.Cases {
		n := len(c.Input)
		mu, a, err := hankelEigen(c.Input)
		if err != nil {
			t.Fatal(err)
		}
		fixture.Close(t, append(a, mu), append(c.Eigenvector, c.Mu), golden.Tolerance)
		hankel := must(Design(Headset{Isolation: mono(c.Input...), LatencySamples: n}, using(Hankel)))
		fixture.Close(t, hankel.Filter.Channels[0], c.Tail, golden.Tolerance)

		reflections, _ := schurReflections(c.Input)
		fixture.Close(t, reflections, c.Reflection, golden.Tolerance)
		fixture.Close(t, latticeResponse(reflections, 1, n+480), append(c.Input, c.UnitGainTail...), golden.Tolerance)
	}
}

func TestFlatnessMeetsTheReferenceTable(t *testing.T) {
	// Oracle: a SciPy simulation, rounded to 0.01 dB. 480 taps, ideal driver.
	notch := must(ModelledIsolation("supra_aural", rateHz))
	open, closed := shared(t, "plant/isolation_open"), shared(t, "plant/isolation_closed")
	for i, row := range []struct {
		isolation            audio.Signal
		latency              int
		naive, hankel, schur float64
	}{
		{notch, 44, 1.78, 0.77, 0.94}, {notch, 100, 1.84, 1.14, 0.91},
		{open, 44, 4.65, 0.28, 0.46}, {open, 100, 4.64, 0.76, 0.72},
		{closed, 44, 0.79, 2.62, 0.00}, {closed, 100, 1.31, 0.33, 0.20},
	} {
		const rounding = 0.005
		h := Headset{Isolation: row.isolation, LatencySamples: row.latency}
		comb := MeasureFlatness(must(Comb(row.isolation, row.latency)).Channels[0], rateHz).RMSDB
		hankel, schur, refined := achieved(h, using(Hankel)).RMSDB, achieved(h, DefaultSettings()).RMSDB, achieved(h, using(Refined)).RMSDB
		t.Logf("row %d: naive %.3f, Hankel %.3f, Schur %.3f, refined %.3f", i, comb, hankel, schur, refined)
		fixture.Close(t, []float64{comb, hankel}, []float64{row.naive, row.hankel}, rounding)
		if !(schur <= row.schur+rounding && refined <= min(row.hankel, row.schur)+rounding) {
			t.Errorf("row %d: Schur is %.3f dB and refined %.3f dB, want at most %.2f", i, schur, refined, row.schur)
		}
	}
}

func TestAnyWeakLeakBecomesAnAllPass(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for seed := range uint64(25) {
		leak := dsp.WhiteNoise(1+random.IntN(30), seed)
		floats.Scale(0.8/floats.Norm(leak, 1), leak) // so |μ| ≤ 0.8
		h, s := Headset{Isolation: mono(leak...), LatencySamples: random.IntN(20)}, DefaultSettings()
		s.Taps = 4000
		if f := achieved(h, s); !(f.RMSDB < 1e-4) {
			t.Errorf("seed %d: %g dB from flat", seed, f.RMSDB)
		}
	}
}

func TestLeakTooStrongForSchurIsRefined(t *testing.T) {
	// Real shells can raise a band. This one raises 2 kHz by 4 dB, and takes 15 dB off the treble.
	shell := dsp.SOS{bell(2000, 1500, dsp.Gain(4), rateHz), bell(9000, 6000, dsp.Gain(-15), rateHz)}
	for _, leak := range [][]float64{shell.Filter(impulse(256)), {1}} {
		h := Headset{Isolation: mono(leak...), LatencySamples: 44}
		if got := must(Design(h, DefaultSettings())).Ears[0].Method; got != Refined {
			t.Errorf("the method is %s", got)
		}
		if got, naive := achieved(h, DefaultSettings()).RMSDB, achieved(h, using(Naive)).RMSDB; !(got < naive/2+0.01) {
			t.Errorf("%.2f dB from flat, want under half the naive design's %.2f", got, naive)
		}
	}
}

func TestKeepLeakAndFade(t *testing.T) {
	// The leak is one echo after the latency, so the all-pass is a bare delay.
	h, s := Headset{Isolation: mono(0, 0, 0, 0, 0.5), LatencySamples: 2}, Settings{Method: Schur, Taps: 4, NotchFloorDB: -28}
	fixture.Close(t, must(Design(h, s)).Filter.Channels[0], []float64{1, 0, -0.5, 0}, 1e-12)
	s.FadeTaps = 3
	if got := must(Design(h, s)).Filter.Channels[0]; got[0] != 1 || !(got[2] > -0.4 && got[2] < 0) {
		t.Errorf("faded: %g", got)
	}
	s.FadeTaps, s.KeepLeak = 0, true
	kept := must(Design(h, s)).Filter.Channels[0]
	fixture.Close(t, kept, []float64{math.Copysign(1, kept[0]), 0, 0, 0}, 1e-12)
}

func TestPathIsInvertedWithItsDelayAndPolarity(t *testing.T) {
	// Linear prediction is exact for an all-pole path, so the ear gets what an ideal, later driver would give it.
	isolation := must(ModelledIsolation("closed", rateHz))
	driver := dsp.SOS{{B0: -0.2, A1: -0.9, A2: 0.5}}.Filter(append(make([]float64, 7), impulse(200)...))
	microphone := dsp.SOS{{B0: 3, A1: 0.4}}.Filter(impulse(100))
	h := Headset{isolation, mono(driver...), mono(microphone...), 30}
	result := must(Design(h, DefaultSettings()))
	if got := result.Ears[0].PathDelaySamples; got != 7 {
		t.Errorf("the path's delay is %d samples, want 7", got)
	}
	ideal := Headset{Isolation: isolation, LatencySamples: 37}
	want := must(ideal.Response(must(Design(ideal, DefaultSettings())).Filter))
	fixture.Close(t, must(h.Response(result.Filter)).Channels[0][:500], want.Channels[0][:500], 1e-6)
}

func TestNotchIsNotFilled(t *testing.T) {
	const notchHz = 10000
	driver := dsp.SOS{bell(notchHz, 4000, dsp.Gain(-50), rateHz)}.Filter(impulse(512))
	h := Headset{Isolation: must(ModelledIsolation("in_ear", rateHz)), Headphone: mono(driver...), LatencySamples: 44}
	for _, method := range []Method{Schur, Refined} {
		s := using(method)
		s.NotchFloorDB = -15
		if peak := MeasureFlatness(must(Design(h, s)).Filter.Channels[0], rateHz).HighestDB; !(peak > 12 && peak < 16) {
			t.Errorf("%s: the filter peaks at %.1f dB, want about 15", method, peak)
		}
	}
}

func TestMethodsRankOnAMeasuredHeadphone(t *testing.T) {
	h := Headset{Isolation: shared(t, "plant/isolation_closed"), Headphone: shared(t, "plant/hear-through/h_hp"), LatencySamples: 44}
	worse := math.Inf(1)
	for _, method := range []Method{Unequalised, Classic, Naive, Schur, Refined} {
		db := achieved(h, using(method)).RMSDB
		t.Logf("%s: %.2f dB", method, db)
		if !(db < worse) {
			t.Errorf("%s is %.2f dB from flat, no better than the cruder method's %.2f", method, db, worse)
		}
		worse = db
	}
}

func TestCombHasItsFirstNotchAtHalfACycle(t *testing.T) {
	// Oracle: |(1 + z^−L)/2| = |cos(πfL/rate)|, first zero at rate/2L.
	for _, latency := range []int{22, 44, 88} {
		f := MeasureFlatness(must(Comb(mono(0.5), latency)).Channels[0], rateHz)
		fixture.Close(t, []float64{f.FirstNotchHz}, []float64{rateHz / 2.0 / float64(latency)}, 2)
	}
}

func TestEqualiserHasTheGainsOfItsKnobs(t *testing.T) {
	flat := Bell{1000, 0, 1}
	for _, c := range []struct {
		q          Equaliser
		hz, wantDB float64
	}{
		{Equaliser{6, 500, flat, flat}, 500, 6 - 10*math.Log10(2)},
		{Equaliser{0, 1, Bell{2500, 9, 2}, flat}, 2500, 9},
		{Equaliser{0, 1, flat, Bell{7000, -12, 3}}, 7000, -12},
	} {
		got := dsp.DB(cmplx.Abs(must(c.q.Sections(rateHz)).Response(c.hz, rateHz)))
		fixture.Close(t, []float64{got}, []float64{c.wantDB}, 1e-4)
	}
}

func TestBadInputIsExplained(t *testing.T) {
	for want, spoil := range map[string]func(*Headset, *Settings){
		"latency of -1": func(h *Headset, _ *Settings) { h.LatencySamples = -1 },
		"0 samples":     func(h *Headset, _ *Settings) { h.Isolation = audio.Signal{} },
		"silent":        func(h *Headset, _ *Settings) { h.Headphone = mono(0, 0) },
		"holds NaN":     func(h *Headset, _ *Settings) { h.Isolation = mono(math.NaN()) },
		"48000 Hz":      func(h *Headset, _ *Settings) { h.Microphone = audio.New(48000, 1, 4) },
		"2 channels": func(h *Headset, _ *Settings) {
			h.Headphone, h.Microphone = audio.New(rateHz, 2, 1), audio.New(rateHz, 3, 1)
		},
		"0 taps":           func(_ *Headset, s *Settings) { s.Taps = 0 },
		"fade of 481":      func(_ *Headset, s *Settings) { s.FadeTaps = 481 },
		"order 480":        func(_ *Headset, s *Settings) { s.LPCOrder = 480 },
		"floor of NaN":     func(_ *Headset, s *Settings) { s.NotchFloorDB = math.NaN() },
		`method "best"`:    func(_ *Headset, s *Settings) { s.Method = "best" },
		"Hankel design":    func(h *Headset, s *Settings) { s.Method, h.LatencySamples = Hankel, 0 },
		"notch at 0 Hz wi": func(_ *Headset, s *Settings) { s.Method, s.Equaliser = Classic, &Equaliser{HighPassHz: 100} },
	} {
		h, s := Headset{Isolation: mono(0.5, 0.2), LatencySamples: 4}, DefaultSettings()
		spoil(&h, &s)
		_, err := Design(h, s)
		if got := fmt.Sprint(err); !strings.Contains(got, want) || !strings.Contains(got, "\n  fix: ") {
			t.Errorf("got %q, want %q and a fix", got, want)
		}
	}
}
