package hdf5

// chunkArray is what fixed and extensible arrays share: numbered entries of one size, kept in
// blocks that are split into pages when they are long.
type chunkArray struct {
	f                   *File
	entrySize, pageSize uint64 // in bytes and in entries
	visit               func(n uint64, entry *cursor)
}

func (f *File) newChunkArray(entrySize, pageBits int, visit func(uint64, *cursor)) chunkArray {
	if entrySize < f.offsetSize || pageBits > 32 {
		damaged("a chunk index has an impossible shape")
	}
	return chunkArray{f, uint64(entrySize), 1 << pageBits, visit}
}

// open starts reading a block, after its version, client and header address.
func (a chunkArray) open(address uint64, signature string) *cursor {
	c := a.f.block(address, signature, "chunk index")
	c.skip(2 + a.f.offsetSize)
	return c
}

// pages is how many pages a block of count entries has: none if it is short.
func (a chunkArray) pages(count uint64) uint64 {
	if count <= a.pageSize {
		return 0
	}
	return ceilDiv(count, a.pageSize)
}

func (a chunkArray) visitAll(entries *cursor, first uint64) {
	for n := first; entries.left() > 0; n++ {
		a.visit(n, entries.sub(a.entrySize, entries.what))
	}
}

// readEntries visits a run of entries that ends with a checksum.
func (a chunkArray) readEntries(c *cursor, first, count uint64) {
	entries := c.sub(product(count, a.entrySize), c.what)
	c.checksum()
	a.visitAll(entries, first)
}

// readBlock visits the rest of a data block. Its page p exists if bit firstBit+p of written is set.
func (a chunkArray) readBlock(c *cursor, first, count uint64, written []byte, firstBit uint64) {
	if a.pages(count) == 0 {
		a.readEntries(c, first, count)
		return
	}
	c.checksum()
	for p := range a.pages(count) {
		n := min(a.pageSize, count-p*a.pageSize)
		page := c.sub(n*a.entrySize+4, c.what)
		// Without a bitmap, every page exists.
		if bit := firstBit + p; bit/8 >= uint64(len(written)) || written[bit/8]&(0x80>>(bit%8)) != 0 {
			a.readEntries(page, first+p*a.pageSize, n)
		}
	}
}

func (f *File) walkFixedArray(address uint64, visit func(n uint64, entry *cursor)) {
	c := f.block(address, "FAHD", "chunk index")
	c.version(0, 1)
	c.skip(1)
	a := f.newChunkArray(c.u8(), c.u8(), visit)
	count, block := c.length(), c.address()
	c.checksum()
	if block != undefined {
		c = a.open(block, "FADB")
		a.readBlock(c, 0, count, c.bytes(ceilDiv(a.pages(count), 8)), 0)
	}
}

// extensibleArray keeps its first entries in an index block and the others in groups of data
// blocks. Group s has 2^⌊s/2⌋ blocks of minEntries·2^⌈s/2⌉ entries. The index block points to
// the data blocks of the first groups, and to one secondary block for each later group.
type extensibleArray struct {
	chunkArray
	offsetSize int
}

func (f *File) walkExtensibleArray(address uint64, visit func(n uint64, entry *cursor)) {
	c := f.block(address, "EAHD", "chunk index")
	c.version(0, 1)
	c.skip(1)
	entrySize, maxBits := c.u8(), c.u8()
	inIndex, minEntries, minPointers := c.uint(1), c.uint(1), c.uint(1)
	a := extensibleArray{f.newChunkArray(entrySize, c.u8(), visit), (maxBits + 7) / 8}
	c.skip(6 * f.lengthSize) // statistics
	index := c.address()
	c.checksum()
	groups, directGroups := 1+maxBits-log2(minEntries), 2*log2(minPointers)
	if maxBits > 62 || minEntries == 0 || groups < directGroups {
		damaged("a chunk index has an impossible shape")
	}
	if index == undefined {
		return
	}
	c = a.open(index, "EAIB")
	entries := c.sub(inIndex*a.entrySize, c.what)
	direct := c.addresses(2<<(directGroups/2) - 2)
	secondary := c.addresses(uint64(groups - directGroups))
	c.checksum()
	a.visitAll(entries, 0)
	first := inIndex
	for s := range groups {
		blocks, count := uint64(1)<<(s/2), minEntries<<((s+1)/2)
		if s < directGroups {
			a.readGroup(direct[:blocks], first, count, nil)
			direct = direct[blocks:]
		} else if address := secondary[s-directGroups]; address != undefined {
			a.readSecondary(address, blocks, first, count)
		}
		first += blocks * count
	}
}

func (a extensibleArray) readSecondary(address, blocks, first, count uint64) {
	c := a.open(address, "EASB")
	c.skip(a.offsetSize)
	written := c.bytes(product(blocks, ceilDiv(a.pages(count), 8)))
	addresses := c.addresses(blocks)
	c.checksum()
	a.readGroup(addresses, first, count, written)
}

func (a extensibleArray) readGroup(blocks []uint64, first, count uint64, written []byte) {
	for i, address := range blocks {
		if address != undefined {
			c := a.open(address, "EADB")
			c.skip(a.offsetSize)
			a.readBlock(c, first+uint64(i)*count, count, written, uint64(i)*a.pages(count))
		}
	}
}
