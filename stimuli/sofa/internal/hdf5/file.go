// Package hdf5 reads the part of HDF5 that netCDF-4, and so SOFA, uses: numeric datasets in
// the root group, and text attributes.
//
// Files are untrusted. Every read is bounds-checked, checksums are verified, and both work
// and memory are limited in proportion to the file's size.
//
// Reference: The HDF Group, HDF5 File Format Specification, version 3.0.
package hdf5

import (
	"bytes"
	"errors"
	"fmt"
)

var (
	// ErrDamaged marks a file that breaks the format.
	ErrDamaged = errors.New("the file is damaged")
	// ErrUnsupported marks a valid feature that this package does not read.
	ErrUnsupported = errors.New("unsupported HDF5 feature")
	// ErrTooLarge marks a dataset that would take too much memory.
	ErrTooLarge = errors.New("too large to load")
)

const (
	signature = "\x89HDF\r\n\x1a\n"
	// undefined is the address of something that was never written.
	undefined = ^uint64(0)
	// maxDepth bounds trees and chains of links, which are shallow in any real file.
	maxDepth = 32
	// maxInflation is just above deflate's best ratio, 1032 to 1.
	maxInflation = 1100
)

// File is an open HDF5 file. It is meant to be read once, by one goroutine.
type File struct {
	data                   []byte // from the superblock on, since addresses count from there
	offsetSize, lengthSize int
	root                   *Object
	links                  map[string]link
	collections            map[uint64]map[uint64][]byte // global heaps by address
	// readBudget and inflateBudget are the bytes that may still be parsed and inflated.
	// They end any cycle, and any attempt to use the same bytes over and over.
	readBudget, inflateBudget uint64
	valueBudget               uint64 // the numbers that may still be returned
}

// Is reports whether data has an HDF5 signature.
func Is(data []byte) bool { return superblockOffset(data) >= 0 }

// superblockOffset looks at 0, 512, 1024, 2048 and so on, past any user block.
func superblockOffset(data []byte) int {
	for at := 0; at < len(data); at = max(512, 2*at) {
		if bytes.HasPrefix(data[at:], []byte(signature)) {
			return at
		}
	}
	return -1
}

// Open reads the superblock and the root group. The file keeps data and does not change it.
func Open(data []byte) (_ *File, err error) {
	defer catch(&err)
	start := superblockOffset(data)
	if start < 0 {
		damaged("it has no HDF5 signature")
	}
	size := uint64(len(data))
	f := &File{
		data:          data[start:],
		collections:   map[uint64]map[uint64][]byte{},
		readBudget:    16*size + 1<<20,
		inflateBudget: maxInflation * size,
		valueBudget:   min(maxValues, maxValuesPerByte*size),
	}
	f.root = f.object(f.superblock())
	f.links = f.root.links()
	return f, nil
}

// superblock returns the address of the root group's header.
func (f *File) superblock() (root uint64) {
	c := f.at(0, "superblock")
	c.skip(len(signature))
	version := c.u8()
	if version > 3 {
		unsupported("superblock version %d", version)
	}
	if version < 2 {
		c.skip(4)
	}
	f.offsetSize, f.lengthSize = c.u8(), c.u8()
	for _, size := range []int{f.offsetSize, f.lengthSize} {
		if size != 2 && size != 4 && size != 8 {
			unsupported("addresses of %d bytes", size)
		}
	}
	c.skip([]int{9, 13, 1, 1}[version]) // B-tree ranks and flags
	base, _, end := c.address(), c.address(), c.address()
	if version < 2 {
		if c.address() != undefined {
			unsupported("a file split into several parts")
		}
		c.length() // the root group's name
	}
	root = c.address()
	if version >= 2 {
		c.checksum()
	}
	if end-base > uint64(len(f.data)) {
		damaged("it is cut short, at %d of %d bytes", len(f.data), end-base)
	}
	return root
}

// Root is the root group, which holds the global attributes.
func (f *File) Root() *Object { return f.root }

// failure carries an error from deep in the parser up to catch. It never leaves the package.
type failure struct{ err error }

func fail(kind error, format string, args ...any) {
	panic(failure{fmt.Errorf("%w: %s", kind, fmt.Sprintf(format, args...))})
}

func damaged(format string, args ...any)     { fail(ErrDamaged, format, args...) }
func unsupported(format string, args ...any) { fail(ErrUnsupported, format, args...) }

// catch is deferred by every exported function that parses.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.err
	default:
		panic(r)
	}
}
