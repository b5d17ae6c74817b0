package hdf5

import "bytes"

// localHeap holds the names of a symbol table.
type localHeap struct {
	f    *File
	data []byte
}

func (f *File) localHeap(address uint64) localHeap {
	c := f.block(address, "HEAP", "local heap")
	c.skip(4)
	size, _, data := c.length(), c.length(), c.address()
	return localHeap{f, f.at(data, c.what).bytes(size)}
}

func (h localHeap) text(offset uint64) string {
	if offset >= uint64(len(h.data)) {
		damaged("a name lies outside its heap")
	}
	rest := h.data[offset:]
	return string(h.f.over(rest, "name").bytes(uint64(bytes.IndexByte(rest, 0))))
}

// globalHeap returns a collection of variable-length values, by index.
func (f *File) globalHeap(address uint64) map[uint64][]byte {
	if objects, ok := f.collections[address]; ok {
		return objects
	}
	c := f.block(address, "GCOL", "global heap")
	c.skip(4)
	const headerSize = 16 // of the collection and of each object, padded to a multiple of 8
	size := c.length()
	c.skip(headerSize - c.pos)
	c = c.sub(size-headerSize, c.what)
	objects := map[uint64][]byte{}
	for c.left() >= headerSize {
		header := c.sub(headerSize, c.what)
		index := header.uint(2)
		if index == 0 {
			break // the rest is free
		}
		header.skip(6)
		objects[index] = c.bytes(padded8(header.length()))
	}
	f.collections[address] = objects
	return objects
}

// fractalHeap holds the links or attributes of an object that has many. Its address space is
// a table of blocks: width to a row, doubling in size with each row after the second.
type fractalHeap struct {
	f                           *File
	width, startSize, maxDirect uint64
	root                        uint64
	rootRows                    int
	offsetSize, lengthSize      int // of the fields in an object's ID
	checksummed                 bool
	hugeTree                    uint64
	huge                        map[uint64][]byte   // by key
	direct                      map[uint64][]byte   // by address
	indirect                    map[uint64][]uint64 // children, by address
}

func (f *File) fractalHeap(address uint64) *fractalHeap {
	h := &fractalHeap{f: f, direct: map[uint64][]byte{}, indirect: map[uint64][]uint64{}}
	c := f.block(address, "FRHP", "fractal heap")
	c.version(0, 0)
	c.skip(2)
	if c.u16() != 0 {
		unsupported("a compressed fractal heap")
	}
	h.checksummed = c.u8()&2 != 0
	maxManaged := c.uint(4)
	c.length()
	h.hugeTree = c.address()
	c.skip(9*f.lengthSize + f.offsetSize) // statistics and free space
	h.width, h.startSize, h.maxDirect = c.uint(2), c.length(), c.length()
	h.offsetSize = (c.u16() + 7) / 8
	c.skip(2)
	h.root, h.rootRows = c.address(), c.u16()
	c.checksum()
	h.lengthSize = min((log2(h.maxDirect)+7)/8, bytesFor(maxManaged))
	if h.width == 0 || h.startSize == 0 || log2(h.width)+log2(h.startSize)+h.rootRows > 60 {
		damaged("a fractal heap has an impossible shape")
	}
	return h
}

// object returns what a heap ID refers to.
func (h *fractalHeap) object(id *cursor) []byte {
	const managed, huge, tiny = 0, 1, 2
	switch first := id.u8(); first >> 4 {
	case managed:
		offset, size := id.uint(h.offsetSize), id.uint(h.lengthSize)
		block, offset := h.locate(offset)
		if offset > uint64(len(block)) {
			damaged("a heap object lies outside its block")
		}
		return h.f.over(block[offset:], "heap object").bytes(size)
	case huge:
		return h.hugeObject(id)
	case tiny:
		return id.bytes(uint64(first&0x0f) + 1)
	}
	damaged("a heap ID is of no known type")
	return nil
}

// locate returns the direct block that holds a heap offset, and the offset within it.
func (h *fractalHeap) locate(offset uint64) ([]byte, uint64) {
	address, rows, size := h.root, h.rootRows, h.startSize
	for rows > 0 {
		children, row := h.indirectBlock(address, rows), 0
		for size = h.startSize; offset >= size*h.width; size = h.startSize << (row - 1) {
			offset -= size * h.width
			if row++; row == rows {
				damaged("a heap object lies outside its heap")
			}
		}
		child := uint64(row)*h.width + offset/size
		if child >= uint64(len(children)) {
			damaged("a heap block is used twice")
		}
		address, offset, rows = children[child], offset%size, 0
		if size > h.maxDirect {
			rows = min(row, log2(size)-log2(h.startSize*h.width)+1)
		}
	}
	return h.directBlock(address, size), offset
}

func (h *fractalHeap) indirectBlock(address uint64, rows int) []uint64 {
	if h.indirect[address] == nil {
		c := h.f.block(address, "FHIB", "heap index")
		c.skip(1 + h.f.offsetSize + h.offsetSize)
		h.indirect[address] = c.addresses(uint64(rows) * h.width)
		c.checksum()
	}
	return h.indirect[address]
}

func (h *fractalHeap) directBlock(address, size uint64) []byte {
	if block, ok := h.direct[address]; ok {
		return block
	}
	block := h.f.at(address, "heap block").bytes(size)
	if h.checksummed {
		// The checksum covers the whole block, with its own field as zeros.
		c := h.f.over(bytes.Clone(block), "heap block")
		c.skip(5 + h.f.offsetSize + h.offsetSize)
		stored := uint32(c.uint(4))
		clear(c.data[c.pos-4 : c.pos])
		if !metadataMatches(c.data, stored) {
			damaged("a heap block fails its checksum")
		}
	}
	h.direct[address] = block
	return block
}

// hugeObject reads an object too big for the heap's blocks, such as a long History attribute.
func (h *fractalHeap) hugeObject(id *cursor) []byte {
	read := func(c *cursor) []byte { return h.f.at(c.address(), "heap object").bytes(c.length()) }
	if id.left() >= h.f.offsetSize+h.f.lengthSize {
		return read(id)
	}
	if h.huge == nil {
		h.huge = map[uint64][]byte{}
		h.f.walkTree2(h.hugeTree, func(record *cursor) {
			object := read(record)
			h.huge[record.length()] = object
		})
	}
	return h.huge[id.uint(min(id.left(), 8))]
}
