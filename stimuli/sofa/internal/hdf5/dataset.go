package hdf5

const (
	// maxValues is the most that is read from one file: 2 GiB as float64.
	maxValues = 1 << 28
	// maxValuesPerByte is just above what deflate makes of silence in float32.
	maxValuesPerByte = maxInflation / 4
)

// Classes of layout.
const (
	layoutCompact = iota
	layoutContiguous
	layoutChunked
	layoutVirtual
)

// Array is a dataset's numbers. The last dimension varies fastest.
type Array struct {
	Shape  []int
	Values []float64
}

// dataset is an array while it is being read.
type dataset struct {
	dataspace
	f           *File
	elementSize uint64
	decode      decoder
	filters     []filter
	values      []float64
}

// Array reads a numeric dataset. Parts that were never written hold its fill value.
func (o *Object) Array() (_ Array, err error) {
	defer catch(&err)
	if o.find(msgExternalFiles, "list of files") != nil {
		unsupported("data stored in external files")
	}
	t := o.require(msgDatatype, "datatype").datatype()
	d := &dataset{
		dataspace: o.require(msgDataspace, "dataspace").dataspace(),
		f:         o.f, elementSize: t.size, decode: t.decoder(), filters: o.filters(),
	}
	shape := make([]int, len(d.dims))
	for i, size := range d.dims {
		if max(size, d.count()) > o.f.valueBudget {
			fail(ErrTooLarge, "an array of shape %v, where there is room for %d values", d.dims, o.f.valueBudget)
		}
		shape[i] = int(size)
	}
	o.f.valueBudget -= d.count()
	d.values = make([]float64, d.count())
	if len(d.values) > 0 {
		d.fill(o.find(msgFillValue, "fill value"))
		d.read(o.require(msgLayout, "data layout"))
	}
	return Array{shape, d.values}, nil
}

func (d *dataset) fill(c *cursor) {
	if c == nil {
		return
	}
	var defined bool
	if c.version(1, 3) < 3 {
		c.skip(2)
		defined = c.u8() != 0
	} else {
		defined = c.u8()&0x20 != 0
	}
	if !defined || c.uint(4) != d.elementSize {
		return
	}
	d.decode(d.values[:1], c.bytes(d.elementSize))
	for done := 1; done < len(d.values); done *= 2 {
		copy(d.values[done:], d.values[:done])
	}
}

func (d *dataset) read(c *cursor) {
	size := d.count() * d.elementSize
	version := c.version(3, 5)
	switch class := c.u8(); class {
	case layoutCompact:
		d.decode(d.values, c.sub(c.uint(2), "dataset").bytes(size))
	case layoutContiguous:
		if address := c.address(); address != undefined {
			d.decode(d.values, d.f.at(address, "dataset").bytes(size))
		}
	case layoutChunked:
		if version == 3 {
			d.readChunksByTree1(c)
		} else {
			d.readChunksByIndex(c)
		}
	case layoutVirtual:
		unsupported("a virtual dataset")
	default:
		unsupported("layout class %d", class)
	}
}
