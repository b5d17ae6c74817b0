package audiofile

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tphakala/go-flac/pcm"

	"auricle/stimuli/audio"
	"auricle/stimuli/internal/fixture"
)

func mustEncodeFLAC(t testing.TB, s audio.Signal) []byte {
	t.Helper()
	file, err := EncodeFLAC(s)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestFLACIsLossless(t *testing.T) {
	for _, c := range [][4]int{{48000, 2, 10000, 16}, {44100, 1, 4097, 24}, {96000, 8, 100, 24}, {12345, 2, 1, 16}, {8000, 2, 4096, 8}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			want := noise(c[0], c[1], c[2], c[3])
			want.Channels[0][0] = -1
			file := mustEncodeFLAC(t, want)
			decodesTo(t, file, want, 0)
			if smallest, largest := binary.BigEndian.Uint16(file[8:]), binary.BigEndian.Uint16(file[10:]); smallest < 16 || largest < smallest {
				t.Errorf("STREAMINFO gives block sizes of %d to %d", smallest, largest)
			}
			decodesTo(t, fixture.Run(t, file, "flac", "--decode", "--silent", "--stdout", "-"), want, 0)
		})
	}
}

// Padding costs each block and channel one byte, which says that its low bits are unused.
// In a block coded as mid and side, the format also spends one more bit on each mid sample.
func TestPaddingTo24BitsIsNearlyFree(t *testing.T) {
	for channels := 1; channels <= 2; channels++ {
		s := noise(48000, channels, 10*4096, 16)
		var plain memoryFile
		config := pcm.Config{SampleRate: s.RateHz, BitDepth: 16, Channels: channels, CompressionLevel: 8}
		if err := pcm.EncodeInterleaved(&plain, config, pcmWAV(t, s, 16)[44:]); err != nil {
			t.Fatal(err)
		}
		if extra := len(mustEncodeFLAC(t, s)) - len(plain.data); extra > len(plain.data)/200 {
			t.Errorf("%d channels: padding adds %d bytes to %d", channels, extra, len(plain.data))
		}
	}
}

func TestFLACRefusesToClip(t *testing.T) {
	s := audio.Signal{RateHz: 48000, Channels: [][]float64{{1, -1}}}
	decodesTo(t, mustEncodeFLAC(t, s), audio.Signal{RateHz: 48000, Channels: [][]float64{{1 - 0x1p-23, -1}}}, 0)
	for cause, bad := range map[string]audio.Signal{
		"would clip": s.Scaled(1.000001), "NaN": s.Scaled(math.NaN()), "9 channels": audio.New(48000, 9, 1), "no samples": audio.New(48000, 2, 0),
	} {
		if _, err := EncodeFLAC(bad); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestReadsTaggedFLAC(t *testing.T) {
	want := noise(44100, 2, 5000, 16)
	tagged := slices.Concat([]byte("ID3\x03\x00\x00\x00\x00\x01\x00"), make([]byte, 128), mustEncodeFLAC(t, want), []byte("TAG"), make([]byte, 125))
	decodesTo(t, tagged, want, 0)
}

func TestReadsFLACOfOddDepth(t *testing.T) {
	want := noise(8000, 1, 500, 12)
	file := ffmpeg(t, floatWAV(t, want), "-f wav -c:a pcm_s24le")
	file[38] = 12 // valid bits
	decodesTo(t, fixture.Run(t, file, "flac", "--silent", "--stdout", "-"), want, 0)
}

func TestRefusesBrokenFLAC(t *testing.T) {
	file := mustEncodeFLAC(t, noise(44100, 2, 10000, 16))
	isRefused(t, file[:20], "header")
	isRefused(t, file[:len(file)/2], "cut short")
	isRefused(t, withUint32(file, len(file)/2, 12345), "damaged")
}
