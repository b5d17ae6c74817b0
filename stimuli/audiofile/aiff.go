package audiofile

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"auricle/stimuli/audio"
)

// aifcTypes holds the uncompressed AIFF-C types. A width of 0 follows the header's bits.
var aifcTypes = map[string]layout{
	"none": {order: binary.BigEndian},
	"twos": {order: binary.BigEndian},
	"sowt": {order: binary.LittleEndian},
	"in24": {order: binary.BigEndian, width: 3},
	"in32": {order: binary.BigEndian, width: 4},
	"42ni": {order: binary.LittleEndian, width: 3},
	"23ni": {order: binary.LittleEndian, width: 4},
	"fl32": {order: binary.BigEndian, width: 4, coding: ieeeFloat},
	"fl64": {order: binary.BigEndian, width: 8, coding: ieeeFloat},
	"raw":  {width: 1, coding: unsignedByte},
	"alaw": {width: 1, coding: aLaw},
	"ulaw": {width: 1, coding: muLaw},
}

func decodeAIFF(file []byte) (audio.Signal, error) {
	common, sound, err := findAIFFChunks(file[12:])
	if err != nil {
		return audio.Signal{}, err
	}
	l, frames, err := aiffLayout(common.body(), hasAt(file, 8, "AIFC"))
	if err != nil {
		return audio.Signal{}, err
	}
	// Writers to a pipe put down no length, or one near the largest possible.
	const soxPlaceholder = 0x7f000000
	size := frames * uint64(l.frameBytes())
	streamed := sound.size == 0 || !sound.fits() && (isPlaceholderSize(sound.size) || frames == soxPlaceholder/uint64(l.frameBytes()))
	body := sound.body()
	if streamed {
		body = sound.rest
	}
	if len(body) < 8 || uint64(binary.BigEndian.Uint32(body)) > uint64(len(body)-8) {
		return audio.Signal{}, damaged("the sound chunk is cut short")
	}
	samples := body[8+binary.BigEndian.Uint32(body):]
	switch {
	case streamed:
		return l.decode(samples), nil
	case size > uint64(len(samples)):
		return audio.Signal{}, cutShortError(uint64(len(samples)/l.frameBytes()), frames)
	}
	return l.decode(samples[:size]), nil
}

func findAIFFChunks(rest []byte) (common, sound chunk, err error) {
	for common.id == "" || sound.id == "" {
		c, ok := readChunk(rest, binary.BigEndian)
		switch {
		case !ok:
			return common, sound, damaged("the AIFF file lacks its COMM or its SSND chunk")
		case c.id == "SSND":
			sound = c
		case !c.fits():
			return common, sound, c.overrunError()
		case c.id == "COMM":
			common = c
		}
		rest = c.after(binary.BigEndian)
	}
	return common, sound, nil
}

func aiffLayout(common []byte, hasType bool) (l layout, frames uint64, err error) {
	if len(common) < 18 || hasType && len(common) < 22 {
		return l, 0, damaged("the COMM chunk has only %d bytes", len(common))
	}
	kind := "none"
	if hasType {
		kind = strings.ToLower(strings.TrimSpace(string(common[18:22])))
	}
	l, known := aifcTypes[kind]
	if !known {
		return l, 0, unsupported(fmt.Sprintf("AIFF-C with %q", kind))
	}
	order := binary.BigEndian
	if l.width == 0 {
		l.width = (int(order.Uint16(common[6:])) + 7) / 8
	}
	// The rate is an 80-bit float: a biased exponent, then a 64-bit mantissa with its leading one.
	const bias = 16383 + 63
	rate := math.Ldexp(float64(order.Uint64(common[10:])), int(order.Uint16(common[8:]))-bias)
	l.channels, l.rateHz = int(order.Uint16(common)), int(math.Round(min(rate, math.MaxInt32)))
	return l, uint64(order.Uint32(common[2:])), l.check()
}
