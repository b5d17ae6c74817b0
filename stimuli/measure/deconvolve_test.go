package measure

import (
	"encoding/binary"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

func readShared(t *testing.T, name string) audio.Signal {
	t.Helper()
	return must(audiofile.Read(fixture.Path(t, "dsp/"+name)))
}

// record plays x through a response, late and with white noise, for as long as x lasts.
func record(x, response audio.Signal, latency int, noiseRMS float64) audio.Signal {
	out := audio.New(x.RateHz, len(response.Channels), x.Frames())
	for c, h := range response.Channels {
		copy(out.Channels[c][latency:], dsp.Convolve(x.Channels[0], h))
		floats.AddScaled(out.Channels[c], noiseRMS, dsp.WhiteNoise(x.Frames(), uint64(c)))
	}
	return out
}

var wire = signal([]float64{1})

func shortSweep() audio.Signal {
	return must(Sweep{RateHz: testRateHz, LowHz: 20, Seconds: 0.5, PeakDB: -6, SilenceSeconds: 0.2}.Signal())
}

func TestSweepMatchesSciPy(t *testing.T) {
	out := fixture.SciPy(t, `
import sys, numpy as np
from scipy.signal import chirp
sys.stdout.buffer.write(chirp(np.arange(24000) / 48000, 20, 0.5, 20000, "logarithmic", phi=-90).astype("<f8").tobytes())`)
	want := make([]float64, 24000)
	must(binary.Decode(out, binary.LittleEndian, want))
	got := must(Sweep{RateHz: 48000, LowHz: 20, HighHz: 20000, Seconds: 0.5}.Signal()).Channels[0]
	fixture.Close(t, got[48:len(got)-48], want[48:len(want)-48], 1e-9) // between the fades
}

func TestPlantedResponsesAreRecovered(t *testing.T) {
	room := Sweep{RateHz: testRateHz, LowHz: 10, Seconds: 8, PeakDB: -12, SilenceSeconds: 2}
	for _, c := range []struct {
		name              string
		sweep             Sweep
		noiseDB, residual float64
	}{
		{"hpir/hd600_01.wav", DefaultSweep(testRateHz), floorDB, -90},
		{"hpir/hd600_01.wav", DefaultSweep(testRateHz), -80, -55},
		{"brir/kemar_room_az040.wav", room, floorDB, -70},
	} {
		planted, sweep := readShared(t, "data/"+c.name), must(c.sweep.Signal())
		take := must(Deconvolve(sweep, record(sweep, planted, 3000, dsp.Gain(c.noiseDB)), Window{LatencySamples: 3000, Taps: planted.Frames()}))
		for ear, h := range planted.Channels {
			residual := ResidualDB(h, take.Response.Channels[ear])
			t.Logf("%s, noise %g dB, ear %d: residual %.1f dB", c.name, c.noiseDB, ear, residual)
			if residual > c.residual || take.Channels[ear].Smeared {
				t.Errorf("want a residual of %g dB or less, and no smear", c.residual)
			}
		}
	}
}

func TestAnyFullBandSweepRecoversAWhiteResponse(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 12 {
		s := DefaultSweep([]int{16000, 44100, 48000}[random.IntN(3)])
		s.Seconds, s.SilenceSeconds, s.PeakDB = 0.3+random.Float64(), 0.2, -40*random.Float64()
		sweep, h, latency := must(s.Signal()), dsp.WhiteNoise(64, random.Uint64()), random.IntN(2000)
		take := must(Deconvolve(sweep, record(sweep, signal(h), latency, 0), Window{LatencySamples: latency}))
		if residual := ResidualDB(h, take.Response.Channels[0]); residual > -70 {
			t.Errorf("%+v: residual %.1f dB", s, residual)
		}
		if got := must(LatencySamples(sweep, record(sweep, wire, latency, 1e-4))); got != latency {
			t.Errorf("%+v: latency %d, want %d", s, got, latency)
		}
	}
}

func TestOtherSweepsGiveTrueGainInTheirBand(t *testing.T) {
	limited := must(Sweep{RateHz: testRateHz, LowHz: 100, HighHz: 10000, Seconds: 1, SilenceSeconds: 0.5}.Signal())
	linear := audio.New(testRateHz, 1, limited.Frames())
	for i := range testRateHz {
		s := float64(i) / testRateHz
		linear.Channels[0][i] = math.Sin(2 * math.Pi * (100*s + 9900*s*s/2))
	}
	for harmonics, sweep := range map[int]audio.Signal{4: limited, 0: linear} {
		take := must(Deconvolve(sweep, record(sweep, wire.Scaled(0.5), 8000, 1e-5), Window{}))
		follows(t, Magnitude(take.Response.Channels[0], testRateHz, 0), 200, 9000, 0.01, constant(dsp.DB(0.5)))
		near(t, "the top of the band", take.HighHz, 10000, 200)
		if got := len(take.Channels[0].Harmonics); got != harmonics {
			t.Errorf("%d harmonics, want %d", got, harmonics)
		}
	}
}

func TestHarmonicsAreMeasuredAndLeftOut(t *testing.T) {
	// For x = A·sin θ, x + a·x² + b·x³ has a fundamental of A + 3bA³/4 and harmonics of aA²/2
	// and bA³/4. The sweep stops at 7 kHz so that none of them aliases.
	const A, a, b = 0.5, 0.1, 0.04
	sweep := must(Sweep{RateHz: testRateHz, LowHz: 20, HighHz: 7000, Seconds: 2, PeakDB: dsp.DB(A), SilenceSeconds: 0.5}.Signal())
	driven := sweep.Scaled(1)
	for i, x := range sweep.Channels[0] {
		driven.Channels[0][i] += a*x*x + b*x*x*x
	}
	gainDB := func(hz float64) float64 { return dsp.DB(cmplx.Abs(1 + cmplx.Rect(0.9, 2*math.Pi*hz/testRateHz))) }
	take := must(Deconvolve(sweep, record(driven, signal([]float64{1, 0.9}), 5000, 0), Window{}))
	fundamental, q := A+3*b*A*A*A/4, take.Channels[0]
	follows(t, Magnitude(take.Response.Channels[0], testRateHz, 0), 200, 6000, 0.02, func(hz float64) float64 { return dsp.DB(fundamental/A) + gainDB(hz) })
	for i, amplitude := range []float64{a * A * A / 2, b * A * A * A / 4} {
		follows(t, q.Harmonics[i].Curve, 200, 2000, 0.1, func(hz float64) float64 {
			return dsp.DB(amplitude/fundamental) + gainDB(float64(i+2)*hz) - gainDB(hz)
		})
	}
	near(t, "THD", q.THDDB, dsp.DB(math.Hypot(a*A*A/2, b*A*A*A/4)/fundamental), 0.3)
	if db := q.Harmonics[2].DB; db > -80 {
		t.Errorf("a fourth harmonic of %.1f dB, where none was planted", db)
	}
}

func TestSNRMatchesItsClosedForm(t *testing.T) {
	// A sweep has |X(f)|² = A²·L·rate²/(4f), so white noise of variance σ² that fills the
	// transform comes out with variance σ²·mean(rate/|X|²)/rate = σ²/(A²·L·rate).
	s := DefaultSweep(testRateHz)
	sweep, L := must(s.Signal()), s.Seconds/math.Log(testRateHz/2/s.LowHz)
	q := must(Deconvolve(sweep, record(sweep, wire, 100, 1e-3), Window{})).Channels[0]
	near(t, "SNR", q.SNRDB, s.PeakDB+60+dsp.PowerDB(L*testRateHz), 1)
}

func TestOnsetPrecedesALouderReflection(t *testing.T) {
	h := make([]float64, 301)
	h[0], h[300] = 0.2, -1
	sweep := shortSweep()
	if q := must(Deconvolve(sweep, record(sweep, signal(h), 700, 1e-4), Window{})).Channels[0]; q.OnsetSample != 700 || q.PeakSample != 1000 {
		t.Errorf("onset %d and peak %d, want 700 and 1000", q.OnsetSample, q.PeakSample)
	}
}

func TestClippingIsCountedButRoundingIsNot(t *testing.T) {
	sweep := shortSweep()
	recording := record(sweep, signal([]float64{1}, []float64{2.2}), 10, 0)
	for _, x := range recording.Channels {
		for i := range x {
			x[i] = min(max(math.Round(x[i]*32768), -32768), 32767) / 32768
		}
	}
	if q := must(Deconvolve(sweep, recording, Window{})).Channels; q[0].ClippedSamples != 0 || q[1].ClippedSamples == 0 {
		t.Errorf("%d and %d clipped samples, want none and some", q[0].ClippedSamples, q[1].ClippedSamples)
	}
}

func TestTheRecordingOfAnotherSweepIsSmeared(t *testing.T) {
	other := must(Sweep{RateHz: testRateHz, LowHz: 20, Seconds: 0.8, SilenceSeconds: 0.5}.Signal())
	if q := must(Deconvolve(shortSweep(), other, Window{})).Channels[0]; !q.Smeared {
		t.Error("it passed for a response")
	}
}

func TestADeadChannelHasALowSNR(t *testing.T) {
	sweep := shortSweep()
	q := must(Deconvolve(sweep, record(sweep, signal([]float64{1}, []float64{0}), 10, 1e-4), Window{})).Channels
	if q[0].SNRDB < MinSNRDB || q[1].SNRDB >= MinSNRDB {
		t.Errorf("SNRs of %.1f and %.1f dB", q[0].SNRDB, q[1].SNRDB)
	}
}

func TestDeconvolveRefusesBadInput(t *testing.T) {
	sweep := shortSweep()
	good := record(sweep, wire, 1000, 1e-5)
	x, noise := good.Channels[0], signal(dsp.WhiteNoise(sweep.Frames(), 1))
	for cause, c := range map[string]struct {
		sweep, recording audio.Signal
		window           Window
	}{
		"not a sine sweep":         {noise, good, Window{}},
		"the sweep is silent":      {sweep.Scaled(0), good, Window{}},
		"channels differ":          {signal(sweep.Channels[0], x), good, Window{}},
		"no trace":                 {sweep, noise, Window{}},
		"channel 1 is silent":      {sweep, good.Scaled(0), Window{}},
		"48000 Hz":                 {sweep, audio.Signal{RateHz: 48000, Channels: good.Channels}, Window{}},
		"outlasts the sweep by 0":  {sweep, signal(x[:10000]), Window{}},
		"stops before":             {sweep, signal(x[:22500]), Window{}},
		"starts 500 samples after": {sweep, signal(slices.Clone(x[1500:])), Window{}},
		"peaks at sample 1000":     {sweep, good, Window{Taps: 512}},
		"outside the samples kept": {sweep, good, Window{LatencySamples: 1001}},
		"negative":                 {sweep, good, Window{LatencySamples: -1}},
		"longer than the response": {sweep, good, Window{Taps: 2000, FadeTaps: 2001}},
	} {
		_, err := Deconvolve(c.sweep, c.recording, c.window)
		refused(t, err, cause)
	}
	for _, spoil := range []func(*Sweep){
		func(s *Sweep) { s.RateHz = 0 }, func(s *Sweep) { s.HighHz = 30000 }, func(s *Sweep) { s.LowHz = 0 },
		func(s *Sweep) { s.Seconds = math.NaN() }, func(s *Sweep) { s.PeakDB = 1 }, func(s *Sweep) { s.SilenceSeconds = -1 },
	} {
		s := DefaultSweep(testRateHz)
		spoil(&s)
		_, err := s.Signal()
		refused(t, err, "a sweep cannot")
	}
}
