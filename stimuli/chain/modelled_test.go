package chain

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

func TestStandInsAreLabelledAndWorkByDefault(t *testing.T) {
	for _, kind := range Generators() {
		family, _, _ := strings.Cut(kind.Name, "_")
		if family != "modelled" && family != "synth" {
			continue
		}
		g := kind.New()
		if m, ok := g.(Modelled); !ok || !strings.Contains(m.Label(), family) {
			t.Errorf("%s is not labelled as a stand-in", kind.Name)
		}
		if s, err := g.Generate(8000); err != nil || s.Peak() == 0 {
			t.Errorf("%s: peak %g, error %v", kind.Name, s.Peak(), err)
		}
	}
}

const studiedHead = 3

// engelCondition is the path to the studied head's ears through a room measured on one head and a
// headphone equalised for another, or for none if eqHead is negative.
func engelCondition(t *testing.T, roomHead, eqHead int) audio.Signal {
	env := Env{RateHz: 48000, Note: func(string) {}, Response: func(s Source) (audio.Signal, error) {
		return s.Generator.Generate(48000)
	}}
	ok := func(s audio.Signal, err error) audio.Signal {
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	room := modelledRoom{Head: roomHead, DistanceM: 2, ReverbSeconds: 0.25, Microphone: "open"}
	s := ok(room.GenerateAt(env.RateHz, Direction{AzimuthDeg: 45}))
	if eqHead >= 0 {
		worn := Source{Generator: &modelledHeadphone{Head: eqHead, Headset: "open"}}
		stage, err := (&headphoneEQStep{Response: []Source{worn}, LowHz: 40, MaxGainDB: 30, KeepDelay: true}).Prepare(env)
		if err != nil {
			t.Fatal(err)
		}
		s = ok(stage(s, env.Note))
	}
	return ok(dsp.ConvolveSignal(s, ok((&modelledHeadphone{Head: studiedHead, Headset: "open"}).Generate(env.RateHz))))
}

// thirdOctavesDB lists the levels from 200 Hz to 16 kHz, for the left ear and then the right.
func thirdOctavesDB(s audio.Signal) (levels []float64) {
	for _, x := range s.Channels {
		spectrum := dsp.NewSpectrum(x, s.RateHz, 1<<16)
		magnitudes := spectrum.Magnitudes()
		for hz := 200.0; hz < 16500; hz *= math.Cbrt(2) {
			first, end := spectrum.Band(hz/1.122, hz*1.122)
			levels = append(levels, dsp.DB(dsp.RMS(magnitudes[first:end])))
		}
	}
	return levels
}

func TestModelledStudyIsOrderedAsInEngel(t *testing.T) {
	reference := thirdOctavesDB(engelCondition(t, studiedHead, studiedHead))
	if spread := stat.StdDev(reference[:20], nil); spread > 3 {
		t.Errorf("the reference's near ear departs from flat by %.1f dB", spread)
	}
	for _, c := range []struct {
		roomHead, eqHead int
		lowDB, highDB    float64
	}{{studiedHead, 0, 1.5, 3}, {0, studiedHead, 1.5, 3}, {0, 0, 1.5, 3}, {studiedHead, -1, 4, 8}, {0, -1, 4, 8}} {
		levels := thirdOctavesDB(engelCondition(t, c.roomHead, c.eqHead))
		floats.Sub(levels, reference)
		errorDB := stat.StdDev(levels, nil)
		t.Logf("room %d, equaliser %d: %.1f dB", c.roomHead, c.eqHead, errorDB)
		if errorDB < c.lowDB || errorDB > c.highDB {
			t.Errorf("want %g to %g dB", c.lowDB, c.highDB)
		}
	}
}
