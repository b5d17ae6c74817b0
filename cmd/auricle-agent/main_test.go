package main

import (
	"bytes"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"auricle/internal/agent/terminal"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/measure"
)

func run(t *testing.T, keyboard io.Reader, line string) (string, error) {
	var out bytes.Buffer
	term := &terminal.Terminal{In: strings.NewReader(""), Out: &out, Err: io.Discard}
	if keyboard != nil {
		term.In, term.Keyboard = keyboard, true
	}
	root := rootCommand(term)
	root.SetArgs(strings.Fields(line))
	err := root.ExecuteContext(t.Context())
	return out.String(), err
}

func write(t *testing.T, path string, data []byte) {
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestMeasureHeadphoneGivesThePlantedFile(t *testing.T) {
	t.Chdir(t.TempDir())
	planted := audio.New(44100, 2, 600)
	for n := range 590 { // a low-pass that reaches down to 0 Hz, and a loud resonance
		planted.Channels[0][n], planted.Channels[1][n+10] = 0.1*math.Pow(0.9, float64(n)), math.Pow(0.98, float64(n))*math.Sin(float64(n))
	}
	var wav bytes.Buffer
	if err := audiofile.WriteWAV(&wav, planted); err != nil {
		t.Fatal(err)
	}
	write(t, "hp.wav", wav.Bytes())
	write(t, "lab.yaml", []byte("device: virtual\nsample_rate: 44100\nvirtual: {headphone: hp.wav, latency: 3000, noise_db: -80}\n"))
	if out, err := run(t, nil, "measure headphone --rig lab.yaml --out got.wav"); err != nil || !strings.Contains(out, "Latency: 3000 samples") {
		t.Fatal(out, err)
	}
	got, err := audiofile.Read("got.wav")
	if err != nil {
		t.Fatal(err)
	}
	for ear, h := range planted.Channels {
		if db := measure.ResidualDB(h, got.Channels[ear]); db > -40 {
			t.Errorf("ear %d is recovered only to %.1f dB", ear, db)
		}
	}
}

func TestFromStarterFileToLiveMode(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, step := range [][2]string{
		{"init --device virtual", "Wrote rig.yaml"},
		{"check", "No fault found"},
		{"calibrate front --seconds 1", "front: the noise read"},
		{"measure headphone --seatings 2 --seconds 0.5 --length-ms 50 --out s1/hptf.wav", "hptf.wav"},
		{"measure room --seconds 0.5 --length-ms 50 --out s1", "external.front.wav"},
		{"measure isolation --seconds 0.5 --length-ms 50 --out s1/isolation.wav", "isolation.wav"},
		{"measure electrical --out s1/electrical.wav", "Latency: 64 samples"},
		{"live adaptive --measurements s1 --level-dba 60 --seconds 0.1", "Latency: 64 samples"},
	} {
		if out, err := run(t, nil, step[0]); err != nil || !strings.Contains(out, step[1]) || strings.Contains(out, "not measured") {
			t.Fatalf("%s: %v\n%s", step[0], err, out)
		}
	}
}

func TestMistakesAreNamedBeforeAnythingIsAsked(t *testing.T) {
	for line, want := range map[string]string{"calibrate front nose": `no output called "nose"`, "measure room": "fix: add --out, with the folder"} {
		if out, err := run(t, nil, line+" --rig virtual"); err == nil || !strings.Contains(err.Error(), want) || out != "" {
			t.Errorf("%s: %v\n%s", line, err, out)
		}
	}
}

func TestTheStopKeyEndsAMeasurement(t *testing.T) {
	t.Chdir(t.TempDir())
	_, err := run(t, strings.NewReader("\n"), "measure room --rig virtual --out s1")
	if files, _ := os.ReadDir("s1"); err == nil || !strings.Contains(err.Error(), "stopped") || len(files) > 0 {
		t.Errorf("got %v, and %d files", err, len(files))
	}
}
