package measure

import (
	"math"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

func TestIsolationRecoversThePlantedFilter(t *testing.T) {
	open := readShared(t, "plant/h_open_az040.wav")
	for _, name := range []string{"open", "closed"} {
		planted := readShared(t, "plant/isolation_"+name+".wav")
		got, lostDB, err := Isolation(open, must(dsp.ConvolveSignal(open, planted)), 512)
		if err != nil || lostDB > -50 {
			t.Fatalf("lost %.1f dB, error %v", lostDB, err)
		}
		for _, h := range got.Channels {
			residual := ResidualDB(planted.Channels[0], h)
			if t.Logf("%s shell: residual %.1f dB", name, residual); residual > -60 {
				t.Error("want a residual of -60 dB or less")
			}
		}
	}
}

func TestIsolationKeepsAPhaseThatIsNotMinimal(t *testing.T) {
	open, planted := dsp.WhiteNoise(256, 1), []float64{0, 0, 0, 0.1, 0.3}
	got, _, _ := Isolation(signal(open), signal(dsp.Convolve(open, planted)), 64)
	if residual := ResidualDB(planted, got.Channels[0]); residual > -55 {
		t.Errorf("residual %.1f dB", residual)
	}
}

func TestIsolationReportsAChangeOfLatency(t *testing.T) {
	_, lostDB, _ := Isolation(signal([]float64{0, 0, 1}), signal([]float64{0.5}), 64)
	near(t, "the share lost", lostDB, 0, 1e-3)
}

func TestIsolationFromIndependentNoise(t *testing.T) {
	shell := must(dsp.ButterworthLowPass(1, 800, testRateHz))
	open := signal(dsp.PinkNoise(10*testRateHz, testRateHz, 1))
	occluded := signal(shell.Filter(dsp.PinkNoise(8*testRateHz, testRateHz, 2)))
	got := must(IsolationFromNoise(open, occluded, 1024))
	// Sampling error: 8 s of a third octave at 200 Hz has a standard deviation of 0.3 dB.
	follows(t, Magnitude(got.Channels[0], testRateHz, 1.0/3), 200, 12000, 0.8, func(hz float64) float64 {
		r := math.Tan(math.Pi*hz/testRateHz) / math.Tan(math.Pi*800/testRateHz)
		return -10 * math.Log10(1+r*r)
	})
	_, err := IsolationFromNoise(open, wire, 1024)
	refused(t, err, "too little")
	_, err = IsolationFromNoise(open, occluded, 0)
	refused(t, err, "0 taps")
}

func TestAverageIsThePowerMeanWithMinimumPhase(t *testing.T) {
	// Gains of 1 and 7 have a power mean of 5, whatever their delay, sign and phase.
	seatings := []audio.Signal{signal([]float64{1, 0.5}), signal([]float64{0, 0, -3.5, -7})}
	fixture.Close(t, must(Average(seatings)).Channels[0], []float64{5, 2.5, 0, 0}, 1e-9)
	follows(t, must(Spread(seatings, 0))[0], 20, 22050, 1e-9, constant(dsp.DB(7)/math.Sqrt2))
	_, err := Average(append(seatings, signal([]float64{1}, []float64{1})))
	refused(t, err, "seating 3")
	_, err = Average(nil)
	refused(t, err, "no seatings")
}
