package dsp

import (
	"math"
	"regexp"
	"strconv"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/internal/fixture"
)

func mustLoudness(t *testing.T, s audio.Signal) float64 {
	t.Helper()
	lufs, err := LoudnessLUFS(s)
	if err != nil {
		t.Fatal(err)
	}
	return lufs
}

// EBU Tech 3341, cases 1 and 3 to 5: stereo tones of 1 kHz that read −23.0 ± 0.1 LUFS.
func TestLoudnessOfEBUTones(t *testing.T) {
	for rate, parts := range map[int][][2]float64{ // seconds, dBFS
		96000: {{20, -23}},
		22050: {{10, -36}, {60, -23}, {10, -36}},
		11025: {{10, -72}, {10, -36}, {60, -23}, {10, -36}, {10, -72}},
		44100: {{20, -26}, {20.1, -20}, {20, -26}},
		48000: {{0.1, -23}}, // shorter than a block
	} {
		var x []float64
		for _, part := range parts {
			x = append(x, cosine(1000, Gain(part[1]), rate, int(part[0]*float64(rate)))...)
		}
		if got := mustLoudness(t, audio.Signal{RateHz: rate, Channels: [][]float64{x, x}}); math.Abs(got+23) > 0.1 {
			t.Errorf("%v at %d Hz reads %.2f LUFS", parts, rate, got)
		}
	}
}

func TestLoudnessMatchesFFmpeg(t *testing.T) {
	for _, name := range []string{"castanets", "jazz", "speech_male_48k"} {
		path := fixture.Path(t, "dsp/data/audio/"+name+".wav")
		s, err := audiofile.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		log := fixture.Run(t, nil, "ffmpeg", "-v", "error", "-i", path, "-af", "ebur128=metadata=1,ametadata=print:key=lavfi.r128.I:file=-", "-f", "null", "-")
		readings := regexp.MustCompile(`r128\.I=(\S+)`).FindAllSubmatch(log, -1)
		want, _ := strconv.ParseFloat(string(readings[len(readings)-1][1]), 64)
		if got := mustLoudness(t, s); math.Abs(got-want) > 0.03 {
			t.Errorf("%s reads %.3f LUFS, but %.3f in ffmpeg", name, got, want)
		}
	}
}

func TestSilenceHasNoLoudness(t *testing.T) {
	if got := mustLoudness(t, audio.New(48000, 2, 48000)); !math.IsInf(got, -1) {
		t.Errorf("got %g LUFS", got)
	}
}
