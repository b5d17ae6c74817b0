package audiofile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"

	mp3 "github.com/hajimehoshi/go-mp3"

	"auricle/stimuli/audio"
)

// decodeMP3 takes data that starts with a frame. Where the encoder recorded its delay and
// padding, the result is as long as the original and aligned with it.
func decodeMP3(data []byte) (audio.Signal, error) {
	const decoderDelay = 529 // of the synthesis filter bank
	frames, err := allMP3Frames(data)
	if err != nil {
		return audio.Signal{}, err
	}
	first := frames[0]
	info, hasInfo := first.info()
	if hasInfo {
		frames = frames[1:]
	}
	switch {
	case first.rateHz < 16000:
		return audio.Signal{}, unsupported(fmt.Sprintf("MPEG-2.5 (%d Hz MP3)", first.rateHz))
	case len(frames)+1 < info.frames: // some encoders count the information frame
		return audio.Signal{}, cutShortError(uint64(len(frames)*first.samples), uint64(info.frames)*uint64(first.samples))
	case len(frames) == 0:
		return audio.Signal{}, damaged("the MP3 file has no audio frames")
	}
	s, err := synthesiseMP3(frames)
	if err != nil {
		return audio.Signal{}, err
	}
	channels := 1
	for _, f := range frames {
		channels = max(channels, f.channels)
	}
	s.Channels = s.Channels[:channels]
	if !info.gapless {
		return s, nil
	}
	end := max(0, s.Frames()-max(0, info.padding-decoderDelay))
	return s.Map(func(x []float64) []float64 { return x[min(info.delay+decoderDelay, end):end] }), nil
}

// allMP3Frames stops at tags, but refuses a gap after which the audio goes on.
func allMP3Frames(data []byte) ([]mp3Frame, error) {
	const shortestFrame = 2 * 576 // samples, since even mono is decoded as stereo
	frames, rest := splitMP3(data, audio.MaxSamples/shortestFrame+1)
	first := frames[0]
	if 2*len(frames)*first.samples > audio.MaxSamples {
		return nil, errTooLong
	}
	if findMP3(skipID3(rest)) != nil {
		return nil, damaged("the MP3 stream breaks off after %.2f s and starts again", float64(len(frames)*first.samples)/float64(first.rateHz))
	}
	for _, f := range frames {
		if f.rateHz != first.rateHz {
			return nil, damaged("the sample rate changes from %d to %d Hz", first.rateHz, f.rateHz)
		}
	}
	return frames, nil
}

// synthesiseMP3 gives stereo. Coding lifts the peaks of loud music above full scale, where the
// library's 16 bits would clip them; such audio is decoded at a lower gain and raised again.
func synthesiseMP3(frames []mp3Frame) (audio.Signal, error) {
	const topCode, mostHalvings = 32767.0 / 32768, 3
	output := layout{rateHz: frames[0].rateHz, channels: 2, width: 2, order: binary.LittleEndian}
	for halvings := 0; ; halvings++ {
		stream, fits := repackMP3(frames, true, halvings)
		if !fits {
			stream, fits = repackMP3(frames, false, halvings)
		}
		if !fits {
			return audio.Signal{}, unsupported("this densely packed MP3")
		}
		samples, err := runMP3Decoder(stream, len(frames)*frames[0].samples)
		if err != nil {
			return audio.Signal{}, damaged("the MP3 data is damaged (%w)", err)
		}
		if s := output.decode(samples); s.Peak() < topCode || halvings == mostHalvings {
			return s.Scaled(float64(int(1) << halvings)), nil
		}
	}
}

func runMP3Decoder(stream []byte, length int) (samples []byte, err error) {
	defer func() {
		// The library indexes its tables with values from the stream, unchecked.
		if failure := recover(); failure != nil {
			err = fmt.Errorf("%v", failure)
		}
	}()
	decoder, err := mp3.NewDecoder(bytes.NewBuffer(stream))
	if err != nil {
		return nil, err
	}
	samples = make([]byte, 4*length)
	_, err = io.ReadFull(decoder, samples)
	return samples, err
}
