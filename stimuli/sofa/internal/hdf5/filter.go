package hdf5

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"slices"
)

// Registered filter numbers.
const (
	filterDeflate    = 1
	filterShuffle    = 2
	filterFletcher32 = 3
)

var otherFilters = map[int]string{4: "szip", 5: "n-bit", 6: "scale-offset", 307: "bzip2",
	32000: "LZF", 32001: "Blosc", 32004: "LZ4", 32008: "bitshuffle", 32013: "ZFP", 32015: "Zstandard"}

type filter int

func (o *Object) filters() []filter {
	c := o.find(msgFilters, "filter pipeline")
	if c == nil {
		return nil
	}
	version, count := c.version(1, 2), c.u8()
	if count > maxDepth {
		damaged("a dataset has %d filters", count)
	}
	if version == 1 {
		c.skip(6)
	}
	filters := make([]filter, count)
	for i := range filters {
		id, nameSize := c.u16(), 0
		if version == 1 || id >= 256 {
			nameSize = c.u16()
		}
		c.skip(2)
		parameters := c.u16()
		if version == 1 {
			parameters += parameters % 2
		}
		c.skip(nameSize + 4*parameters)
		filters[i] = filter(id)
	}
	return filters
}

// unfilter undoes the pipeline, but for the filters whose bit is set in skipped.
// size is that of the chunk before it was filtered.
func (d *dataset) unfilter(data []byte, skipped, size uint64) []byte {
	for i, id := range slices.Backward(d.filters) {
		if skipped>>i&1 != 0 {
			continue
		}
		switch id {
		case filterDeflate:
			data = d.f.inflate(data, size+4*uint64(i)) // earlier filters may each add a checksum
		case filterShuffle:
			data = unshuffle(data, int(d.elementSize))
		case filterFletcher32:
			end := len(data) - 4
			if end < 0 || !fletcher32Matches(data[:end], binary.LittleEndian.Uint32(data[end:])) {
				damaged("a chunk fails its checksum")
			}
			data = data[:end]
		default:
			if name, ok := otherFilters[int(id)]; ok {
				unsupported("%s compression", name)
			}
			unsupported("filter number %d", id)
		}
	}
	return data
}

func (f *File) inflate(data []byte, limit uint64) []byte {
	limit = min(limit, maxInflation*uint64(len(data)))
	if limit > f.inflateBudget {
		damaged("its chunks overlap")
	}
	f.inflateBudget -= limit
	r, err := zlib.NewReader(bytes.NewReader(data))
	out := bytes.NewBuffer(make([]byte, 0, limit+bytes.MinRead))
	if err == nil {
		_, err = out.ReadFrom(io.LimitReader(r, int64(limit)+1))
	}
	if err != nil {
		damaged("a chunk cannot be decompressed (%v)", err)
	}
	return out.Bytes()
}

// unshuffle reassembles elements that were stored as all first bytes, all second bytes, and so on.
func unshuffle(data []byte, elementSize int) []byte {
	out := make([]byte, len(data))
	n := len(data) / elementSize
	for j := range elementSize {
		for i, b := range data[j*n : (j+1)*n] {
			out[i*elementSize+j] = b
		}
	}
	copy(out[n*elementSize:], data[n*elementSize:])
	return out
}
