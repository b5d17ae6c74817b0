package rig

import (
	"errors"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"auricle/analysis/textfile"
)

func TestEveryProblemIsReportedAtOnce(t *testing.T) {
	_, err := Parse("lab.yaml", []byte(`device: virtual
sample_rate: 44.100
headphone: {left: 1, right: 1}
loudspekers: {}
loudspeakers:
  source: {channel: 3, azimuth: 0}
  side: {channel: 4}
tracker: {protocol: osc, listen: "9000"}
virtual:
  headphone: absent.wav
  faults: {dead: [sid]}
`))
	want := []struct {
		line int
		text string
	}{{2, "whole number"}, {3, "output 1 is used by both"}, {4, `did you mean "loudspeakers"`}, {6, "cannot be called"},
		{7, "needs azimuth"}, {8, "with a port"}, {10, "absent.wav"}, {11, `did you mean "side"`}}
	problems, _ := errors.AsType[textfile.Problems](err)
	if len(problems) != len(want) {
		t.Fatalf("got:\n%v", err)
	}
	for i, p := range problems {
		if p.File != "lab.yaml" || p.Line != want[i].line || p.Fix == "" || !strings.Contains(p.Error(), want[i].text) {
			t.Errorf("got %v, want %v", p, want[i])
		}
	}
}

func TestVirtualAloneIsAFullLab(t *testing.T) {
	r, err := Parse("lab.yaml", []byte("\ufeffDevice: Virtual\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	if d := r.Describe(); len(d.Loudspeakers) != 7 || !d.Virtual || !d.Headphone || !d.Internal || !d.External || !d.Loopback || d.Name != "lab" {
		t.Errorf("got %+v", d)
	}
}

func TestCalibrationSetsTheCeilingUntilAnOutputMoves(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rig.yaml")
	if err := WriteStarter(path, `A "card"`); err != nil {
		t.Fatal(err)
	}
	if WriteStarter(path, "other") == nil {
		t.Error("the starter replaced a file")
	}
	r, err := Read(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := r.SaveCalibration(Calibration{"headphone.left": 120, "front": 120}); err != nil {
		t.Fatal(err)
	}
	r.Loudspeakers[0].Channel = 7
	calibration, err := r.ReadCalibration()
	if err != nil {
		t.Fatal(err)
	}
	// 100 dB SPL is 20 dB under 120; the uncalibrated ceiling is −6 dB.
	if c := r.Ceilings(calibration); math.Abs(c[Headphone]-0.1) > 1e-12 || math.Abs(c[FirstLoudspeaker]-0.5012) > 1e-4 {
		t.Errorf("ceilings %v", c)
	}
}
