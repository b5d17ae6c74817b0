package audiofile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"

	"auricle/stimuli/audio"
)

// WAV format tags.
const (
	tagPCM        = 1
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagExtensible = 0xfffe
)

var (
	wavCodings = map[uint16]coding{tagPCM: signedInt, tagFloat: ieeeFloat, tagALaw: aLaw, tagMuLaw: muLaw}
	wavCodecs  = map[uint16]string{2: "Microsoft ADPCM", 0x11: "IMA ADPCM", 0x31: "GSM", 0x50: "MP2", 0x55: "MP3", 0xff: "AAC", 0x2000: "AC-3"}
)

// decodeWAV ignores the size in the RIFF header, which many writers get wrong.
func decodeWAV(file []byte) (audio.Signal, error) {
	var order binary.ByteOrder = binary.LittleEndian
	if hasAt(file, 0, "RIFX") {
		order = binary.BigEndian
	}
	format, data, err := findWAVChunks(file[12:], order)
	if err != nil {
		return audio.Signal{}, err
	}
	l, err := wavLayout(format.body(), order)
	if err != nil {
		return audio.Signal{}, err
	}
	samples, err := wavSamples(data, l)
	if err != nil {
		return audio.Signal{}, err
	}
	return l.decode(samples), nil
}

func findWAVChunks(rest []byte, order binary.ByteOrder) (format, data chunk, err error) {
	longDataSize := uint64(math.MaxUint32) // RF64 keeps the real size in its ds64 chunk
	for format.id == "" || data.id == "" {
		c, ok := readChunk(rest, order)
		switch {
		case !ok && format.id == "":
			return format, data, damaged("the WAV file has no format chunk")
		case !ok:
			return format, data, damaged("the WAV file has no data chunk")
		case c.id == "data":
			if c.size == math.MaxUint32 {
				c.size = longDataSize
			}
			data = c
		case !c.fits():
			return format, data, c.overrunError()
		case c.id == "fmt ":
			format = c
		case c.id == "ds64" && c.size >= 16:
			longDataSize = order.Uint64(c.rest[8:])
		}
		rest = c.after(order)
	}
	return format, data, nil
}

func wavLayout(format []byte, order binary.ByteOrder) (layout, error) {
	if len(format) < 16 || order.Uint16(format) == tagExtensible && len(format) < 28 {
		return layout{}, damaged("the format chunk has only %d bytes", len(format))
	}
	tag, frameBytes, bits := order.Uint16(format), int(order.Uint16(format[12:])), int(order.Uint16(format[14:]))
	l := layout{channels: int(order.Uint16(format[2:])), rateHz: int(order.Uint32(format[4:])), width: (bits + 7) / 8, order: order}
	if tag == tagExtensible {
		// The tag opens the GUID; big-endian writers disagree on whether it has two bytes or four.
		tag = order.Uint16(format[24:]) | order.Uint16(format[26:])
		if l.channels > 0 && frameBytes%l.channels == 0 {
			l.width = max(l.width, frameBytes/l.channels)
		}
	}
	var known bool
	if l.coding, known = wavCodings[tag]; !known {
		if name, ok := wavCodecs[tag]; ok {
			return l, unsupported("WAV with " + name)
		}
		return l, unsupported(fmt.Sprintf("WAV with compressed (format 0x%04x)", tag))
	}
	if l.coding == signedInt && l.width == 1 {
		l.coding = unsignedByte
	}
	if err := l.check(); err != nil {
		return l, err
	}
	if frameBytes != l.frameBytes() {
		return l, damaged("the header contradicts itself: %d channels of %d bits do not make frames of %d bytes", l.channels, bits, frameBytes)
	}
	return l, nil
}

// wavSamples finds where the samples really end.
func wavSamples(data chunk, l layout) ([]byte, error) {
	samples, frameBytes := data.body(), uint64(l.frameBytes())
	switch after := data.after(l.order); {
	case data.size == 0 && !startsWithChunk(after, l.order), !data.fits() && isPlaceholderSize(data.size):
		samples = trimClosingList(data.rest, l.order)
	case !data.fits():
		return nil, cutShortError(uint64(len(samples))/frameBytes, data.size/frameBytes)
	case !isMetadata(after, l.order):
		return nil, fmt.Errorf("the header announces %d samples, but %d more bytes follow, as when a recording is interrupted\n"+
			"  fix: export the file again, or recover it with: ffmpeg -ignore_length 1 -i IN.wav -c:a copy OUT.wav", data.size/frameBytes, len(after))
	}
	if extra := uint64(len(samples)) % frameBytes; extra > 1 { // one byte may be padding
		return nil, damaged("the file is cut short in the middle of a sample")
	}
	return samples, nil
}

// isPlaceholderSize recognises what writers to a pipe put down for a length they cannot
// know: about the largest signed or unsigned number, perhaps rounded to whole frames.
func isPlaceholderSize(size uint64) bool {
	const slack = 1 << 17
	return 1<<31-slack <= size && size <= 1<<31+slack || 1<<32-slack <= size && size < 1<<32 || size >= math.MaxInt64
}

// trimClosingList drops the tags that some streaming writers append to samples of unknown length.
func trimClosingList(data []byte, order binary.ByteOrder) []byte {
	from := max(0, len(data)-4096)
	if at := bytes.LastIndex(data[from:], []byte("LIST")); at >= 0 {
		if c, ok := readChunk(data[from+at:], order); ok && c.fits() && len(c.after(order)) == 0 {
			return data[:from+at]
		}
	}
	return data
}

// isMetadata reports whether what follows the samples can be dropped without losing audio.
func isMetadata(rest []byte, order binary.ByteOrder) bool {
	const strayBytes = 64
	rest = bytes.TrimLeft(rest, "\x00")
	return len(rest) <= strayBytes || startsWithChunk(rest, order) ||
		hasAt(rest, 0, "ID3", "id3 ", "TAG", "APETAGEX", "LIST", "iXML", "bext", "_PMX")
}
