package audiofile

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-audio/wav"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

// noise returns a signal whose samples are exact at the given bits.
func noise(rateHz, channels, frames, bits int) audio.Signal {
	s := audio.Signal{RateHz: rateHz}
	for c := range channels {
		x := dsp.WhiteNoise(frames, uint64(c))
		for i := range x {
			x[i] = math.Ldexp(math.Round(math.Ldexp(0.15*x[i], bits-1)), 1-bits)
		}
		s.Channels = append(s.Channels, x)
	}
	return s
}

func floatWAV(t testing.TB, s audio.Signal) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := WriteWAV(&file, s); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func pcmWAV(t testing.TB, s audio.Signal, bits int) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := WritePCMWAV(&file, s, bits); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func mustDecode(t testing.TB, file []byte) audio.Signal {
	t.Helper()
	s, err := Decode("test", file)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func decodesTo(t *testing.T, file []byte, want audio.Signal, tolerance float64) {
	t.Helper()
	got := mustDecode(t, file)
	if got.RateHz != want.RateHz || len(got.Channels) != len(want.Channels) {
		t.Fatalf("got %d channels at %d Hz, want %d at %d Hz", len(got.Channels), got.RateHz, len(want.Channels), want.RateHz)
	}
	for c := range want.Channels {
		fixture.Close(t, got.Channels[c], want.Channels[c], tolerance)
	}
}

func isRefused(t *testing.T, file []byte, cause string) {
	t.Helper()
	_, err := Decode("take.wav", file)
	if err == nil || !strings.HasPrefix(err.Error(), "take.wav: ") || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), "\n  fix: ") {
		t.Errorf("got %v, want the name, %q and a fix", err, cause)
	}
}

func ffmpeg(t *testing.T, input []byte, options string) []byte {
	t.Helper()
	return fixture.Run(t, input, "ffmpeg", strings.Fields("-v error -i - "+options+" -")...)
}

func withUint32(file []byte, offset int, value uint32) []byte {
	file = slices.Clone(file)
	binary.LittleEndian.PutUint32(file[offset:], value)
	return file
}

func TestReadsWAVFromOtherTools(t *testing.T) {
	var expected map[string]any
	fixture.JSON(t, "dsp/data/expected.json", &expected)
	read := 0
	for name, entry := range expected {
		if !strings.HasPrefix(name, "wav/") {
			continue
		}
		read++
		t.Run(name, func(t *testing.T) {
			want, s := entry.(map[string]any), mustDecode(t, fixture.Bytes(t, "dsp/data/"+name))
			fixture.Close(t, []float64{float64(s.RateHz), float64(len(s.Channels)), float64(s.Frames())},
				[]float64{want["rate"].(float64), want["channels"].(float64), want["frames"].(float64)}, 0)
			for c, x := range s.Channels {
				fixture.Close(t, []float64{dsp.RMS(x), x[2]}, []float64{want["rms"].([]any)[c].(float64), want["frame_2"].([]any)[c].(float64)}, 1e-12)
			}
		})
	}
	if read == 0 {
		t.Error("expected.json lists no WAV files")
	}
}

func TestReadsPipedFFmpegOutput(t *testing.T) {
	want := noise(44100, 3, 1001, 8)
	for _, options := range []string{
		"-f wav -c:a pcm_u8", "-f wav -c:a pcm_s24le -write_bext 1", "-f wav -c:a pcm_f64le", "-f wav -rf64 always", "-f flac",
	} {
		t.Run(options, func(t *testing.T) { decodesTo(t, ffmpeg(t, floatWAV(t, want), options), want, 0) })
	}
}

func TestReadsPipedSoxOutput(t *testing.T) {
	want := noise(48000, 1, 1001, 16)
	raw := pcmWAV(t, want, 16)[44:]
	for _, options := range []string{"-t wav", "-t wav -b 24", "-t wav -B", "-t wav -B -b 24", "-t wav -e float -b 32", "-t flac"} {
		t.Run(options, func(t *testing.T) {
			args := strings.Fields("-t raw -L -r 48000 -e signed -b 16 -c 1 - " + options + " -")
			decodesTo(t, fixture.Run(t, raw, "sox", args...), want, 0)
		})
	}
}

func TestExpandsEveryG711CodeAsFFmpegDoes(t *testing.T) {
	ramp := audio.New(8000, 1, 1<<14)
	for i := range ramp.Channels[0] {
		ramp.Channels[0][i] = float64(i)/(1<<13) - 1
	}
	for _, codec := range []string{"pcm_alaw", "pcm_mulaw"} {
		coded := ffmpeg(t, floatWAV(t, ramp), "-f wav -c:a "+codec)
		decodesTo(t, coded, mustDecode(t, ffmpeg(t, coded, "-f wav -c:a pcm_s16le")), 0)
	}
}

func TestPCMAgreesWithGoAudio(t *testing.T) {
	for _, bits := range []int{16, 24, 32} {
		t.Run(strconv.Itoa(bits), func(t *testing.T) {
			want := noise(48000, 2, 500, bits)
			file := pcmWAV(t, want, bits)
			decodesTo(t, file, want, 0)
			theirs, err := wav.NewDecoder(bytes.NewReader(file)).FullPCMBuffer()
			if err != nil || len(theirs.Data) != 1000 {
				t.Fatalf("go-audio read %v, %v", theirs, err)
			}
			for i, code := range theirs.Data {
				if math.Ldexp(float64(code), 1-bits) != want.Channels[i%2][i/2] {
					t.Fatalf("go-audio reads %d at %d", code, i)
				}
			}
		})
	}
}

func TestFloatWAVKeepsSamplesBeyondFullScale(t *testing.T) {
	want := noise(96000, 5, 99, 16).Scaled(16)
	decodesTo(t, floatWAV(t, want), want, 0)
}

func TestReadsUntidyWAV(t *testing.T) {
	want := noise(8000, 2, 300, 16)
	file := pcmWAV(t, want, 16)
	head, format, data := file[:12], file[12:36], file[36:]
	for name, variant := range map[string][]byte{
		"zero sizes":           withUint32(withUint32(file, 4, 0), 40, 0),
		"false RIFF size":      withUint32(file, 4, 7),
		"format last":          slices.Concat(head, data, format),
		"padded odd chunk":     slices.Concat(head, format, []byte("note\x01\x00\x00\x00ab"), data),
		"unpadded odd chunk":   slices.Concat(head, format, []byte("note\x01\x00\x00\x00a"), data),
		"tag at the end":       slices.Concat(file, []byte("TAG"), bytes.Repeat([]byte{' '}, 125)),
		"zeros at the end":     slices.Concat(file, make([]byte, 500)),
		"streamed, then a tag": slices.Concat(withUint32(file, 40, 0x7fff0000), []byte("LIST\x04\x00\x00\x00INFO")),
	} {
		t.Run(name, func(t *testing.T) { decodesTo(t, variant, want, 0) })
	}
}

func TestRefusesBrokenWAV(t *testing.T) {
	file, float := pcmWAV(t, noise(8000, 2, 300, 16), 16), floatWAV(t, noise(8000, 2, 300, 16))
	for cause, broken := range map[string][]byte{
		"the file is empty":               nil,
		"not a WAV":                       []byte("subject,trial\n"),
		"Ogg":                             []byte("OggS\x00\x02"),
		"no format chunk":                 file[:12],
		"no data chunk":                   file[:36],
		"no samples":                      withUint32(file, 40, 0)[:44],
		"holds 100 of the 300":            file[:444],
		"holds 300 of the 250000000":      withUint32(file, 40, 1e9),
		"announces 100 samples, but 800":  withUint32(file, 40, 400),
		"middle of a sample":              withUint32(file, 40, math.MaxUint32)[:446],
		`"fmt " chunk claims 4000000000`:  withUint32(file, 16, 4e9),
		"IMA ADPCM":                       withUint32(file, 20, 2<<16|0x11),
		"no channels":                     withUint32(file, 20, tagPCM),
		"contradicts":                     withUint32(file, 32, 16<<16|6),
		"sample rate is 0":                withUint32(file, 24, 0),
		"sample rate of 2000000000":       withUint32(file, 24, 2e9),
		"channel 2 holds NaN at sample 1": withUint32(float, 58+12, 0x7fc00000),
		"channel 1 holds -Inf":            withUint32(float, 58, 0xff800000),
	} {
		isRefused(t, broken, cause)
	}
}
