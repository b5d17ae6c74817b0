package audiofile

import "slices"

// repackMP3 moves each frame's coded audio into a frame of the largest size, which decodes to
// the same sound. That steers round three faults of the decoding library:
//
//   - It miscounts the bytes of padded frames at 22.05 kHz.
//   - It decodes frames whose audio began before the start of a cut stream. They become silence.
//   - In short blocks it undoes mid/side coding only up to the last coded line, though
//     reordering has moved lines beyond that. With spellZeros, enough zeros are coded after them.
//
// It also halves the amplitude so many times. It reports false if the result does not fit.
func repackMP3(frames []mp3Frame, spellZeros bool, halvings int) (stream []byte, fits bool) {
	var (
		original, repacked []byte // payloads, end to end
		heads              [][]byte
		ends               = []int{0} // of each new payload
	)
	for _, f := range frames {
		head, capacity := f.largestHead()
		side := bitString(head[4:])
		start := len(original) - side.get(0, f.reachBits())
		original = append(original, f.data[f.payloadStart():]...)
		var coded []byte
		if start < 0 {
			clear(side)
		} else {
			coded = f.copyCoded(side, original[start:], spellZeros && f.isMidSide(), halvings)
		}
		offset := ends[len(ends)-1]
		reach := min(offset-len(repacked), 1<<f.reachBits()-1)
		if len(coded) > reach+capacity {
			return nil, false
		}
		side.set(0, f.reachBits(), reach)
		repacked = append(append(repacked, make([]byte, offset-reach-len(repacked))...), coded...)
		heads, ends = append(heads, head), append(ends, offset+capacity)
	}
	repacked = append(repacked, make([]byte, ends[len(frames)]-len(repacked))...)
	for i, head := range heads {
		stream = append(append(stream, head...), repacked[ends[i]:ends[i+1]]...)
	}
	return stream, true
}

// largestHead returns the header and side information for the top bit rate without a
// checksum, and the size of the payload that must follow.
func (f mp3Frame) largestHead() (head []byte, capacity int) {
	const topRate = 14
	padding := f.samples / 1152 // only MPEG-1's is read correctly
	head = slices.Concat(f.data[:4], f.data[f.sideInfoStart:f.payloadStart()])
	head[1] |= 1
	head[2] = topRate<<4 | head[2]&0x0d | byte(padding)<<1
	return head, f.unpaddedBytes(topRate) + padding - len(head)
}

// reachBits is the width of the first field of the side information, which says how many
// bytes before the frame's own payload its coded audio begins.
func (f mp3Frame) reachBits() int { return 8 + f.samples/1152 }

func (f mp3Frame) isMidSide() bool { return f.data[3]>>4 == 0b0110 }

// copyCoded returns the frame's coded audio from the start of source: one part for each
// granule and channel. The side information ends with a record for each, which opens with the
// part's length in bits and closes with the choice of table for its last lines.
func (f mp3Frame) copyCoded(side, source bitString, spellZeros bool, halvings int) []byte {
	const (
		lengthBits, longest = 12, 1<<12 - 1
		gainAt, gainBits    = 21, 8 // in steps of 2^(1/4)
		shortBlock          = 0b110 // window switching, and block type 2
		zeroQuads           = 50    // cover three windows of the widest band; each is coded 1 or 1111
	)
	parts, recordBits, blockTypeAt := f.channels, 63, 38
	if f.samples == 1152 {
		parts, recordBits, blockTypeAt = 2*f.channels, 59, 33
	}
	coded, read, written := make(bitString, parts*(longest+1)/8), 0, 0
	for record := 8*len(side) - parts*recordBits; record < 8*len(side); record += recordBits {
		length := side.get(record, lengthBits)
		extended := length
		if spellZeros && length > 0 && side.get(record+blockTypeAt, 3) == shortBlock {
			quadBits := 1 + 3*side.get(record+recordBits-1, 1)
			extended += quadBits * min(zeroQuads, (longest-length)/quadBits)
		}
		for bit := range extended {
			if bit >= length || read+bit < 8*len(source) && source.get(read+bit, 1) == 1 {
				coded.set(written+bit, 1, 1)
			}
		}
		side.set(record, lengthBits, extended)
		side.set(record+gainAt, gainBits, max(0, side.get(record+gainAt, gainBits)-4*halvings))
		read, written = read+length, written+extended
	}
	return coded[:(written+7)/8]
}

// bitString addresses bytes by the bit, most significant first.
type bitString []byte

func (b bitString) get(start, width int) (value int) {
	for bit := start; bit < start+width; bit++ {
		value = value<<1 | int(b[bit/8]>>(7-bit%8)&1)
	}
	return value
}

func (b bitString) set(start, width, value int) {
	for bit := start + width - 1; bit >= start; bit, value = bit-1, value>>1 {
		b[bit/8] = b[bit/8]&^(0x80>>(bit%8)) | byte(value&1)<<(7-bit%8)
	}
}
