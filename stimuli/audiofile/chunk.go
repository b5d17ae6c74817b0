package audiofile

import "encoding/binary"

// chunk is one section of a RIFF or IFF file.
type chunk struct {
	id   string
	size uint64 // as declared, which may be false
	rest []byte // from the start of the body to the end of the file
}

// readChunk reports false if no chunk header starts data.
func readChunk(data []byte, order binary.ByteOrder) (chunk, bool) {
	if len(data) < 8 {
		return chunk{}, false
	}
	for _, letter := range data[:4] {
		if letter < ' ' || letter > '~' {
			return chunk{}, false
		}
	}
	return chunk{id: string(data[:4]), size: uint64(order.Uint32(data[4:])), rest: data[8:]}, true
}

func (c chunk) fits() bool { return c.size <= uint64(len(c.rest)) }

func (c chunk) body() []byte { return c.rest[:min(c.size, uint64(len(c.rest)))] }

// after returns what follows the chunk. A body of odd size should be padded by a byte,
// which some writers leave out and others fill with anything.
func (c chunk) after(order binary.ByteOrder) []byte {
	rest := c.rest[len(c.body()):]
	if c.size%2 == 0 || len(rest) == 0 {
		return rest
	}
	if !startsWithChunk(rest[1:], order) && (startsWithChunk(rest, order) || hasAt(rest, 0, "data")) {
		return rest
	}
	return rest[1:]
}

func startsWithChunk(data []byte, order binary.ByteOrder) bool {
	c, ok := readChunk(data, order)
	return ok && c.fits()
}

func (c chunk) overrunError() error {
	return damaged("the %q chunk claims %d bytes but only %d follow", c.id, c.size, len(c.rest))
}

func cutShortError(haveFrames, wantFrames uint64) error {
	return damaged("the file is cut short: it holds %d of the %d samples that its header announces", haveFrames, wantFrames)
}
