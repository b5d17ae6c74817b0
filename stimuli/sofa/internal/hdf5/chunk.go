package hdf5

import "slices"

// Types of chunk index, from HDF5 1.10 on.
const (
	indexSingle = iota + 1
	indexImplicit
	indexFixedArray
	indexExtensibleArray
	indexTree2
)

// chunked is a dataset that is stored as a grid of equal blocks.
type chunked struct {
	*dataset
	chunkDims  []uint64
	chunkBytes uint64
	rawEdges   bool // chunks that overhang the array are not filtered
}

// chunk says where one block is stored.
type chunk struct {
	address, size uint64
	skipped       uint64 // one bit for each filter that was not applied
}

// newChunked reads a chunk's dimensions, which end with the element's size.
func (d *dataset) newChunked(c *cursor, count, fieldSize int) *chunked {
	if len(d.dims) == 0 || count != len(d.dims)+1 {
		damaged("a dataset and its chunks differ in rank")
	}
	dims := make([]uint64, count)
	for i := range dims {
		dims[i] = c.uint(fieldSize)
	}
	size := product(dims...)
	if size == 0 || dims[count-1] != d.elementSize {
		damaged("a dataset has chunks of shape %v", dims)
	}
	if size > 8*maxValues {
		fail(ErrTooLarge, "chunks of %d bytes", size)
	}
	return &chunked{dataset: d, chunkDims: dims[:count-1], chunkBytes: size}
}

func (d *dataset) readChunksByTree1(c *cursor) {
	count, root := c.u8(), c.address()
	g := d.newChunked(c, count, 4)
	if root == undefined {
		return
	}
	cell := make([]uint64, len(d.dims))
	d.f.walkTree1(root, 8+8*count, func(key *cursor, address uint64) {
		stored := chunk{address: address, size: key.uint(4), skipped: key.uint(4)}
		for i, size := range g.chunkDims {
			start := key.uint(8)
			if start%size != 0 {
				damaged("a chunk is out of line with its grid")
			}
			cell[i] = start / size
		}
		g.place(cell, stored)
	})
}

func (d *dataset) readChunksByIndex(c *cursor) {
	flags, count, fieldSize := c.u8(), c.u8(), c.u8()
	g := d.newChunked(c, count, fieldSize)
	g.rawEdges = flags&1 != 0
	single := chunk{size: g.chunkBytes}
	index := c.u8()
	switch index {
	case indexSingle:
		if flags&2 != 0 {
			single.size, single.skipped = c.length(), c.uint(4)
		}
	case indexImplicit:
	case indexFixedArray: // the parameters of these three are repeated in their headers
		c.skip(1)
	case indexExtensibleArray:
		c.skip(5)
	case indexTree2:
		c.skip(6)
	default:
		unsupported("chunk index type %d", index)
	}
	if single.address = c.address(); single.address != undefined {
		g.readIndex(index, single)
	}
}

// readIndex places every chunk. first holds the index's address or, if there is no index
// to speak of, the first chunk.
func (g *chunked) readIndex(index int, first chunk) {
	entry := func(n uint64, c *cursor) { g.place(g.cell(n), g.entry(c, 0)) }
	switch index {
	case indexSingle:
		g.place(g.cell(0), first)
	case indexImplicit:
		count := product(g.grid()...)
		g.f.at(first.address, "dataset").bytes(product(count, g.chunkBytes))
		for n := range count {
			g.place(g.cell(n), chunk{address: first.address + n*g.chunkBytes, size: g.chunkBytes})
		}
	case indexFixedArray:
		g.f.walkFixedArray(first.address, entry)
	case indexExtensibleArray:
		g.f.walkExtensibleArray(first.address, entry)
	case indexTree2:
		cell := make([]uint64, len(g.dims))
		g.f.walkTree2(first.address, func(record *cursor) {
			stored := g.entry(record, 8*len(cell))
			for i := range cell {
				cell[i] = record.uint(8)
			}
			g.place(cell, stored)
		})
	}
}

// entry reads an index entry, of which the last trailing bytes are something else.
func (g *chunked) entry(c *cursor, trailing int) chunk {
	stored := chunk{address: c.address(), size: g.chunkBytes}
	if c.left() > trailing {
		stored.size, stored.skipped = c.uint(c.left()-trailing-4), c.uint(4)
	}
	return stored
}

// grid is the number of chunks along each dimension, were the array grown to its maximum.
func (g *chunked) grid() []uint64 {
	grid := make([]uint64, len(g.dims))
	for i, size := range g.maxDims {
		grid[i] = ceilDiv(size, g.chunkDims[i])
	}
	return grid
}

// cell is the place in the grid of the nth chunk. An unlimited dimension varies slowest.
func (g *chunked) cell(n uint64) []uint64 {
	slowest := max(slices.Index(g.maxDims, undefined), 0)
	cell := g.grid()
	for i, size := range slices.Backward(cell) {
		if i != slowest {
			cell[i], n = n%size, n/size
		}
	}
	cell[slowest] = n
	return cell
}

// place decodes a chunk into its part of the array.
func (g *chunked) place(cell []uint64, stored chunk) {
	if stored.address == undefined {
		return
	}
	for i, size := range g.chunkDims {
		if cell[i] >= ceilDiv(g.dims[i], size) {
			return // the array has not grown this far, or has shrunk
		}
		if g.rawEdges && (cell[i]+1)*size > g.dims[i] {
			stored.skipped = undefined
		}
	}
	data := g.unfilter(g.f.at(stored.address, "chunk").bytes(stored.size), stored.skipped, g.chunkBytes)
	if uint64(len(data)) != g.chunkBytes {
		damaged("a chunk holds %d bytes instead of %d", len(data), g.chunkBytes)
	}
	g.scatter(g.values, data, cell, 0)
}

// scatter copies along one dimension. dst and src span that dimension and all later ones.
func (g *chunked) scatter(dst []float64, src []byte, cell []uint64, dim int) {
	start := cell[dim] * g.chunkDims[dim]
	n := min(g.chunkDims[dim], g.dims[dim]-start)
	if dim == len(cell)-1 {
		g.decode(dst[start:start+n], src)
		return
	}
	dstStep, srcStep := uint64(len(dst))/g.dims[dim], uint64(len(src))/g.chunkDims[dim]
	for i := range n {
		g.scatter(dst[(start+i)*dstStep:][:dstStep], src[i*srcStep:][:srcStep], cell, dim+1)
	}
}
