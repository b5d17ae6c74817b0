package hdf5

import (
	"bytes"
	"math/bits"
)

// cursor reads the little-endian fields of one structure, and fails at its end.
type cursor struct {
	f    *File
	data []byte
	pos  int
	what string // the structure's name, for errors
}

func (f *File) at(address uint64, what string) *cursor {
	if address > uint64(len(f.data)) {
		damaged("a %s lies outside it", what)
	}
	return f.over(f.data[address:], what)
}

func (f *File) over(data []byte, what string) *cursor {
	return &cursor{f: f, data: data, what: what}
}

// block starts reading a structure that opens with a four-letter signature.
func (f *File) block(address uint64, signature, what string) *cursor {
	c := f.at(address, what)
	if string(c.bytes(4)) != signature {
		damaged("there is no %s at byte %d", what, address)
	}
	return c
}

func (c *cursor) left() int { return len(c.data) - c.pos }

func (c *cursor) bytes(n uint64) []byte {
	if n > uint64(c.left()) {
		damaged("a %s is cut short", c.what)
	}
	if n >= c.f.readBudget {
		damaged("its structures refer to each other in a loop")
	}
	c.f.readBudget -= n + 1
	start := c.pos
	c.pos += int(n)
	return c.data[start:c.pos:c.pos]
}

func (c *cursor) skip(n int) { c.bytes(uint64(n)) }

// sub returns a cursor over the next n bytes.
func (c *cursor) sub(n uint64, what string) *cursor { return c.f.over(c.bytes(n), what) }

func (c *cursor) uint(size int) uint64 {
	if size > 8 {
		damaged("a %s has a field of %d bytes", c.what, size)
	}
	var v uint64
	for i, b := range c.bytes(uint64(size)) {
		v |= uint64(b) << (8 * i)
	}
	return v
}

func (c *cursor) u8() int        { return int(c.uint(1)) }
func (c *cursor) u16() int       { return int(c.uint(2)) }
func (c *cursor) length() uint64 { return c.uint(c.f.lengthSize) }

func (c *cursor) address() uint64 { return c.orUndefined(c.f.offsetSize) }

// orUndefined reads a field in which all ones mean undefined.
func (c *cursor) orUndefined(size int) uint64 {
	v := c.uint(size)
	if v == undefined>>(64-8*size) {
		return undefined
	}
	return v
}

// version reads a version byte that must lie between lowest and highest.
func (c *cursor) version(lowest, highest int) int {
	v := c.u8()
	if v < lowest || v > highest {
		unsupported("version %d of the %s", v, c.what)
	}
	return v
}

// checksum verifies the checksum that follows everything read so far.
func (c *cursor) checksum() {
	if covered := c.data[:c.pos]; !metadataMatches(covered, uint32(c.uint(4))) {
		damaged("a %s fails its checksum", c.what)
	}
}

// terminated returns the text before the first NUL.
func terminated(b []byte) string {
	text, _, _ := bytes.Cut(b, []byte{0})
	return string(text)
}

func padded8(n uint64) uint64 { return (n + 7) &^ 7 }

func log2(n uint64) int { return max(bits.Len64(n)-1, 0) }

// bytesFor is the width of a field that counts up to n.
func bytesFor(n uint64) int { return log2(n)/8 + 1 }

func ceilDiv(a, b uint64) uint64 { return a/b + min(a%b, 1) }

// product multiplies sizes, saturating instead of overflowing.
func product(sizes ...uint64) uint64 {
	p := uint64(1)
	for _, size := range sizes {
		hi, lo := bits.Mul64(p, size)
		if p = lo; hi != 0 {
			p = undefined
		}
	}
	return p
}

func (c *cursor) addresses(n uint64) []uint64 {
	var list []uint64
	for range n {
		list = append(list, c.address())
	}
	return list
}
