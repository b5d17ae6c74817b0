package adaptive

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
	"auricle/stimuli/measure"
)

// rig is a sound card and a headset: it plays x through the equaliser in a duplex callback.
type rig struct {
	worn    audio.Signal
	latency int
	// inside and outside are the other sound at the microphones.
	inside, outside [][]float64
}

// run returns what was played, and the first error. next gives each block's length.
func (r rig) run(q *Equaliser, x []float64, next func() int) (played [][]float64, err error) {
	ears := len(r.worn.Channels)
	played = audio.New(r.worn.RateHz, ears, len(x)).Channels
	microphone := audio.New(r.worn.RateHz, ears, len(x)+r.latency).Channels
	var acoustics []*dsp.Convolver
	for _, response := range r.worn.Channels {
		acoustics = append(acoustics, dsp.NewConvolver(response))
	}
	for start, end := 0, 0; start < len(x); start = end {
		end = min(start+next(), len(x))
		block := func(channels [][]float64) (part [][]float64) {
			for _, channel := range channels {
				part = append(part, channel[start:end])
			}
			return part
		}
		for c, sound := range block(r.inside) {
			addTo(microphone[c][start:end], sound)
		}
		if failure := q.Hear(block(microphone), block(r.outside)); err == nil {
			err = failure
		}
		q.Play(block(played), [][]float64{x[start:end]})
		for c := range acoustics {
			acoustics[c].Process(microphone[c][start+r.latency:end+r.latency], played[c][start:end])
		}
	}
	return played, err
}

func blocksOf(frames int) func() int { return func() int { return frames } }

func noise(seconds float64, seed uint64) []float64 {
	return Training{Headphone: mono(), Seconds: seconds, Seed: seed}.noise(0)
}

func start(t testing.TB, training Training, s Settings, latency int) *Equaliser {
	t.Helper()
	q, err := New(training.Headphone, training.Sources, s, latency)
	if err != nil {
		t.Fatal(err)
	}
	return q
}

// liveResiduals measures the equaliser's present filter on the headphone as it is worn.
func liveResiduals(t *testing.T, q *Equaliser, worn audio.Signal) (residuals []float64) {
	t.Helper()
	w, err := q.Filter(0)
	if err != nil {
		t.Fatal(err)
	}
	for c, target := range q.sources[0].Internal.Channels {
		residuals = append(residuals, measure.ResidualDB(delayed(target, q.settings.DelaySamples), dsp.Convolve(w.Channels[c], worn.Channels[c])))
	}
	return residuals
}

func TestLatencyAndBlockSizeDoNotChangeWhatIsLearnt(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	training := onPlant(t, 80)
	training.Seconds = 0.1
	s := DefaultSettings()
	s.Taps, s.Removal = 1024, NoRemoval
	var want audio.Signal
	for c := range 2 {
		sim, err := newSimulation(c, training, s)
		if err != nil {
			t.Fatal(err)
		}
		sim.run()
		want.Channels = append(want.Channels, sim.filter())
	}
	for range 5 {
		latency := 1 + random.IntN(6000)
		q := start(t, training, DefaultSettings(), latency)
		x := training.Noise.Channels[0][:training.frames()+latency+q.realDelay]
		if _, err := (rig{worn: training.Headphone, latency: latency}).run(q, x, func() int { return 1 + random.IntN(latency) }); err != nil {
			t.Fatal(err)
		}
		got, err := q.Filter(0)
		if err != nil {
			t.Fatal(err)
		}
		for c := range want.Channels {
			fixture.Close(t, got.Channels[c], want.Channels[c], 1e-8)
		}
	}
}

func TestLiveRemovalOfRealSound(t *testing.T) {
	training, room := onPlant(t, 0), plantSource(t, 40)
	r := rig{worn: training.Headphone, latency: 3000}
	for c := range 2 {
		r.inside = append(r.inside, dsp.Convolve(noise(1.1, 9), room.Internal.Channels[c]))
		r.outside = append(r.outside, dsp.Convolve(noise(1.1, 9), room.External.Channels[c]))
	}
	q := start(t, training, DefaultSettings(), r.latency)
	if _, err := r.run(q, noise(1.1, 1), blocksOf(1024)); err != nil {
		t.Fatal(err)
	}
	got := liveResiduals(t, q, r.worn)
	fixture.Close(t, got, expected(t, "hybrid_whitened_compensated", 1)[:2], 1)
	if shown, _ := q.Status(0); math.Abs(shown-got[0]) > 3 {
		t.Errorf("Status gives %.1f dB, but the residual is %.1f dB", shown, got[0])
	}
}

func TestGuardFollowsAHeadphoneThatSitsDifferently(t *testing.T) {
	training := onPlant(t, 80)
	training.Headphone = read(t, "data/hpir/k271_01")
	// Three samples late as well, which turns the phase round at 7 kHz.
	r := rig{worn: read(t, "data/hpir/k271_05"), latency: 3000}
	for c, channel := range r.worn.Channels {
		r.worn.Channels[c] = delayed(channel, 3)
	}
	limit, err := LeastSquares(r.worn, training.Sources[0], DefaultSettings())
	if err != nil {
		t.Fatal(err)
	}
	s := DefaultSettings()
	q := start(t, training, s, r.latency)
	if _, err := r.run(q, noise(2, 1), blocksOf(1024)); err != nil {
		t.Fatal(err)
	}
	fixture.Close(t, liveResiduals(t, q, r.worn), limit.ResidualDB, 3)

	s.Unguarded = true
	if _, err := r.run(start(t, training, s, r.latency), noise(4, 1), blocksOf(1024)); !errors.Is(err, ErrDiverged) {
		t.Errorf("without the guard: got %v, want divergence", err)
	}
}

func TestSpeechWithPausesAndMicrophoneNoiseKeepsTheFilter(t *testing.T) {
	training := onPlant(t, 40)
	speech := read(t, "data/audio/speech_female").Channels[0]
	x := slices.Concat(speech, make([]float64, 22050), speech[:20000], make([]float64, 22050))
	r := rig{worn: training.Headphone, latency: 2048}
	for c := range uint64(2) {
		r.inside = append(r.inside, dsp.Convolve(dsp.WhiteNoise(len(x), c), []float64{1e-3}))
		r.outside = append(r.outside, dsp.Convolve(dsp.WhiteNoise(len(x), 2+c), []float64{1e-3}))
	}
	q := start(t, training, DefaultSettings(), r.latency)
	if err := q.StartFitted(); err != nil {
		t.Fatal(err)
	}
	before := liveResiduals(t, q, r.worn)
	fixture.Close(t, before, expected(t, "least_squares_conventional", 0)[2:4], 0.05)
	if _, err := r.run(q, x, blocksOf(512)); err != nil {
		t.Fatal(err)
	}
	fixture.Close(t, liveResiduals(t, q, r.worn), before, 2)
}

func TestGuardKeepsTheFilterOnBassHeavyMusic(t *testing.T) {
	training, jazz := onPlant(t, 40), read(t, "data/audio/jazz").Channels[0][:3*44100]
	r, s := rig{worn: training.Headphone, latency: 2048}, DefaultSettings()
	for _, s.Unguarded = range []bool{false, true} {
		q := start(t, training, s, r.latency)
		if err := q.StartFitted(); err != nil {
			t.Fatal(err)
		}
		before := liveResiduals(t, q, r.worn)
		_, err := r.run(q, jazz, blocksOf(512))
		kept := err == nil && floats.EqualFunc(liveResiduals(t, q, r.worn), before, func(now, then float64) bool { return now < then+3 })
		if kept == s.Unguarded {
			t.Errorf("unguarded: %v; within 3 dB of the fitted filter: %v (%v)", s.Unguarded, kept, err)
		}
	}
}

func TestDivergenceSilencesTheOutput(t *testing.T) {
	training := onPlant(t, 80)
	q := start(t, training, variant(Hybrid), 3000)
	played, err := rig{worn: training.Headphone, latency: 3000}.run(q, noise(4, 1), blocksOf(256))
	if !errors.Is(err, ErrDiverged) {
		t.Fatalf("got %v, want divergence", err)
	}
	for _, channel := range played {
		if level := dsp.RMS(channel[len(channel)-256:]); level != 0 {
			t.Errorf("the last block has an RMS of %g", level)
		}
	}
	if _, err := q.Filter(0); !errors.Is(err, ErrDiverged) {
		t.Errorf("Filter gave %v, want divergence", err)
	}
}

func smallEqualiser(t *testing.T, latency int) (q *Equaliser, block func() [][]float64) {
	t.Helper()
	h := mono([]float64{1, 0.5}, []float64{1, -0.5})
	q = start(t, Training{Headphone: h, Sources: []Source{{h, h}}}, DefaultSettings(), latency)
	return q, func() [][]float64 { return [][]float64{dsp.WhiteNoise(64, 1), dsp.WhiteNoise(64, 2)} }
}

func TestInputThatIsNotFiniteIsNeverPlayed(t *testing.T) {
	q, block := smallEqualiser(t, 64)
	in, out := block()[:1], block()
	in[0][5] = math.Inf(1)
	q.Play(out, in)
	if _, err := q.Status(0); err == nil || dsp.Energy(out[0]) != 0 {
		t.Errorf("got %v and %v, want an error and silence", err, out[0])
	}
}

func TestStreamsOutOfStepAreReported(t *testing.T) {
	q, block := smallEqualiser(t, 63)
	if err := q.Hear(block(), nil); !errors.Is(err, ErrOutOfStep) {
		t.Errorf("hearing what was not played: got %v", err)
	}
	q, _ = smallEqualiser(t, 64)
	for range MaxLeadFrames/64 + 1 {
		q.Play(block(), block()[:1])
	}
	if err := q.Hear(block(), nil); !errors.Is(err, ErrOutOfStep) {
		t.Errorf("hearing what was forgotten: got %v", err)
	}
}

func TestHoldFreezesTheWeights(t *testing.T) {
	q, _ := smallEqualiser(t, 64)
	q.Hold(true)
	played, err := rig{worn: q.headphone, latency: 64}.run(q, noise(0.05, 1), blocksOf(64))
	if err != nil || dsp.Energy(played[0]) != 0 {
		t.Errorf("held at zero, it played an energy of %g (%v)", dsp.Energy(played[0]), err)
	}
	q.Hold(false)
	if played, _ = (rig{worn: q.headphone, latency: 64}).run(q, noise(0.05, 1), blocksOf(64)); dsp.Energy(played[0]) == 0 {
		t.Error("it stayed silent once released")
	}
}

func TestBlocksAllocateNothing(t *testing.T) {
	q, block := smallEqualiser(t, 64)
	in, out, heard := block()[:1], block(), audio.New(44100, 2, 64).Channels
	allocations := testing.AllocsPerRun(20, func() {
		if err := q.Hear(heard, heard); err != nil {
			t.Fatal(err)
		}
		q.Play(out, in)
		for c, h := range q.headphone.Channels {
			for n := 1; n < len(out[c]); n++ {
				heard[c][n] = h[0]*out[c][n] + h[1]*out[c][n-1]
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%g allocations per block", allocations)
	}
}
