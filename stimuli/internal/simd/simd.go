// Package simd holds the vector kernels that the engine's inner loops share.
// The build tag purego selects the portable code on every processor.
package simd

// Dot returns Σ a[i]·b[i] over the length of a.
func Dot(a, b []float64) float64 { return dot(a, b[:len(a)]) }

// AddScaled adds gain·src[i] to each dst[i].
func AddScaled(dst []float64, gain float64, src []float64) { addScaled(dst, gain, src[:len(dst)]) }

// MulAdd adds the complex products a[i]·b[i] to dst. Each slice holds its real parts,
// then its imaginary parts.
func MulAdd(dst, a, b []float64) { mulAdd(dst, a[:len(dst)], b[:len(dst)]) }

// Mul is like MulAdd, but overwrites dst, which may be a or b.
func Mul(dst, a, b []float64) { mul(dst, a[:len(dst)], b[:len(dst)]) }
