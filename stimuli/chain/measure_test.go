package chain

import (
	"math"
	"testing"

	"auricle/stimuli/audio"
)

func TestLevelAStepReachesItsTargetAndKeepsTheBalance(t *testing.T) {
	in := audio.New(48000, 2, 48000)
	for n := range in.Frames() {
		x := math.Sin(2 * math.Pi * 100 * float64(n) / 48000)
		in.Channels[0][n], in.Channels[1][n] = 0.7*x, 0.1*x
	}
	stage, err := (&levelAStep{LevelDB: 60, FullScaleDB: 100}).Prepare(Env{RateHz: 48000})
	if err != nil {
		t.Fatal(err)
	}
	out, err := stage(in, func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	// The mean square is (0.49 + 0.01)/4, and IEC 61672-1 weights 100 Hz by −19.14 dB.
	want := -40 - (10*math.Log10(0.125) - 19.14)
	for c := range 2 {
		if got := 20 * math.Log10(out.Channels[c][120]/in.Channels[c][120]); !(math.Abs(got-want) < 0.05) {
			t.Errorf("channel %d has a gain of %.2f dB, want %.2f", c+1, got, want)
		}
	}
	if _, err := stage(in.Scaled(0), func(string) {}); err == nil {
		t.Error("silence was given a level")
	}
	if _, err := (&levelAStep{LevelDB: 60}).Prepare(Env{}); err == nil {
		t.Error("60 dB above full scale was accepted")
	}
}

func TestSweepGeneratorDefaults(t *testing.T) {
	s, err := generators["sweep"].New().Generate(48000)
	if err != nil || s.Frames() != 96000 || math.Abs(20*math.Log10(s.Peak())+12) > 1e-3 {
		t.Errorf("got %d samples, peak %g and error %v", s.Frames(), s.Peak(), err)
	}
}
