package hdf5

import (
	"encoding/binary"
	"math"
)

// Classes of datatype.
const (
	classInteger        = 0
	classFloat          = 1
	classString         = 3
	classVariableLength = 9
)

var classNames = [16]string{2: "time", 3: "string", 4: "bit-field", 5: "opaque", 6: "compound",
	7: "reference", 8: "enumerated", 9: "variable-length", 10: "array", 11: "complex",
	12: "unknown", 13: "unknown", 14: "unknown", 15: "unknown"}

type datatype struct {
	class, flags int
	size         uint64  // bytes per element
	properties   *cursor // the fields that depend on the class
}

func (c *cursor) datatype() datatype {
	t := datatype{class: c.u8() & 0x0f, flags: int(c.uint(3)), size: c.uint(4), properties: c}
	if t.size == 0 {
		damaged("a datatype has no size")
	}
	return t
}

func (t datatype) isText() bool {
	return t.class == classString || t.class == classVariableLength && t.flags&0x0f == 1
}

// decoder converts packed elements until dst is full.
type decoder func(dst []float64, src []byte)

func (t datatype) decoder() decoder {
	if t.class != classInteger && t.class != classFloat {
		unsupported("%s data where numbers belong", classNames[t.class])
	}
	offset, precision := t.properties.uint(2), t.properties.uint(2)
	if t.class == classInteger {
		if t.size > 8 || precision == 0 || offset+precision > 8*t.size {
			unsupported("%d-bit integers in %d bytes", precision, t.size)
		}
		return t.integerDecoder(offset, precision)
	}
	t.properties.skip(3)
	mantissa, bias := t.properties.u8(), t.properties.uint(4)
	var order binary.ByteOrder = binary.LittleEndian
	if t.bigEndian() {
		order = binary.BigEndian
	}
	switch {
	case t.flags&0x40 != 0:
		unsupported("VAX byte order")
	case t.size == 8 && mantissa == 52 && bias == 1023:
		return func(dst []float64, src []byte) {
			for i := range dst {
				dst[i] = math.Float64frombits(order.Uint64(src[8*i:]))
			}
		}
	case t.size == 4 && mantissa == 23 && bias == 127:
		return func(dst []float64, src []byte) {
			for i := range dst {
				dst[i] = float64(math.Float32frombits(order.Uint32(src[4*i:])))
			}
		}
	}
	unsupported("%d-bit floating point with a %d-bit mantissa", precision, mantissa)
	return nil
}

func (t datatype) bigEndian() bool { return t.flags&1 != 0 }

func (t datatype) integerDecoder(offset, precision uint64) decoder {
	size, signed := int(t.size), t.flags&0x08 != 0
	return func(dst []float64, src []byte) {
		for i := range dst {
			var v uint64
			for j, b := range src[i*size : (i+1)*size] {
				if t.bigEndian() {
					j = size - 1 - j
				}
				v |= uint64(b) << (8 * j)
			}
			if v <<= 64 - offset - precision; signed {
				dst[i] = float64(int64(v) >> (64 - precision))
			} else {
				dst[i] = float64(v >> (64 - precision))
			}
		}
	}
}

// dataspace is an array's shape. A scalar has no dimensions.
type dataspace struct {
	dims, maxDims []uint64 // an unlimited maximum is undefined
}

func (c *cursor) dataspace() dataspace {
	const null = 2
	version, rank, flags, kind := c.version(1, 2), c.u8(), c.u8(), c.u8()
	if version == 1 {
		c.skip(4)
	} else if kind == null {
		return dataspace{[]uint64{0}, []uint64{0}}
	}
	if rank > maxDepth {
		damaged("an array has %d dimensions", rank)
	}
	s := dataspace{make([]uint64, rank), make([]uint64, rank)}
	for i := range rank {
		s.dims[i] = c.length()
	}
	for i, size := range s.dims {
		if flags&1 != 0 {
			size = max(size, c.orUndefined(c.f.lengthSize))
		}
		s.maxDims[i] = size
	}
	return s
}

func (s dataspace) count() uint64 { return product(s.dims...) }
