package hdf5

// Types of header message.
const (
	msgDataspace     = 0x01
	msgLinkInfo      = 0x02
	msgDatatype      = 0x03
	msgFillValue     = 0x05
	msgLink          = 0x06
	msgExternalFiles = 0x07
	msgLayout        = 0x08
	msgFilters       = 0x0b
	msgAttribute     = 0x0c
	msgContinuation  = 0x10
	msgSymbolTable   = 0x11
	msgAttributeInfo = 0x15
)

// flagShared marks a message that only points to where the real one is kept.
const flagShared = 0x02

// Object is a group or a dataset.
type Object struct {
	f        *File
	messages []message
}

type message struct {
	kind, flags int
	body        []byte
}

// headerFormat says how an object header lays out its messages.
type headerFormat struct {
	version          int
	kindSize, filler int // bytes of a message's type, and between its flags and its body
}

func (f *File) object(address uint64) *Object {
	o := &Object{f: f}
	first, format := f.firstHeaderBlock(address)
	for blocks := []*cursor{first}; len(blocks) > 0; blocks = blocks[1:] {
		c := blocks[0]
		for c.left() >= format.kindSize+3+format.filler {
			kind, size, flags := int(c.uint(format.kindSize)), c.uint(2), c.u8()
			c.skip(format.filler)
			switch body := c.bytes(size); kind {
			case 0: // free space
			case msgContinuation:
				blocks = append(blocks, f.nextHeaderBlock(f.over(body, "header continuation"), format))
			default:
				o.messages = append(o.messages, message{kind, flags, body})
			}
		}
	}
	return o
}

func (f *File) firstHeaderBlock(address uint64) (*cursor, headerFormat) {
	const what = "header"
	if c := f.at(address, what); c.u8() == 1 {
		c.skip(7)
		size := c.uint(4)
		c.skip(4)
		return c.sub(size, what), headerFormat{version: 1, kindSize: 2, filler: 3}
	}
	c := f.block(address, "OHDR", what)
	format := headerFormat{version: c.version(2, 2), kindSize: 1}
	flags := c.u8()
	if flags&0x04 != 0 {
		format.filler = 2 // creation order
	}
	if flags&0x20 != 0 {
		c.skip(16) // times
	}
	if flags&0x10 != 0 {
		c.skip(4) // limits of compact attribute storage
	}
	messages := c.sub(c.uint(1<<(flags&3)), what)
	c.checksum()
	return messages, format
}

func (f *File) nextHeaderBlock(pointer *cursor, format headerFormat) *cursor {
	address, size := pointer.address(), pointer.length()
	if format.version == 1 {
		return f.at(address, pointer.what).sub(size, pointer.what)
	}
	c := f.block(address, "OCHK", pointer.what)
	messages := c.sub(size-8, pointer.what)
	c.checksum()
	return messages
}

// find returns the first message of a kind, or nil.
func (o *Object) find(kind int, what string) *cursor {
	for _, m := range o.messages {
		if m.kind != kind {
			continue
		}
		c := o.f.over(m.body, what)
		if m.flags&flagShared != 0 {
			return c.shared(kind)
		}
		return c
	}
	return nil
}

func (o *Object) require(kind int, what string) *cursor {
	c := o.find(kind, what)
	if c == nil {
		damaged("a dataset has no %s", what)
	}
	return c
}

// shared follows a pointer to a message in another object, such as a named datatype.
func (c *cursor) shared(kind int) *cursor {
	version, place := c.version(1, 3), c.u8()
	if version == 1 {
		c.skip(6 + c.f.lengthSize)
	}
	if version == 3 && place == 1 {
		unsupported("the shared message table")
	}
	for _, m := range c.f.object(c.address()).messages {
		if m.kind == kind && m.flags&flagShared == 0 {
			return c.f.over(m.body, c.what)
		}
	}
	damaged("a shared %s is missing", c.what)
	return nil
}
