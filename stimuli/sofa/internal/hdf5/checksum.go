package hdf5

import (
	"encoding/binary"
	"math/bits"
)

// metadataMatches is a variable so that fuzzing can reach the code behind the checksums.
var metadataMatches = func(data []byte, stored uint32) bool { return lookup3(data) == stored }

// lookup3 is Bob Jenkins's hash of that name with a seed of 0. HDF5 guards metadata with it.
func lookup3(data []byte) uint32 {
	start := 0xdeadbeef + uint32(len(data))
	s := [3]uint32{start, start, start}
	for len(data) > 0 {
		var block [12]byte
		data = data[copy(block[:], data):]
		for i := range s {
			s[i] += binary.LittleEndian.Uint32(block[4*i:])
		}
		if len(data) > 0 {
			for i, turn := range [...]int{4, 6, 8, 16, 19, 4} {
				x, y, z := &s[i%3], &s[(i+1)%3], &s[(i+2)%3]
				*x = (*x - *z) ^ bits.RotateLeft32(*z, turn)
				*z += *y
			}
			continue
		}
		for i, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
			x, y := &s[(i+2)%3], s[(i+1)%3]
			*x = (*x ^ y) - bits.RotateLeft32(y, turn)
		}
	}
	return s[2]
}

// fletcher32Matches checks Fletcher's two sums over big-endian 16-bit words. They are
// compared modulo 65535, where 0 and 65535 are the same number.
func fletcher32Matches(data []byte, stored uint32) bool {
	const modulus = 65535
	var low, high uint32
	for i := 0; i < len(data); i += 2 {
		word := uint32(data[i]) << 8
		if i+1 < len(data) {
			word |= uint32(data[i+1])
		}
		low = (low + word) % modulus
		high = (high + low) % modulus
	}
	return low == (stored&0xffff)%modulus && high == (stored>>16)%modulus
}
