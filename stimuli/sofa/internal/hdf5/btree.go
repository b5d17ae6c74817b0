package hdf5

// walkTree1 visits each child of the leaves of a version 1 B-tree, with the key before it.
func (f *File) walkTree1(root uint64, keySize int, visit func(key *cursor, child uint64)) {
	var walk func(address uint64, above int)
	walk = func(address uint64, above int) {
		c := f.block(address, "TREE", "B-tree node")
		c.skip(1)
		level, entries := c.u8(), c.u16()
		if level >= above {
			damaged("a B-tree contains itself")
		}
		c.skip(2 * f.offsetSize) // siblings
		for range entries {
			key, child := c.sub(uint64(keySize), "B-tree key"), c.address()
			if level == 0 {
				visit(key, child)
			} else {
				walk(child, level)
			}
		}
	}
	walk(root, maxDepth)
}

// tree2 is a version 2 B-tree. The widths of its pointers' fields are not stored: they follow
// from how many records a node and all that is below it could hold.
type tree2 struct {
	f          *File
	recordSize uint64
	countSize  int
	totalSizes []int // by the child's depth
	visit      func(record *cursor)
}

// walkTree2 visits every record of a version 2 B-tree, in no particular order.
func (f *File) walkTree2(address uint64, visit func(record *cursor)) {
	const overhead = 10 // a node's signature, version, type and checksum
	c := f.block(address, "BTHD", "B-tree header")
	c.version(0, 0)
	c.skip(1)
	nodeSize, recordSize, depth := c.uint(4), c.uint(2), c.u16()
	c.skip(2)
	root, count := c.address(), c.uint(2)
	c.length()
	c.checksum()
	if recordSize == 0 || nodeSize < overhead+recordSize || depth > maxDepth {
		damaged("a B-tree has an impossible shape")
	}
	total := (nodeSize - overhead) / recordSize
	t := tree2{f: f, recordSize: recordSize, countSize: bytesFor(total), totalSizes: []int{0}, visit: visit}
	for d := range depth {
		pointerSize := uint64(f.offsetSize + t.countSize + t.totalSizes[d])
		records := (nodeSize - overhead - pointerSize) / (recordSize + pointerSize)
		total = (records+1)*total + records
		t.totalSizes = append(t.totalSizes, bytesFor(total))
	}
	if root != undefined {
		t.walk(root, count, depth)
	}
}

func (t tree2) walk(address, count uint64, depth int) {
	signature, pointerSize := "BTLF", 0
	if depth > 0 {
		signature, pointerSize = "BTIN", t.f.offsetSize+t.countSize+t.totalSizes[depth-1]
	}
	c := t.f.block(address, signature, "B-tree node")
	c.skip(2)
	records := c.sub(product(count, t.recordSize), c.what)
	pointers := c.sub(product(count+1, uint64(pointerSize)), c.what)
	c.checksum()
	for range count {
		t.visit(records.sub(t.recordSize, "B-tree record"))
	}
	for pointers.left() > 0 {
		child, childCount := pointers.address(), pointers.uint(t.countSize)
		pointers.skip(t.totalSizes[depth-1])
		t.walk(child, childCount, depth-1)
	}
}
