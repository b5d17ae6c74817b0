package audiofile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"auricle/stimuli/internal/fixture"
)

// ffmpegFile is like ffmpeg, but writes to a file, so that headers get completed.
func ffmpegFile(t *testing.T, input []byte, options string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out")
	fixture.Run(t, input, "ffmpeg", append(strings.Fields("-v error -i - "+options), path)...)
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestReadsAIFF(t *testing.T) {
	want := noise(44100, 1, 1001, 8)
	source := pcmWAV(t, want, 16)
	for codec, tolerance := range map[string]float64{"u8": 0, "s16le": 0, "f32be": 0, "alaw": 0.02} {
		t.Run(codec, func(t *testing.T) {
			decodesTo(t, ffmpegFile(t, source, "-f aiff -c:a pcm_"+codec), want, tolerance)
		})
	}
	t.Run("piped from ffmpeg", func(t *testing.T) { decodesTo(t, ffmpeg(t, source, "-f aiff"), want, 0) })
	for _, options := range []string{"-t aiff -b 24", "-t aifc"} {
		t.Run("piped from sox "+options, func(t *testing.T) {
			decodesTo(t, fixture.Run(t, source, "sox", strings.Fields("--ignore-length -t wav - "+options+" -")...), want, 0)
		})
	}
}

func TestRefusesBrokenAIFF(t *testing.T) {
	source := floatWAV(t, noise(44100, 2, 1000, 16))
	file := ffmpegFile(t, source, "-f aiff")
	isRefused(t, file[:len(file)-400], "holds 900 of the 1000")
	isRefused(t, file[:12], "COMM")
	isRefused(t, ffmpegFile(t, source, "-f aiff -c:a adpcm_ima_qt"), "ima4")
}
