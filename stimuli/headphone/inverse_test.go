package headphone

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

func mustInvert(t *testing.T, settings Settings, seatings ...audio.Signal) Result {
	t.Helper()
	eq, err := Invert(seatings, settings)
	if err != nil {
		t.Fatal(err)
	}
	return eq
}

// resonant is a made-up headphone with a peak near 3 kHz, at one gain per channel.
func resonant(rateHz, delay int, gains ...float64) audio.Signal {
	s := audio.New(rateHz, len(gains), delay+512)
	for c, h := range s.Channels {
		h[delay] = gains[c]
		s.Channels[c] = dsp.SOS{{B0: 1, B1: -1.4, B2: 0.6, A1: -1.6, A2: 0.8}}.Filter(h)
	}
	return s
}

// bandDB returns the level of h at each bin from 400 Hz to 16 kHz, or to 36 % of a lower rate.
func bandDB(h []float64, rateHz int) []float64 {
	s := dsp.NewSpectrum(h, rateHz, 8192)
	first, end := s.Band(400, min(16000, 0.363*float64(rateHz)))
	levels := s.Magnitudes()[first:end]
	for k, m := range levels {
		levels[k] = dsp.DB(m)
	}
	return levels
}

func TestMatchesGoldenVector(t *testing.T) {
	var golden struct {
		Fs              int
		Size            int     `json:"fft_size"`
		Tolerance       float64 `json:"tolerance_abs"`
		Level           float64
		Input, Expected []float64
	}
	fixture.Golden(t, "regularised_inverse", &golden)
	settings := DefaultSettings()
	settings.Taps = golden.Size
	eq := mustInvert(t, settings, audio.Signal{RateHz: golden.Fs, Channels: [][]float64{golden.Input}})
	fixture.Close(t, append(eq.Filter.Channels[0], eq.Level), append(golden.Expected, golden.Level), golden.Tolerance)
}

// The expected medians come from an independent NumPy implementation.
func TestErrorsOnMeasuredHeadphones(t *testing.T) {
	for name, want := range map[string][]float64{ // same seating, reseated, mean of the others
		"hd600": {0.14, 1.6, 1.1}, "k601": {0.07, 1.2, 0.7}, "k271": {0.48, 3.7, 2.8}, "hed415n": {1.8, 2.5, 2.1},
	} {
		var seatings []audio.Signal
		for i := range 10 {
			s, err := audiofile.Read(fixture.Path(t, fmt.Sprintf("dsp/data/hpir/%s_%02d.wav", name, i+1)))
			if err != nil {
				t.Fatal(err)
			}
			seatings = append(seatings, s)
		}
		var errorsDB [3][]float64
		score := func(kind int, eq Result, s audio.Signal) {
			for c, h := range s.Channels {
				levels := bandDB(dsp.Convolve(h, eq.Filter.Channels[c]), s.RateHz)
				floats.AddConst(-dsp.DB(eq.Level), levels)
				errorsDB[kind] = append(errorsDB[kind], dsp.RMS(levels))
			}
		}
		for i, s := range seatings {
			own, others := mustInvert(t, DefaultSettings(), s), slices.Concat(seatings[:i], seatings[i+1:])
			score(0, own, s)
			for _, other := range others {
				score(1, own, other)
			}
			score(2, mustInvert(t, DefaultSettings(), others...), s)
		}
		for kind, label := range []string{"same seating", "reseated", "mean of nine others"} {
			slices.Sort(errorsDB[kind])
			got := stat.Quantile(0.5, stat.LinInterp, errorsDB[kind], nil)
			t.Logf("%s, %s: %.2f dB", name, label, got)
			if math.Abs(got-want[kind]) > 0.02+0.05*want[kind] {
				t.Errorf("%s, %s: the median error is %.2f dB, want %.2f", name, label, got, want[kind])
			}
		}
	}
}

func TestEqualisesWhateverTheLevelRateOrLatency(t *testing.T) {
	for _, seatings := range [][]audio.Signal{
		{resonant(44100, 0, 1e-4)}, {resonant(48000, 9000, 100, 50)}, {resonant(16000, 30, 1)}, {resonant(96000, 0, 1)},
		{resonant(48000, 0, 1, 2), resonant(48000, 7000, -1, 2)},
	} {
		eq, s := mustInvert(t, DefaultSettings(), seatings...), seatings[0]
		for c, h := range s.Channels {
			equalised := dsp.Convolve(h, eq.Filter.Channels[c])
			levels := bandDB(equalised, s.RateHz)
			levels = levels[:len(levels)*3/4] // at high rates the band-pass starts to droop below 16 kHz
			fixture.Close(t, levels, slices.Repeat([]float64{dsp.DB(eq.Level)}, len(levels)), 0.15)
			if delay := floats.MaxIdx(equalised) - floats.MaxIdx(h); delay != eq.DelaySamples {
				t.Errorf("sound is delayed by %d samples, but DelaySamples is %d", delay, eq.DelaySamples)
			}
		}
	}
}

func TestGainStaysUnderItsCap(t *testing.T) {
	dull := audio.Signal{RateHz: 48000, Channels: [][]float64{{1, 4, 6, 4, 1}, {0.5, 2, 3, 2, 0.5}}}
	for _, h := range mustInvert(t, Settings{LowHz: 200, MaxGainDB: 12}, dull).Filter.Channels {
		if largest := slices.Max(bandDB(h, 48000)); largest > 12.01 || largest < 8 {
			t.Errorf("the largest gain is %.2f dB", largest)
		}
	}
}

func TestRefusesBadInput(t *testing.T) {
	good, usual := resonant(44100, 0, 1, 1), DefaultSettings()
	for cause, c := range map[string]struct {
		settings Settings
		seatings []audio.Signal
	}{
		"no seatings":         {usual, nil},
		"channel 2 is silent": {usual, []audio.Signal{resonant(44100, 0, 1, 0)}},
		"NaN":                 {usual, []audio.Signal{good.Scaled(math.NaN())}},
		"48000 Hz":            {usual, []audio.Signal{good, resonant(48000, 0, 1, 1)}},
		"start at 0 Hz":       {Settings{}, []audio.Signal{good}},
		"30000 Hz":            {Settings{LowHz: 200, HighHz: 30000}, []audio.Signal{good}},
		"-3 dB":               {Settings{LowHz: 200, MaxGainDB: -3}, []audio.Signal{good}},
		"1001 taps":           {Settings{LowHz: 200, Taps: 1001}, []audio.Signal{good}},
	} {
		if _, err := Invert(c.seatings, c.settings); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
