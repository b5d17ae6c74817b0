package audiofile

import (
	"encoding/binary"
	"slices"
)

// mp3Frame is one frame of MPEG audio layer III (ISO/IEC 11172-3 and 13818-3): a header,
// side information, and a payload that may also hold the start of later frames' data.
type mp3Frame struct {
	data                     []byte
	rateHz, channels         int
	samples                  int // 1152 in MPEG-1, and 576 at the lower rates
	sideInfoStart, sideBytes int
}

// mp3Kbps holds the bit rates of frames with 1152 and with 576 samples.
var mp3Kbps = map[int][15]int{
	1152: {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
	576:  {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
}

// readMP3Frame reports false unless a whole frame starts data.
func readMP3Frame(data []byte) (mp3Frame, bool) {
	if len(data) < 4 || data[0] != 0xff || data[1]&0xe6 != 0xe2 {
		return mp3Frame{}, false
	}
	version, bitRate, rate, padding := data[1]>>3&3, data[2]>>4, data[2]>>2&3, int(data[2]>>1&1)
	if version == 1 || bitRate == 0 || bitRate == 15 || rate == 3 {
		return mp3Frame{}, false
	}
	f := mp3Frame{rateHz: [3]int{44100, 48000, 32000}[rate] / [4]int{4, 0, 2, 1}[version], channels: 2, samples: 1152, sideInfoStart: 4}
	if data[3]>>6 == 3 {
		f.channels = 1
	}
	f.sideBytes = [2]int{17, 32}[f.channels-1]
	if version != 3 {
		f.samples, f.sideBytes = 576, [2]int{9, 17}[f.channels-1]
	}
	if hasChecksum := data[1]&1 == 0; hasChecksum {
		f.sideInfoStart += 2
	}
	size := f.unpaddedBytes(bitRate) + padding
	if size > len(data) || size < f.payloadStart() {
		return mp3Frame{}, false
	}
	f.data = data[:size]
	return f, true
}

func (f mp3Frame) unpaddedBytes(bitRate byte) int {
	return f.samples * mp3Kbps[f.samples][bitRate] * 1000 / 8 / f.rateHz
}

func (f mp3Frame) payloadStart() int { return f.sideInfoStart + f.sideBytes }

// findMP3 returns data from its first frame on, or nil. Cut streams start within a frame,
// and three frames in a row are no accident.
func findMP3(data []byte) []byte {
	const searched, proof = 4096, 3
	for start := range min(len(data), searched) {
		frames, rest := splitMP3(data[start:], proof)
		if len(frames) == proof || start == 0 && len(frames) > 0 && len(rest) == 0 {
			return data[start:]
		}
	}
	return nil
}

// splitMP3 takes up to most frames from the start of data.
func splitMP3(data []byte, most int) (frames []mp3Frame, rest []byte) {
	for len(frames) < most {
		f, ok := readMP3Frame(data)
		if !ok {
			break
		}
		frames, data = append(frames, f), data[len(f.data):]
	}
	return frames, data
}

// mp3Info is what an encoder records in a first frame that holds no audio.
type mp3Info struct {
	frames         int  // 0 if not given
	gapless        bool // whether the next two are given
	delay, padding int  // samples that the encoder added before and after
}

// info reads a Xing, Info or VBRI header, with LAME's extension.
func (f mp3Frame) info() (info mp3Info, found bool) {
	if hasAt(f.data, 36, "VBRI") {
		return info, true
	}
	tag := slices.Concat(f.data[4+f.sideBytes:], make([]byte, 160)) // padded, so that every field can be read
	if !hasAt(tag, 0, "Xing", "Info") {
		return info, false
	}
	flags, at := tag[7], 8
	if flags&1 != 0 {
		info.frames = int(binary.BigEndian.Uint32(tag[at:]))
	}
	for bit, size := range [4]int{4, 4, 100, 4} { // frames, bytes, seek table, quality
		at += size * int(flags>>bit&1)
	}
	if hasAt(tag, at, "LAME", "Lavf", "Lavc") {
		both := int(binary.BigEndian.Uint32(tag[at+20:]) & 0xffffff)
		info.gapless, info.delay, info.padding = true, both>>12, both&0xfff
	}
	return info, true
}
