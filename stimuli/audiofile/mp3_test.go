package audiofile

import (
	"slices"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/internal/fixture"
)

// clicksInNoise makes an encoder use both long and short blocks.
func clicksInNoise(rateHz, channels int) audio.Signal {
	s := noise(rateHz, channels, 20000, 16).Scaled(0.1)
	for i := 1000; i < s.Frames(); i += 5000 {
		copy(s.Channels[0][i:], noise(rateHz, 1, 100, 16).Channels[0])
	}
	return s
}

// 24 kHz is left out, because there ffmpeg draws one band's edge at another line.
func TestMP3MatchesFFmpeg(t *testing.T) {
	for _, c := range []struct {
		rateHz, channels int
		options          string
	}{
		{44100, 2, "-b:a 192k"}, {48000, 1, "-q:a 4"}, {32000, 2, "-b:a 64k -write_xing 0"},
		{22050, 1, "-b:a 32k"}, {22050, 2, "-b:a 64k"}, {22050, 2, "-b:a 160k"},
	} {
		t.Run(c.options, func(t *testing.T) {
			original := clicksInNoise(c.rateHz, c.channels)
			file := ffmpegFile(t, floatWAV(t, original), "-f mp3 -c:a libmp3lame "+c.options)
			want := mustDecode(t, ffmpeg(t, file, "-f wav -c:a pcm_f32le"))
			if c.rateHz != 32000 { // reading a pipe, ffmpeg trims the delay but leaves the padding
				want = want.Map(func(x []float64) []float64 { return x[:original.Frames()] })
			}
			decodesTo(t, slices.Concat(file, []byte("TAG"), make([]byte, 125)), want, 3.0/(1<<15))
		})
	}
}

func TestRefusesBrokenMP3(t *testing.T) {
	source := floatWAV(t, clicksInNoise(44100, 2))
	file := ffmpegFile(t, source, "-f mp3")
	isRefused(t, file[:len(file)/2], "cut short")
	isRefused(t, slices.Concat(file[:3000], file[3100:]), "breaks off")
	isRefused(t, ffmpeg(t, source, "-f mp3 -ar 8000"), "MPEG-2.5")
}

func TestMP3CutAtItsStartOpensWithSilence(t *testing.T) {
	file := ffmpeg(t, floatWAV(t, clicksInNoise(44100, 1)), "-f mp3 -b:a 64k")
	whole, cut := mustDecode(t, file).Channels[0], mustDecode(t, file[500:]).Channels[0]
	fixture.Close(t, cut[:1152], make([]float64, 1152), 0)
	fixture.Close(t, cut[len(cut)-10000:], whole[len(whole)-10000:], 0)
}

func TestMP3KeepsPeaksBeyondFullScale(t *testing.T) {
	file := ffmpeg(t, floatWAV(t, noise(44100, 2, 5000, 16).Scaled(2.5)), "-f mp3")
	want := mustDecode(t, ffmpeg(t, file, "-f wav -c:a pcm_f32le"))
	if want.Peak() <= 1 {
		t.Fatalf("the peak is only %g", want.Peak())
	}
	decodesTo(t, file, want, 6.0/(1<<15))
}
