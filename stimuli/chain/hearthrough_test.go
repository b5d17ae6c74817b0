package chain

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
	"auricle/stimuli/measure"
	"auricle/stimuli/parametric"
)

// hearThrough runs the step with generators, and with files from the reference headset.
func hearThrough(t *testing.T, in audio.Signal, method string, change func(*hearThroughStep)) (audio.Signal, error) {
	step := steps["hear_through"].New().(*hearThroughStep)
	step.Method = method
	change(step)
	stage, err := step.Prepare(Env{RateHz: in.RateHz, Note: func(string) {},
		Bytes: func(Source) ([]byte, error) { return []byte("{}"), nil },
		Response: func(s Source) (audio.Signal, error) {
			switch {
			case s.File != "":
				return audiofile.Read(fixture.Path(t, "dsp/plant/"+s.File))
			case s.Direction != nil:
				return s.Generator.(DirectionalGenerator).GenerateAt(in.RateHz, *s.Direction)
			}
			return s.Generator.Generate(in.RateHz)
		}})
	if err != nil {
		return audio.Signal{}, err
	}
	return stage(in, func(string) {})
}

// hearThroughErrors is the left ear's spectral distortion in decibels for each method, against the open ear.
func hearThroughErrors(t *testing.T, in audio.Signal, change func(*hearThroughStep), methods ...string) []float64 {
	var spectra []dsp.Spectrum
	for _, method := range append(methods, "open_ear") {
		out, err := hearThrough(t, in, method, change)
		if err != nil {
			t.Fatal(err)
		}
		spectra = append(spectra, dsp.NewSpectrum(out.Channels[0], in.RateHz, 1<<16))
	}
	errorsDB := make([]float64, len(methods))
	for i := range methods {
		var err error
		if errorsDB[i], err = measure.SpectralDistortionDB(spectra[i], spectra[len(methods)], 100, 16000); err != nil {
			t.Fatal(err)
		}
	}
	t.Logf("%s: %.2f", methods, errorsDB)
	return errorsDB
}

func TestHearThroughGivesTheReferenceFlatness(t *testing.T) {
	// Oracle: a SciPy simulation of the closed shell at 44 samples.
	got := hearThroughErrors(t, unitResponse(44100), func(s *hearThroughStep) { s.Isolation = &Source{File: "isolation_closed.wav"} },
		"naive", "hankel", "schur")
	fixture.Close(t, got, []float64{0.79, 2.62, 0}, 0.01)
}

func TestHearThroughMethodsRankAsTheyShould(t *testing.T) {
	noise := audio.Signal{RateHz: 44100, Channels: [][]float64{dsp.WhiteNoise(30000, 1)}}
	for name, c := range map[string]struct {
		change func(*hearThroughStep)
		best   []string
	}{
		"modelled, at the side": {func(s *hearThroughStep) { s.Azimuth = []float64{60} },
			[]string{"ideal", "grouped", "unequalised", "passive"}},
		"reference headset, in front": {func(s *hearThroughStep) {
			file := func(name string) *Source { return &Source{File: "hear-through/h_" + name + ".wav"} }
			s.Azimuth, s.Live = []float64{0}, true
			s.OpenEar, s.External, s.Leak, s.Headphone = file("open_24az"), file("ext_24az"), file("leak_24az"), file("hp")
		}, []string{"schur", "average", "classic", "unequalised", "passive"}},
	} {
		if got := hearThroughErrors(t, noise, c.change, c.best...); !slices.IsSorted(got) || !(got[0] < 1.5) {
			t.Errorf("%s: %s are %.2f dB from the open ear, want rising from under 1.5", name, c.best, got)
		}
	}
}

func TestHearThroughPlacesEachChannel(t *testing.T) {
	in := audio.Signal{RateHz: 44100, Channels: [][]float64{{1}, {0.5}}}
	out, err := hearThrough(t, in, "open_ear", func(s *hearThroughStep) {
		s.Azimuth, s.OpenEar = []float64{30, -90}, &Source{File: "hear-through/h_open_24az.wav"}
	})
	blocks, readErr := audiofile.Read(fixture.Path(t, "dsp/plant/hear-through/h_open_24az.wav"))
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	want := make([]float64, blocks.Frames()/parametric.Directions)
	for i := range want {
		want[i] = blocks.Channels[1][2*len(want)+i] + 0.5*blocks.Channels[1][18*len(want)+i]
	}
	fixture.Close(t, out.Channels[1], want, 1e-12)
}

func TestHearThroughExplainsMistakes(t *testing.T) {
	modelled := &Source{Generator: &modelledIsolation{Headset: "open"}}
	for want, change := range map[string]func(*hearThroughStep){
		"add azimuth":           func(s *hearThroughStep) { s.Azimuth = nil },
		"2 azimuths":            func(s *hearThroughStep) { s.Method, s.Azimuth = "passive", []float64{0, 30} },
		"is not a direction":    func(s *hearThroughStep) { s.Azimuth = []float64{math.NaN()} },
		"external: it has one":  func(s *hearThroughStep) { s.External = modelled },
		"cannot be combined":    func(s *hearThroughStep) { s.Microphone = modelled },
		"both describe":         func(s *hearThroughStep) { s.Leak, s.Isolation = modelled, modelled },
		"not a direction model": func(s *hearThroughStep) { s.Model = &Source{File: "m.json"} },
	} {
		_, err := hearThrough(t, unitResponse(16000), "ideal", func(s *hearThroughStep) {
			s.Azimuth = []float64{0}
			change(s)
		})
		if got := fmt.Sprint(err); !strings.Contains(got, want) || !strings.Contains(got, "\n  fix: ") {
			t.Errorf("got %q, want %q and a fix", got, want)
		}
	}
}
