package audiofile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	flac "github.com/tphakala/go-flac"
	"github.com/tphakala/go-flac/pcm"
	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
)

func decodeFLAC(file []byte) (audio.Signal, error) {
	decoder, err := pcm.NewDecoder(bytes.NewReader(trimID3v1(file)))
	if err != nil {
		return audio.Signal{}, damaged("the FLAC header cannot be read (%w)", err)
	}
	info := decoder.Info()
	l := layout{rateHz: info.SampleRate, channels: info.Channels, width: (info.BitDepth + 7) / 8, order: binary.LittleEndian}
	if err := l.check(); err != nil {
		return audio.Signal{}, err
	}
	samples, err := unpackFLAC(decoder, file, int64(l.width)*audio.MaxSamples)
	frames := uint64(len(samples) / l.frameBytes())
	endsInFrame := errors.Is(err, io.ErrUnexpectedEOF)
	endsEarly := frames < info.TotalSamples && (endsInFrame || errors.Is(err, flac.ErrTruncatedStream))
	switch {
	case errors.Is(err, errTooLong):
		return audio.Signal{}, err
	case endsEarly && !endsInFrame && info.TotalSamples*uint64(l.channels) > audio.MaxSamples:
		// An encoder between two pipes has passed on the placeholder length of its input.
	case endsEarly:
		return audio.Signal{}, cutShortError(frames, info.TotalSamples)
	case err != nil:
		return audio.Signal{}, damaged("the FLAC data is damaged; %d samples could be read (%w)", frames, err)
	}
	s := l.decode(samples)
	if spare := 8*l.width - info.BitDepth; spare > 0 { // FLAC fills its bytes from the bottom
		for _, channel := range s.Channels {
			floats.Scale(float64(int(1)<<spare), channel)
		}
	}
	return s, nil
}

// unpackFLAC reads a decoder's samples. A few kilobytes can unpack to gigabytes, whatever their
// header says, so a long stream is counted first, and then decoded again.
func unpackFLAC(decoder io.Reader, file []byte, mostBytes int64) ([]byte, error) {
	const modestBytes = 32 << 20
	samples, err := io.ReadAll(io.LimitReader(decoder, modestBytes))
	if len(samples) < modestBytes {
		return samples, err
	}
	rest, _ := io.Copy(io.Discard, io.LimitReader(decoder, mostBytes-modestBytes+1)) // the second reading meets the same error
	if modestBytes+rest > mostBytes {
		return nil, errTooLong
	}
	if decoder, err = pcm.NewDecoder(bytes.NewReader(trimID3v1(file))); err != nil {
		return nil, err
	}
	whole := bytes.NewBuffer(make([]byte, 0, modestBytes+rest+bytes.MinRead))
	_, err = whole.ReadFrom(decoder)
	return whole.Bytes(), err
}

// EncodeFLAC returns s as 24-bit FLAC, which browsers decode exactly. Samples that came from
// 24 bits or fewer survive bit for bit; others are rounded without dither. A sample beyond
// full scale is an error, and +1 becomes the top code.
func EncodeFLAC(s audio.Signal) ([]byte, error) {
	const bits, maxChannels = 24, 8
	if len(s.Channels) > maxChannels {
		return nil, fmt.Errorf("the audio has %d channels but FLAC holds %d at most\n  fix: render it for headphones, or write it as WAV", len(s.Channels), maxChannels)
	}
	codes, err := quantise(s, bits)
	if err != nil {
		return nil, err
	}
	packed := make([]byte, 0, 3*len(codes))
	for _, code := range codes {
		packed = append(packed, byte(code), byte(code>>8), byte(code>>16))
	}
	// Only a seekable file gets its block sizes filled in, without which Chromium refuses it.
	var file memoryFile
	config := pcm.Config{SampleRate: s.RateHz, BitDepth: bits, Channels: len(s.Channels), CompressionLevel: 8}
	if err := pcm.EncodeInterleaved(&file, config, packed); err != nil {
		return nil, fmt.Errorf("encoding FLAC: %w", err)
	}
	// For audio shorter than a block, the library declares a block size that the format forbids.
	if sizes := file.data[8:12]; binary.BigEndian.Uint16(sizes) < 16 {
		copy(sizes, []byte{0, 16, 0, 16})
	}
	return file.data, nil
}
