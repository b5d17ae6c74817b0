// Package radix4 is the transform under every FFT and fast convolution in the engine.
//
// It treats n complex values as a polynomial modulo xⁿ − r, and splits that into its four
// remainders modulo x^(n/4) − ⁴√r until n values are left. The remainders form a tree:
// node k has r = exp(−2πi·ρ(k)), where ρ mirrors k's bits about the binary point, and its
// children are 4k to 4k+3. Each block therefore needs just one set of twiddle factors.
//
// Values are stored as n real parts, then n imaginary parts. Results stay in the tree's
// order, because convolution has no use for any other.
package radix4

import (
	"math"
	"math/bits"
	"sync"
)

// MinSize is the fewest complex values that a Plan transforms.
const MinSize = 16

// cacheBlock is the number of complex values that fit the first-level cache with room to spare.
const cacheBlock = 1024

// Plan is a transform of one size. It is immutable, so goroutines may share it.
type Plan struct {
	passes
	size int
	// halving is the twiddle factor of the radix-2 step that starts a size of 2·4ᵏ.
	halving complex128
	// levels[d] holds u, u² and u³ for each block at depth d, as six numbers, where u⁴ = r.
	levels [][]float64
	// leaves holds the same for the last level, each number for four blocks side by side.
	leaves []float64
}

var plans sync.Map // [2]int{size, root} → *Plan

// Cyclic returns the DFT of size complex values, a power of two of at least MinSize.
// Bin says where each result lies.
func Cyclic(size int) *Plan { return planFor(size, 0) }

// Negacyclic returns a transform of length real values, a power of two of at least
// 2·MinSize. The product of two such transforms is that of the convolution in which the
// overhang wraps round with its sign changed. Reducing modulo x^(length/2) − i makes the
// second half of the values the imaginary parts, so real input needs no packing.
func Negacyclic(length int) *Plan { return planFor(length/2, 3) }

func planFor(size, root int) *Plan {
	key := [2]int{size, root}
	if p, ok := plans.Load(key); ok {
		return p.(*Plan)
	}
	p := &Plan{passes: fastest, size: size}
	blocks := 1
	if p.halves() {
		p.halving, blocks = rootOfNode(root, 2), 2
	}
	for ; blocks < size/4; blocks *= 4 {
		p.levels = append(p.levels, twiddles(root*blocks, blocks, 1))
	}
	p.leaves = twiddles(root*blocks, blocks, 4)
	plans.Store(key, p)
	return p
}

func (p *Plan) halves() bool { return bits.TrailingZeros(uint(p.size))%2 == 1 }

// rootOfNode returns the principal degree-th root of the node's r.
func rootOfNode(node int, degree float64) complex128 {
	turns := float64(bits.Reverse32(uint32(node))) / (1 << 32)
	sin, cos := math.Sincos(-2 * math.Pi * turns / degree)
	return complex(cos, sin)
}

func twiddles(firstNode, blocks, lanes int) []float64 {
	table := make([]float64, 6*blocks)
	for b := range blocks {
		u, u2 := rootOfNode(firstNode+b, 4), rootOfNode(firstNode+b, 2)
		for power, w := range [3]complex128{u, u2, u * u2} {
			at := b/lanes*6*lanes + 2*power*lanes + b%lanes
			table[at], table[at+lanes] = real(w), imag(w)
		}
	}
	return table
}

// Bin returns the frequency index of the result that a Cyclic plan leaves at position.
func (p *Plan) Bin(position int) int {
	leaf := position&^15 | position&3<<2 | position>>2&3 // the last level transposes 4 × 4 values
	return int(bits.Reverse(uint(leaf)) >> (bits.LeadingZeros(uint(p.size)) + 1))
}

// Forward transforms x in place.
func (p *Plan) Forward(x []float64) {
	re, im := x[:p.size], x[p.size:2*p.size]
	if !p.halves() {
		p.forward(re, im, 0, 0)
		return
	}
	half := p.size / 2
	p.forwardHalves(re, im, real(p.halving), imag(p.halving))
	p.forward(re[:half], im[:half], 0, 0)
	p.forward(re[half:], im[half:], 0, 1)
}

// Inverse undoes Forward in place, but for a factor of the number of complex values.
func (p *Plan) Inverse(x []float64) {
	re, im := x[:p.size], x[p.size:2*p.size]
	if !p.halves() {
		p.inverse(re, im, 0, 0)
		return
	}
	half := p.size / 2
	p.inverse(re[:half], im[:half], 0, 0)
	p.inverse(re[half:], im[half:], 0, 1)
	p.inverseHalves(re, im, real(p.halving), imag(p.halving))
}

// forward goes depth first until a block fits the cache, then level by level.
func (p *Plan) forward(re, im []float64, depth, block int) {
	quarter := len(re) / 4
	if len(re) > cacheBlock {
		p.forwardLevel(re, im, p.levels[depth][6*block:], quarter)
		for c := range 4 {
			p.forward(re[c*quarter:][:quarter], im[c*quarter:][:quarter], depth+1, 4*block+c)
		}
		return
	}
	for ; quarter > 1; quarter, depth, block = quarter/4, depth+1, 4*block {
		p.forwardLevel(re, im, p.levels[depth][6*block:], quarter)
	}
	p.forwardLeaves(re, im, p.leaves[6*block:])
}

func (p *Plan) inverse(re, im []float64, depth, block int) {
	if quarter := len(re) / 4; len(re) > cacheBlock {
		for c := range 4 {
			p.inverse(re[c*quarter:][:quarter], im[c*quarter:][:quarter], depth+1, 4*block+c)
		}
		p.inverseLevel(re, im, p.levels[depth][6*block:], quarter)
		return
	}
	block *= len(re) / 4
	p.inverseLeaves(re, im, p.leaves[6*block:])
	for quarter, level := 4, len(p.levels)-1; level >= depth; quarter, level = 4*quarter, level-1 {
		block /= 4
		p.inverseLevel(re, im, p.levels[level][6*block:], quarter)
	}
}
