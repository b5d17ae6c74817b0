package adaptive

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
	"auricle/stimuli/measure"
)

var azimuths = []int{0, 40, 80, 120, 160}

func read(t testing.TB, name string) audio.Signal {
	t.Helper()
	s, err := audiofile.Read(fixture.Path(t, "dsp/"+name+".wav"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func plantSource(t testing.TB, azimuth int) Source {
	t.Helper()
	return Source{read(t, fmt.Sprintf("plant/h_int_az%03d", azimuth)), read(t, fmt.Sprintf("plant/h_ext_az%03d", azimuth))}
}

// onPlant is one second of the plant's noise from one azimuth.
func onPlant(t testing.TB, azimuth int) Training {
	t.Helper()
	return Training{Headphone: read(t, "plant/h_hp"), Sources: []Source{plantSource(t, azimuth)}, Seconds: 1, Noise: read(t, "plant/noise")}
}

func variant(v Variant) Settings {
	s := DefaultSettings()
	s.Variant = v
	return s
}

func train(t testing.TB, training Training, s Settings) Result {
	t.Helper()
	result, err := Train(training, s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// expected returns the residuals that NumPy reached on the ten plants, at one snapshot.
func expected(t *testing.T, algorithm string, snapshot int) []float64 {
	t.Helper()
	var results map[string]any
	fixture.JSON(t, "dsp/plant/results.json", &results)
	var residuals []float64
	for _, plant := range results[algorithm].([]any) {
		residuals = append(residuals, plant.([]any)[snapshot].([]any)[0].(float64))
	}
	return residuals
}

// residuals trains on the ten plants, and returns the residuals at 0.2 s and 1 s and what diverged.
func residuals(t *testing.T, s Settings) (early, late []float64, diverged []string) {
	t.Helper()
	for _, azimuth := range azimuths {
		result, err := Train(onPlant(t, azimuth), s)
		if errors.Is(err, ErrDiverged) && result.Filter.Channels == nil {
			diverged = append(diverged, fmt.Sprintf("%d: %v", azimuth, err))
		} else if err != nil {
			t.Fatal(err)
		}
		for _, curve := range result.ConvergenceDB {
			early, late = append(early, curve[slices.Index(result.ConvergenceSeconds, 0.2)]), append(late, curve[len(curve)-1])
		}
	}
	return early, late, diverged
}

func TestVariantsMatchTheReferenceResults(t *testing.T) {
	for algorithm, v := range map[string]Variant{
		"conventional": Conventional, "modified": Modified, "hybrid": Hybrid,
		"hybrid_compensated": Compensated, "hybrid_whitened_compensated": Whitened,
	} {
		t.Run(algorithm, func(t *testing.T) {
			early, late, diverged := residuals(t, variant(v))
			t.Logf("mean residual %.2f dB at 0.2 s, %.2f dB at 1 s", stat.Mean(early, nil), stat.Mean(late, nil))
			fixture.Close(t, early, expected(t, algorithm, 0), 0.5)
			fixture.Close(t, late, expected(t, algorithm, 1), 0.5)
			if v == Hybrid && (len(diverged) != 1 || !strings.HasPrefix(diverged[0], "80: hybrid variant, left ear")) || v != Hybrid && diverged != nil {
				t.Errorf("diverged: %q; only the hybrid should, at 80° in the left ear", diverged)
			}
		})
	}
}

func TestDefaultConvergesToTheLeastSquaresLimit(t *testing.T) {
	early, late, _ := residuals(t, DefaultSettings())
	if mean := stat.Mean(early, nil); !(mean <= -21) {
		t.Errorf("mean residual at 0.2 s is %.2f dB, want -21 or lower", mean)
	}
	for i, limit := range expected(t, "least_squares_hybrid", 0) {
		if !(late[i] <= limit+0.5) {
			t.Errorf("plant %d: %.2f dB at 1 s, but the limit is %.2f dB", i, late[i], limit)
		}
	}
}

func TestLeastSquaresMatchesTheReferenceResults(t *testing.T) {
	for algorithm, v := range map[string]Variant{"conventional": Conventional, "modified": Modified, "hybrid": Whitened} {
		var got []float64
		for _, azimuth := range azimuths {
			result, err := LeastSquares(read(t, "plant/h_hp"), plantSource(t, azimuth), variant(v))
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, result.ResidualDB...)
		}
		t.Logf("%s: mean residual %.2f dB", algorithm, stat.Mean(got, nil))
		fixture.Close(t, got, expected(t, "least_squares_"+algorithm, 0), 0.05)
	}
}

func TestRealSoundIsRemoved(t *testing.T) {
	training, room := onPlant(t, 0), plantSource(t, 40)
	quiet := train(t, training, DefaultSettings()).ResidualDB
	training.Real = &room
	s := DefaultSettings()
	var directions []Source
	for _, azimuth := range azimuths {
		directions = append(directions, plantSource(t, azimuth))
	}
	var err error
	if s.Passage, err = AveragePassage(directions, s); err != nil {
		t.Fatal(err)
	}
	got := map[Removal][]float64{}
	for _, s.Removal = range []Removal{Online, Offline, NoRemoval} {
		got[s.Removal] = train(t, training, s).ResidualDB
	}
	t.Logf("without real sound %.1f dB; with it: online %.1f, offline %.1f, none %.1f", quiet, got[Online], got[Offline], got[NoRemoval])
	fixture.Close(t, got[Online], quiet, 1)
	// The paper's order, in the ear that faces the real source.
	if !(got[Online][0] < got[Offline][0] && got[Offline][0] < got[NoRemoval][0]) {
		t.Errorf("want online < offline < none, got %v", got)
	}
}

func TestPublishedHybridRecoversFromTheOnsetOfRealSound(t *testing.T) {
	training, room, s := onPlant(t, 0), plantSource(t, 40), variant(Hybrid)
	training.Real, s.RealStepSize, s.RealDelaySamples = &room, 0.02, 0
	// NumPy's figures for this case.
	fixture.Close(t, train(t, training, s).ResidualDB, []float64{-15.6, -18.6}, 0.5)
}

func TestLongDelayStaysWithinReachOfW2(t *testing.T) {
	training, s := onPlant(t, 0), variant(Modified)
	s.DelaySamples = 600
	if got := train(t, training, s).ResidualDB; !(slices.Max(got) < -15) {
		t.Errorf("the residual is %.1f dB", got)
	}
}

func TestRealSoundThatReachesTheInsideFirstIsRemoved(t *testing.T) {
	training, room := onPlant(t, 0), plantSource(t, 40)
	quiet := train(t, training, DefaultSettings()).ResidualDB
	for c, channel := range room.External.Channels {
		room.External.Channels[c] = delayed(channel, 16)
	}
	training.Real = &room
	fixture.Close(t, train(t, training, DefaultSettings()).ResidualDB, quiet, 1)

	undelayed := DefaultSettings()
	undelayed.RealDelaySamples = 0
	if got := train(t, training, undelayed).ResidualDB[0]; got < quiet[0]+6 {
		t.Errorf("%.1f dB without the delay: this plant does not need it", got)
	}
}

func TestDefaultRecoversAfterReseating(t *testing.T) {
	var got, limits, fixed []float64
	for _, azimuth := range azimuths {
		training := onPlant(t, azimuth)
		training.Reseated, training.Seconds, training.Noise = read(t, "plant/h_hp_reseated"), 2, audio.Signal{}
		limit, err := LeastSquares(training.Reseated, training.Sources[0], DefaultSettings())
		if err != nil {
			t.Fatal(err)
		}
		before, err := LeastSquares(training.Headphone, training.Sources[0], DefaultSettings())
		if err != nil {
			t.Fatal(err)
		}
		result := train(t, training, DefaultSettings())
		for c, filter := range before.Filter.Channels {
			fixed = append(fixed, measure.ResidualDB(limit.Target.Channels[c], dsp.Convolve(filter, training.Reseated.Channels[c])))
		}
		got, limits = append(got, result.ResidualDB...), append(limits, limit.ResidualDB...)
	}
	adapted, limit, unadapted := stat.Mean(got, nil), stat.Mean(limits, nil), stat.Mean(fixed, nil)
	t.Logf("mean residual %.2f dB; limit %.2f dB; fixed filter %.2f dB", adapted, limit, unadapted)
	if !(adapted < limit+0.5 && adapted < unadapted-5) {
		t.Error("want it within 0.5 dB of the limit, and 5 dB below the fixed filter")
	}
}

func TestDefaultIsStableOnEveryMeasuredHeadphone(t *testing.T) {
	// The published hybrid diverges from this direction.
	training := onPlant(t, 80)
	training.Seconds = 0.3
	for _, model := range []string{"hd600", "k601", "k271", "hed415n"} {
		for seating := 1; seating <= 10; seating++ {
			training.Headphone = read(t, fmt.Sprintf("data/hpir/%s_%02d", model, seating))
			for c, curve := range train(t, training, DefaultSettings()).ConvergenceDB {
				if early, last := curve[checkpoints/4], curve[checkpoints]; !(last < -10 && last < early) {
					t.Errorf("%s, seating %d, channel %d: ended at %.1f dB after %.1f dB", model, seating, c+1, last, early)
				}
			}
		}
	}
}

func TestLevelOfTheResponsesDoesNotMatter(t *testing.T) {
	training := onPlant(t, 40)
	training.Seconds = 0.2
	want := train(t, training, DefaultSettings()).ResidualDB
	training.Headphone = training.Headphone.Scaled(1e-4)
	training.Sources[0] = Source{training.Sources[0].Internal.Scaled(30), training.Sources[0].External.Scaled(1e-3)}
	fixture.Close(t, train(t, training, DefaultSettings()).ResidualDB, want, 0.2)
}

func TestBadTrainingIsRefused(t *testing.T) {
	impulse := func(rateHz, channels int, x float64) audio.Signal {
		s := audio.New(rateHz, channels, 8)
		for _, channel := range s.Channels {
			channel[0] = x
		}
		return s
	}
	good := impulse(8000, 2, 1)
	for want, spoil := range map[string]func(*Training, *Settings){
		"16000 Hz":     func(t *Training, _ *Settings) { t.Sources[0].Internal = impulse(16000, 2, 1) },
		"1 channel":    func(t *Training, _ *Settings) { t.Sources[0].External = impulse(8000, 1, 1) },
		"silent":       func(t *Training, _ *Settings) { t.Headphone = impulse(8000, 2, 0) },
		"NaN":          func(t *Training, _ *Settings) { t.Reseated = impulse(8000, 2, math.NaN()) },
		"seconds":      func(t *Training, _ *Settings) { t.Seconds = math.NaN() },
		"noise lasts":  func(t *Training, _ *Settings) { t.Noise = good },
		"feeds":        func(t *Training, _ *Settings) { t.Sources = append(t.Sources, t.Sources[0]) },
		"real source":  func(t *Training, _ *Settings) { t.Real = &Source{Internal: good} },
		"variant":      func(_ *Training, s *Settings) { s.Variant = "rls" },
		"step size":    func(_ *Training, s *Settings) { s.StepSize = 2 },
		"delay":        func(_ *Training, s *Settings) { s.DelaySamples = -1 },
		"does not fit": func(_ *Training, s *Settings) { s.Taps = 32 },
		"averaged":     func(_ *Training, s *Settings) { s.Removal = Offline },
	} {
		training, s := Training{Headphone: good, Sources: []Source{{good, good}}, Seconds: 0.1}, DefaultSettings()
		spoil(&training, &s)
		if _, err := Train(training, s); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "\n  fix: ") {
			t.Errorf("got %v, want an error about %q with a fix", err, want)
		}
	}
}
