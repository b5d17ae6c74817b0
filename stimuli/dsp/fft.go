package dsp

import (
	"math"
	"math/cmplx"
	"sync"

	"auricle/stimuli/internal/radix4"
	"auricle/stimuli/internal/simd"
)

// complexFFT is like RealFFT for complex signals.
type complexFFT struct {
	size int
	core *radix4.Plan
	work []float64
	// positions[k] is where the core leaves bin k, if it can transform this size itself.
	positions []int32
	// For other sizes: the chirp exp(−πi·n²/size), and the transform of its conjugate.
	chirp  []complex128
	kernel []float64
}

// newComplexFFT plans transforms of size values. The size must be positive.
func newComplexFFT(size int) *complexFFT {
	if size < radix4.MinSize || size != NextPowerOfTwo(size) {
		return newChirpFFT(size)
	}
	core := radix4.Cyclic(size)
	positions := cached(&binPositions, size, func() []int32 {
		positions := make([]int32, size)
		for i := range positions {
			positions[core.Bin(i)] = int32(i)
		}
		return positions
	})
	return &complexFFT{size: size, core: core, work: make([]float64, 2*size), positions: positions}
}

// Tables that all plans of one size share.
var binPositions, realTwiddles sync.Map

// cached keeps tables for powers of two, which are few and recur.
func cached[T any](tables *sync.Map, size int, build func() T) T {
	if table, ok := tables.Load(size); ok {
		return table.(T)
	}
	table := build()
	if size == NextPowerOfTwo(size) {
		tables.Store(size, table)
	}
	return table
}

// newChirpFFT turns the DFT into a convolution by kn = (k² + n² − (k−n)²)/2 (Bluestein's algorithm).
func newChirpFFT(size int) *complexFFT {
	n := max(NextPowerOfTwo(2*size-1), radix4.MinSize)
	f := &complexFFT{
		size: size, core: radix4.Cyclic(n), work: make([]float64, 2*n),
		chirp: make([]complex128, size), kernel: make([]float64, 2*n),
	}
	for i := range f.chirp {
		c := cmplx.Rect(1, -math.Pi*float64(int64(i)*int64(i)%int64(2*size))/float64(size))
		f.chirp[i] = c
		for _, at := range [2]int{i, (n - i) % n} {
			f.kernel[at], f.kernel[n+at] = real(c)/float64(n), -imag(c)/float64(n)
		}
	}
	f.core.Forward(f.kernel)
	return f
}

// Forward replaces the size values of x by their unscaled DFT.
func (f *complexFFT) Forward(x []complex128) {
	x = x[:f.size]
	if f.chirp != nil {
		f.forwardByChirp(x)
		return
	}
	re, im := f.work[:f.size], f.work[f.size:]
	for i, v := range x {
		re[i], im[i] = real(v), imag(v)
	}
	f.core.Forward(f.work)
	for k, at := range f.positions {
		x[k] = complex(re[at], im[at])
	}
}

func (f *complexFFT) forwardByChirp(x []complex128) {
	clear(f.work)
	re, im := f.work[:len(f.work)/2], f.work[len(f.work)/2:]
	for i, c := range f.chirp {
		re[i], im[i] = real(x[i]*c), imag(x[i]*c)
	}
	f.core.Forward(f.work)
	simd.Mul(f.work, f.work, f.kernel)
	f.core.Inverse(f.work)
	for k, c := range f.chirp {
		x[k] = complex(re[k], im[k]) * c
	}
}

// Inverse undoes Forward, including the division by the size.
func (f *complexFFT) Inverse(x []complex128) {
	x = x[:f.size]
	scale := 1 / float64(f.size)
	if f.chirp != nil {
		for i, v := range x {
			x[i] = complex(real(v)*scale, -imag(v)*scale)
		}
		f.forwardByChirp(x)
		for i, v := range x {
			x[i] = cmplx.Conj(v)
		}
		return
	}
	re, im := f.work[:f.size], f.work[f.size:]
	for k, at := range f.positions {
		re[at], im[at] = real(x[k]), imag(x[k])
	}
	f.core.Inverse(f.work)
	for i := range x {
		x[i] = complex(re[i]*scale, im[i]*scale)
	}
}

// RealFFT is a reusable plan for the DFT of one size of real signal, which its first size/2+1 bins give:
//
//	X[k] = Σ x[n]·exp(−2πi·kn/size)
//
// Any size works; powers of two are several times faster than others. Transforms allocate
// nothing. A plan holds scratch space, so each goroutine needs its own.
type RealFFT struct {
	size   int
	inner  *complexFFT // of half the size if that is whole, with even and odd samples as one complex value
	packed []complex128
	// twiddles[k] = −(i/2)·exp(−2πi·k/size) separates the even samples' spectrum from the odd ones'.
	twiddles []complex128
}

// NewRealFFT plans transforms of size samples. The size must be positive.
func NewRealFFT(size int) *RealFFT {
	if size%2 == 1 {
		return &RealFFT{size: size, inner: newComplexFFT(size), packed: make([]complex128, size)}
	}
	twiddles := cached(&realTwiddles, size, func() []complex128 {
		w := make([]complex128, size/4+1)
		for k := range w {
			w[k] = -0.5i * cmplx.Rect(1, -2*math.Pi*float64(k)/float64(size))
		}
		return w
	})
	return &RealFFT{size: size, inner: newComplexFFT(size / 2), packed: make([]complex128, size/2), twiddles: twiddles}
}

// Forward writes the size/2+1 unscaled bins of x to bins. If x is shorter than the size
// it is padded with zeros; it must not be longer.
func (f *RealFFT) Forward(bins []complex128, x []float64) {
	z, half := f.packed, f.size/2
	bins = bins[:half+1]
	if f.twiddles == nil {
		clear(z[len(x):])
		for i, v := range x {
			z[i] = complex(v, 0)
		}
		f.inner.Forward(z)
		copy(bins, z)
		return
	}
	pairs := len(x) / 2
	for i := range pairs {
		z[i] = complex(x[2*i], x[2*i+1])
	}
	clear(z[pairs:])
	if len(x)%2 == 1 {
		z[pairs] = complex(x[len(x)-1], 0)
	}
	f.inner.Forward(z)
	bins[0], bins[half] = complex(real(z[0])+imag(z[0]), 0), complex(real(z[0])-imag(z[0]), 0)
	for k := 1; k < len(f.twiddles); k++ {
		a, b := z[k], cmplx.Conj(z[half-k])
		even, odd := complex(real(a+b)/2, imag(a+b)/2), f.twiddles[k]*(a-b)
		bins[k], bins[half-k] = even+odd, cmplx.Conj(even-odd)
	}
}

// Inverse undoes Forward: it writes size samples to x and leaves bins unchanged.
// The imaginary parts at 0 Hz and at half the rate are ignored.
func (f *RealFFT) Inverse(x []float64, bins []complex128) {
	z, half := f.packed, f.size/2
	if f.twiddles == nil {
		z[0] = bins[0]
		for k := 1; k <= half; k++ {
			z[k], z[f.size-k] = bins[k], cmplx.Conj(bins[k])
		}
		f.inner.Inverse(z)
		for i, v := range z {
			x[i] = real(v)
		}
		return
	}
	z[0] = complex((real(bins[0])+real(bins[half]))/2, (real(bins[0])-real(bins[half]))/2)
	for k := 1; k < len(f.twiddles); k++ {
		a, b := bins[k], cmplx.Conj(bins[half-k])
		even, odd := complex(real(a+b)/2, imag(a+b)/2), cmplx.Conj(f.twiddles[k])*(a-b)
		z[k], z[half-k] = even+odd, cmplx.Conj(even-odd)
	}
	f.inner.Inverse(z)
	for i, v := range z {
		x[2*i], x[2*i+1] = real(v), imag(v)
	}
}
