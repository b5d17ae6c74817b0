package audiofile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	goaudio "github.com/go-audio/audio"
	"github.com/go-audio/wav"

	"auricle/stimuli/audio"
)

// floatHeader is everything before the samples of a float WAV file.
type floatHeader struct {
	RIFF                  [4]byte
	FileSize              uint32
	WAVEFormat            [8]byte
	FormatSize            uint32
	Tag, Channels         uint16
	Rate, ByteRate        uint32
	FrameBytes, Bits, Ext uint16
	Fact                  [4]byte
	FactSize, Frames      uint32
	Data                  [4]byte
	DataSize              uint32
}

// WriteWAV writes s as 32-bit float WAV, which keeps samples beyond full scale.
func WriteWAV(w io.Writer, s audio.Signal) error {
	if err := errors.Join(s.Check(), checkWAVSize(s, 4)); err != nil {
		return err
	}
	if peak := s.Peak(); peak > math.MaxFloat32 {
		return fmt.Errorf("a sample of %g is too large for 32-bit float\n  fix: lower the level; look for an unstable filter", peak)
	}
	frameBytes := 4 * len(s.Channels)
	header := floatHeader{
		RIFF: [4]byte([]byte("RIFF")), WAVEFormat: [8]byte([]byte("WAVEfmt ")), FormatSize: 18,
		Tag: tagFloat, Channels: uint16(len(s.Channels)), Rate: uint32(s.RateHz), ByteRate: uint32(s.RateHz * frameBytes),
		FrameBytes: uint16(frameBytes), Bits: 32,
		Fact: [4]byte([]byte("fact")), FactSize: 4, Frames: uint32(s.Frames()),
		Data: [4]byte([]byte("data")), DataSize: uint32(s.Frames() * frameBytes),
	}
	header.FileSize = uint32(binary.Size(header)-8) + header.DataSize
	if err := binary.Write(w, binary.LittleEndian, header); err != nil {
		return err
	}
	const blockBytes = 1 << 16 // holds the widest frame
	block, blockFrames := make([]byte, blockBytes), blockBytes/frameBytes
	for start := 0; start < s.Frames(); start += blockFrames {
		frames := min(blockFrames, s.Frames()-start)
		for c, channel := range s.Channels {
			for i, x := range channel[start : start+frames] {
				at := i*frameBytes + 4*c
				binary.LittleEndian.PutUint32(block[at:at+4], math.Float32bits(float32(x)))
			}
		}
		if _, err := w.Write(block[:frames*frameBytes]); err != nil {
			return err
		}
	}
	return nil
}

// WritePCMWAV writes s as integer WAV of 16, 24 or 32 bits, rounded without dither.
// A sample beyond full scale is an error.
func WritePCMWAV(w io.Writer, s audio.Signal, bits int) error {
	if bits != 16 && bits != 24 && bits != 32 {
		return fmt.Errorf("%d-bit WAV cannot be written\n  fix: use 16, 24 or 32 bits", bits)
	}
	if err := checkWAVSize(s, bits/8); err != nil {
		return err
	}
	codes, err := quantise(s, bits)
	if err != nil {
		return err
	}
	var file memoryFile
	encoder := wav.NewEncoder(&file, s.RateHz, bits, len(s.Channels), tagPCM)
	format := &goaudio.Format{NumChannels: len(s.Channels), SampleRate: s.RateHz}
	if err := errors.Join(encoder.Write(&goaudio.IntBuffer{Format: format, Data: codes}), encoder.Close()); err != nil {
		return fmt.Errorf("encoding WAV: %w", err)
	}
	if len(file.data)%2 == 1 { // the encoder leaves out the padding of an odd chunk
		file.data = append(file.data, 0)
		binary.LittleEndian.PutUint32(file.data[4:], uint32(len(file.data)-8))
	}
	_, err = w.Write(file.data)
	return err
}

func checkWAVSize(s audio.Signal, width int) error {
	const headerRoom = 64
	frameBytes := int64(width * len(s.Channels))
	if frameBytes > math.MaxUint16 || frameBytes*int64(s.Frames()) > math.MaxUint32-headerRoom {
		return fmt.Errorf("%d channels of %d samples do not fit a WAV file\n  fix: write a shorter excerpt or fewer channels", len(s.Channels), s.Frames())
	}
	return nil
}

// memoryFile is an io.WriteSeeker for encoders that go back to complete their headers.
type memoryFile struct {
	data     []byte
	position int
}

func (f *memoryFile) Write(p []byte) (int, error) {
	overwritten := copy(f.data[f.position:], p)
	f.data = append(f.data, p[overwritten:]...)
	f.position += len(p)
	return len(p), nil
}

func (f *memoryFile) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += int64(f.position)
	case io.SeekEnd:
		offset += int64(len(f.data))
	}
	if offset < 0 || offset > int64(len(f.data)) {
		return 0, fmt.Errorf("seek to %d in %d bytes", offset, len(f.data))
	}
	f.position = int(offset)
	return offset, nil
}
