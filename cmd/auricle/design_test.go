package main

import (
	"io"
	"strings"
	"testing"

	"auricle/internal/design"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

func TestDesignAndConvertCommandLines(t *testing.T) {
	t.Chdir(t.TempDir())
	response := audio.Signal{RateHz: 44100, Channels: [][]float64{{1, 0.5}, {1, -0.5}}}
	if err := design.WriteFile("hp.wav", func(w io.Writer) error { return audiofile.WriteWAV(w, response) }); err != nil {
		t.Fatal(err)
	}
	for _, c := range [][2]string{
		{"design inverse --response hp.wav --out eq.wav", ""},
		{"convert eq.wav eq88.wav --rate 88200", ""},
		{"design inverse --out eq.wav", "--response is missing"},
		{"design inverse --response hp.wav --out ./hp.wav", "also an input"},
		{"design inverse --response hp.wav --out eq.mp3", "cannot be written as"},
		{"design inverse --response hp.wav --out eq.svg --format wav --plot ./eq.svg", "cannot hold both"},
		{"design hear-through --isolation hp.wav --headphone hp.wav --latency 4 --rate 44100", ""},
		{"design hear-through --isolation hp.wav --latency 4 --rate 48000", "not 48000 Hz"},
		{"design adaptive --target hp.wav --headphone hp.wav --variant ls", "or least_squares"},
		{"render study.yaml", "--out is missing"},
		{"convert hp.wav hp.wav", "also an input"},
		{"convert hp.wav out.wav --rate 0", "too low"},
		{"convert hp.wav out.wav --azimuth 0", "not a SOFA file"},
	} {
		root := rootCommand()
		root.SetArgs(strings.Fields(c[0]))
		root.SetOut(io.Discard)
		if err := root.Execute(); (err == nil) != (c[1] == "") || err != nil && !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %q", c[0], err, c[1])
		}
	}
	if s, err := audiofile.Read("eq88.wav"); err != nil || len(s.Channels) != 2 || s.Frames() != 8192 || s.RateHz != 88200 {
		t.Errorf("got %d × %d samples at %d Hz, %v", len(s.Channels), s.Frames(), s.RateHz, err)
	}
}
