package hdf5

import "strings"

// Types of link. Any other leads to another file.
const (
	hardLink = 0
	softLink = 1
)

type link struct {
	kind    int
	address uint64 // of a hard link
	path    string // of a soft link
}

// Lookup returns a member of the root group, or nil if there is none of that name.
func (f *File) Lookup(name string) (_ *Object, err error) {
	defer catch(&err)
	for range maxDepth {
		l, ok := f.links[name]
		switch {
		case !ok:
			return nil, nil
		case l.kind == hardLink:
			return f.object(l.address), nil
		case l.kind != softLink:
			unsupported("an external link")
		}
		if name = strings.TrimPrefix(l.path, "/"); strings.Contains(name, "/") {
			unsupported("a soft link into another group")
		}
	}
	damaged("its soft links form a loop")
	return nil, nil
}

// links lists a group's members, from a symbol table, its header or a fractal heap.
func (o *Object) links() map[string]link {
	links := map[string]link{}
	if c := o.find(msgSymbolTable, "symbol table"); c != nil {
		tree, names := c.address(), o.f.localHeap(c.address())
		o.f.walkTree1(tree, o.f.lengthSize, func(_ *cursor, node uint64) {
			o.f.readSymbols(node, names, links)
		})
	}
	for _, m := range o.messages {
		if m.kind == msgLink {
			o.f.readLink(m.body, links)
		}
	}
	if c := o.find(msgLinkInfo, "link index"); c != nil {
		c.walkDense(8, func(heap *fractalHeap, record *cursor) {
			record.skip(4) // hash of the name
			o.f.readLink(heap.object(record), links)
		})
	}
	return links
}

func (f *File) readLink(body []byte, links map[string]link) {
	c := f.over(body, "link")
	c.version(1, 1)
	flags := c.u8()
	var l link
	if flags&0x08 != 0 {
		l.kind = c.u8()
	}
	if flags&0x04 != 0 {
		c.skip(8) // creation order
	}
	if flags&0x10 != 0 {
		c.skip(1) // character set
	}
	name := string(c.bytes(c.uint(1 << (flags & 3))))
	switch l.kind {
	case hardLink:
		l.address = c.address()
	case softLink:
		l.path = string(c.bytes(c.uint(2)))
	}
	links[name] = l
}

func (f *File) readSymbols(address uint64, names localHeap, links map[string]link) {
	const cachedSoftLink = 2
	c := f.block(address, "SNOD", "symbol table node")
	c.skip(2)
	for range c.u16() {
		name, l := names.text(c.length()), link{address: c.address()}
		cached := c.uint(4)
		c.skip(4)
		if scratch := c.sub(16, c.what); cached == cachedSoftLink {
			l = link{kind: softLink, path: names.text(scratch.uint(4))}
		}
		links[name] = l
	}
}

// walkDense visits the name index that a link-info or attribute-info message points to.
// The two differ only in the width of their creation counter.
func (c *cursor) walkDense(counterSize int, visit func(heap *fractalHeap, record *cursor)) {
	c.version(0, 0)
	if c.u8()&1 != 0 {
		c.skip(counterSize)
	}
	heapAddress, index := c.address(), c.address()
	if heapAddress == undefined {
		return
	}
	heap := c.f.fractalHeap(heapAddress)
	c.f.walkTree2(index, func(record *cursor) { visit(heap, record) })
}
