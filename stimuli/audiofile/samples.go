package audiofile

import (
	"encoding/binary"
	"fmt"
	"math"

	"auricle/stimuli/audio"
)

type coding int

const (
	signedInt coding = iota
	unsignedByte
	ieeeFloat
	aLaw
	muLaw
)

// layout describes interleaved, uncompressed samples.
type layout struct {
	rateHz, channels int
	coding           coding
	width            int // bytes per sample; integers fill it from the top
	order            binary.ByteOrder
}

func (l layout) frameBytes() int { return l.channels * l.width }

func (l layout) check() error {
	switch {
	case l.channels <= 0:
		return damaged("the header gives no channels")
	case l.coding == ieeeFloat && l.width != 4 && l.width != 8:
		return unsupported(fmt.Sprintf("%d-bit float", 8*l.width))
	case l.width < 1 || l.width > 8 || l.coding != signedInt && l.coding != ieeeFloat && l.width != 1:
		return damaged("the header gives samples of %d bytes", l.width)
	}
	return nil
}

// decode converts the whole frames in data.
func (l layout) decode(data []byte) audio.Signal {
	stride := l.frameBytes()
	s := audio.New(l.rateHz, l.channels, len(data)/stride)
	if s.Frames() > 0 {
		for c, channel := range s.Channels {
			l.decodeChannel(channel, data[c*l.width:], stride)
		}
	}
	return s
}

// decodeChannel has loops of their own for the commonest samples, since a call for each takes most of the time.
func (l layout) decodeChannel(channel []float64, data []byte, stride int) {
	switch little := l.order == binary.ByteOrder(binary.LittleEndian); {
	case little && l.coding == ieeeFloat && l.width == 4:
		for i := range channel {
			channel[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[i*stride : i*stride+4])))
		}
	case little && l.coding == signedInt && l.width == 2:
		for i := range channel {
			channel[i] = float64(int16(binary.LittleEndian.Uint16(data[i*stride:i*stride+2]))) / (1 << 15)
		}
	case little && l.coding == signedInt && l.width == 3:
		for i := range channel {
			b := data[i*stride : i*stride+3]
			channel[i] = float64(int32(b[0])<<8|int32(b[1])<<16|int32(b[2])<<24) / (1 << 31)
		}
	default:
		sample := l.sampleReader()
		for i := range channel {
			channel[i] = sample(data[i*stride:])
		}
	}
}

func (l layout) sampleReader() func([]byte) float64 {
	little := l.order == binary.ByteOrder(binary.LittleEndian)
	switch {
	case l.coding == unsignedByte:
		return func(b []byte) float64 { return (float64(b[0]) - 128) / 128 }
	case l.coding == aLaw:
		return expandALaw
	case l.coding == muLaw:
		return expandMuLaw
	case l.coding == ieeeFloat && l.width == 4:
		return func(b []byte) float64 { return float64(math.Float32frombits(l.order.Uint32(b))) }
	case l.coding == ieeeFloat:
		return func(b []byte) float64 { return math.Float64frombits(l.order.Uint64(b)) }
	case little:
		return func(b []byte) float64 {
			var v uint64
			for _, part := range b[:l.width] {
				v = v>>8 | uint64(part)<<56
			}
			return float64(int64(v)) / (1 << 63)
		}
	}
	return func(b []byte) float64 {
		var v uint64
		for i, part := range b[:l.width] {
			v |= uint64(part) << (56 - 8*i)
		}
		return float64(int64(v)) / (1 << 63)
	}
}

// expandALaw decodes ITU-T G.711 A-law: a sign, a 3-bit segment and a 4-bit step, with even bits inverted.
func expandALaw(b []byte) float64 {
	code := b[0] ^ 0x55
	level := int(code&15)<<4 + 8
	if segment := code >> 4 & 7; segment > 0 {
		level = (level + 256) << (segment - 1)
	}
	if code < 128 {
		level = -level
	}
	return float64(level) / (1 << 15)
}

// expandMuLaw decodes ITU-T G.711 µ-law, which inverts all bits and biases the level.
func expandMuLaw(b []byte) float64 {
	const bias = 132
	code := ^b[0]
	level := (int(code&15)<<3+bias)<<(code>>4&7) - bias
	if code >= 128 {
		level = -level
	}
	return float64(level) / (1 << 15)
}

// quantise rounds s to interleaved integers of the given bits, without dither, so that
// samples which came from that many bits or fewer are unchanged. +1 becomes the top code.
func quantise(s audio.Signal, bits int) ([]int, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if peak := s.Peak(); peak > 1 {
		over := 20 * math.Log10(peak)
		return nil, fmt.Errorf("the audio would clip: its peak is %.3g dB above full scale\n  fix: lower its level by %.1f dB or more", over, math.Ceil(10*over)/10)
	}
	fullScale := math.Ldexp(1, bits-1)
	codes := make([]int, s.Frames()*len(s.Channels))
	for c, channel := range s.Channels {
		for i, x := range channel {
			codes[i*len(s.Channels)+c] = min(int(math.RoundToEven(x*fullScale)), int(fullScale-1))
		}
	}
	return codes, nil
}
