package parametric

import (
	"math"
	"slices"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
	"auricle/stimuli/sofa"
)

func shared(t *testing.T, name string) audio.Signal {
	return must(audiofile.Decode(name, fixture.Bytes(t, "dsp/"+name+".wav")))
}

// TestPlant holds the targets on the reference headset: a measured KEMAR and headphone, with modelled
// outside microphones and leak. No test signal and no other head takes part in the training.
func TestPlant(t *testing.T) {
	set := func(name string) Set {
		return must(FromBlocks(shared(t, "plant/hear-through/h_"+name+"_24az"), Directions))
	}
	h := Headset{Open: set("open"), External: set("ext"), Leak: set("leak"), Headphone: shared(t, "plant/hear-through/h_hp")}
	robust := must(Train(t.Context(), h.External, Training{Seed: 1}))
	published := must(Train(t.Context(), h.External, Training{Recipe: Published, Seed: 1}))
	white, clean := mono(dsp.WhiteNoise(rateHz, 7)), math.Inf(1)
	exact := func(t *testing.T, m *Model, head Set, signal audio.Signal, snrDB float64) []float64 {
		a := must(m.Accuracy(head, signal, snrDB))
		t.Logf("%s: %.2f", m.file.Recipe, a.Exact)
		return a.Exact[:]
	}

	t.Run("speech", func(t *testing.T) {
		for _, talker := range []string{"male", "female"} {
			if got := exact(t, robust, h.External, shared(t, "data/audio/speech_"+talker).Mono(), clean); slices.Min(got) < 0.95 {
				t.Errorf("%s speech: %.3f right, want 0.95 in each band", talker, got)
			}
		}
	})
	t.Run("published recipe on its own kind of signal", func(t *testing.T) {
		if got := exact(t, published, h.External, white, clean); slices.Min(got) < 0.99 {
			t.Errorf("%.3f right", got)
		}
	})
	t.Run("0 dB SNR", func(t *testing.T) {
		// Oracle: a NumPy simulation of the paper's training got 45, 94 and 45 % with normalised bins.
		if got := exact(t, robust, h.External, white, 0); got[0] <= 0.45 || got[1] < 0.98 || got[2] < 0.95 {
			t.Errorf("%.3f right", got)
		}
	})
	t.Run("another head", func(t *testing.T) {
		other, _, err := FromSOFA(must(sofa.Decode("fabian", fixture.Bytes(t, "dsp/data/sofa/fabian_hrir.sofa"))))
		if err != nil {
			t.Fatal(err)
		}
		// A head of another size shifts the lateral directions by a step, so neighbours count here.
		if got := must(robust.Accuracy(other, white, clean)).Within15Deg; got[0] < 0.9 || got[1] < 0.9 || got[2] < 0.6 {
			t.Errorf("%.3f within 15°", got)
		}
	})
	t.Run("spectral difference", func(t *testing.T) {
		ideal := must(h.Ideal(DefaultTaps, DefaultDelaySamples))
		separate, overlapping, err := NoiseScenes(rateHz)
		if err != nil {
			t.Fatal(err)
		}
		idealDB := differences(t, h, robust, ideal, separate)
		if worst := slices.Max(idealDB); !(worst < 3) {
			t.Errorf("separate bands: %.2f dB, want under 3", worst)
		}
		if worst := slices.Max(differences(t, h, robust, ideal, overlapping)); !(worst < 5) {
			t.Errorf("overlapping bands: %.2f dB, want under 5", worst)
		}
		if averageDB := differences(t, h, nil, must(ideal.Averaged()), separate); dsp.RMS(averageDB) <= dsp.RMS(idealDB) {
			t.Errorf("the average filter (%.2f dB) does as well as the ideal ones (%.2f dB)", averageDB, idealDB)
		}
	})
}

func differences(t *testing.T, h Headset, m *Model, filters Set, scenes [][]Source) (db []float64) {
	for _, sources := range scenes {
		scene := must(h.Capture(sources...))
		mean, _, err := scene.SpectralDifferenceDB(must(h.Hear(scene, must(NewProcessor(m, filters)))), DefaultDelaySamples)
		if err != nil {
			t.Fatal(err)
		}
		db = append(db, mean)
	}
	t.Logf("%.2f dB", db)
	return db
}
