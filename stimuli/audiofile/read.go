// Package audiofile reads WAV, FLAC, AIFF and MP3 files, and writes WAV and FLAC.
//
// An integer sample of b bits stands for its value divided by 2^(b−1), so lossless formats
// are read exactly. Nothing is scaled, clipped, mixed or resampled.
package audiofile

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"auricle/stimuli/audio"
)

const minRateHz, maxRateHz = 1000, 1536000

// Read decodes the audio file at path.
func Read(path string) (audio.Signal, error) {
	data, err := os.ReadFile(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return audio.Signal{}, fmt.Errorf("%s: %w\n  fix: give the path of an audio file that you can read", path, pathErr.Err)
	} else if err != nil {
		return audio.Signal{}, err
	}
	return Decode(path, data)
}

// Decode recognises the format from the content; the name only appears in errors.
// The result has at least one sample, and all its samples are finite.
func Decode(name string, data []byte) (audio.Signal, error) {
	s, err := decode(data)
	if err == nil {
		err = s.Check()
	}
	if err == nil && (s.RateHz < minRateHz || s.RateHz > maxRateHz) {
		err = damaged("the header gives a sample rate of %d Hz, outside %d to %d Hz", s.RateHz, minRateHz, maxRateHz)
	}
	if err != nil {
		return audio.Signal{}, fmt.Errorf("%s: %w", name, err)
	}
	return s, nil
}

func decode(data []byte) (audio.Signal, error) {
	if len(data) == 0 {
		return audio.Signal{}, damaged("the file is empty")
	}
	data = skipID3(data)
	switch {
	case hasAt(data, 0, "RIFF", "RIFX", "RF64", "BW64") && hasAt(data, 8, "WAVE"):
		return decodeWAV(data)
	case hasAt(data, 0, "fLaC"):
		return decodeFLAC(data)
	case hasAt(data, 0, "FORM") && hasAt(data, 8, "AIFF", "AIFC"):
		return decodeAIFF(data)
	}
	for _, other := range otherFormats {
		if hasAt(data, other.offset, other.magic) {
			return audio.Signal{}, unsupported(other.name)
		}
	}
	if frames := findMP3(data); frames != nil {
		return decodeMP3(frames)
	}
	return audio.Signal{}, errors.New("this is not a WAV, FLAC, AIFF or MP3 file\n  fix: check that it is the right file and plays elsewhere, then export it as WAV")
}

// otherFormats are recognised only so that the error can name them.
var otherFormats = []struct {
	offset      int
	magic, name string
}{
	{0, "OggS", "Ogg (Vorbis or Opus)"},
	{4, "ftyp", "MP4 (AAC or ALAC)"},
	{0, "\xff\xf1", "AAC"},
	{0, "\xff\xf9", "AAC"},
	{0, "\x1a\x45\xdf\xa3", "WebM or Matroska"},
	{0, "\x30\x26\xb2\x75", "Windows Media"},
	{0, "\xff\xfd", "MP2"},
	{8, "AVI ", "AVI"},
	{0, "caff", "Core Audio Format"},
	{0, "riff", "Wave64"},
	{0, "wvpk", "WavPack"},
	{0, ".snd", "Sun AU"},
}

// skipID3 drops the tags that players put in front of any format.
func skipID3(data []byte) []byte {
	for len(data) >= 10 && hasAt(data, 0, "ID3") {
		size := 10 + (int(data[6]&0x7f)<<21 | int(data[7]&0x7f)<<14 | int(data[8]&0x7f)<<7 | int(data[9]&0x7f))
		if hasFooter := data[5]&0x10 != 0; hasFooter {
			size += 10
		}
		data = bytes.TrimLeft(data[min(size, len(data)):], "\x00")
	}
	return data
}

// trimID3v1 drops the fixed-length tag that players put at the end of any format.
func trimID3v1(data []byte) []byte {
	if start := len(data) - 128; start >= 0 && hasAt(data, start, "TAG") {
		return data[:start]
	}
	return data
}

// hasAt reports whether one of the marks stands at the offset.
func hasAt(data []byte, offset int, marks ...string) bool {
	for _, mark := range marks {
		if end := offset + len(mark); end <= len(data) && string(data[offset:end]) == mark {
			return true
		}
	}
	return false
}

func damaged(format string, args ...any) error {
	return fmt.Errorf(format+"\n  fix: copy or export the file again", args...)
}

func unsupported(format string) error {
	return fmt.Errorf("%s audio cannot be read\n  fix: export it as PCM or float WAV, for example with: ffmpeg -i IN -c:a pcm_f32le OUT.wav", format)
}

var errTooLong = fmt.Errorf("the audio is longer than %d million samples over all channels\n  fix: cut out the excerpt that you need", audio.MaxSamples/1_000_000)
