package hdf5

import "strings"

// Attributes returns the object's text attributes. Those of other types are left out.
// The strings of an array are joined by newlines.
func (o *Object) Attributes() (_ map[string]string, err error) {
	defer catch(&err)
	attributes := map[string]string{}
	for _, m := range o.messages {
		if m.kind == msgAttribute {
			refuseShared(m.flags)
			o.f.readAttribute(m.body, attributes)
		}
	}
	if c := o.find(msgAttributeInfo, "attribute index"); c != nil {
		c.walkDense(2, func(heap *fractalHeap, record *cursor) {
			id := record.sub(8, "heap ID")
			refuseShared(record.u8())
			o.f.readAttribute(heap.object(id), attributes)
		})
	}
	return attributes, nil
}

func refuseShared(flags int) {
	if flags&flagShared != 0 {
		unsupported("the shared message table")
	}
}

func (f *File) readAttribute(body []byte, attributes map[string]string) {
	c := f.over(body, "attribute")
	version, flags := c.version(1, 3), c.u8()
	nameSize, typeSize, spaceSize := c.uint(2), c.uint(2), c.uint(2)
	switch version {
	case 1:
		flags, nameSize, typeSize, spaceSize = 0, padded8(nameSize), padded8(typeSize), padded8(spaceSize)
	case 3:
		c.skip(1) // character set
	}
	name := terminated(c.bytes(nameSize))
	typeField, spaceField := c.sub(typeSize, "datatype"), c.sub(spaceSize, "dataspace")
	if flags&1 != 0 {
		typeField = typeField.shared(msgDatatype)
	}
	if flags&2 != 0 {
		spaceField = spaceField.shared(msgDataspace)
	}
	t := typeField.datatype()
	if !t.isText() {
		return
	}
	var lines []string
	for range spaceField.dataspace().count() {
		if t.class == classString {
			lines = append(lines, strings.TrimRight(terminated(c.bytes(t.size)), " "))
		} else {
			lines = append(lines, c.variableString())
		}
	}
	separator := "\n"
	if t.size == 1 {
		separator = "" // an array of characters
	}
	attributes[name] = strings.Join(lines, separator)
}

func (c *cursor) variableString() string {
	size, collection, index := c.uint(4), c.address(), c.uint(4)
	if size == 0 {
		return ""
	}
	return terminated(c.f.over(c.f.globalHeap(collection)[index], "string").bytes(size))
}
