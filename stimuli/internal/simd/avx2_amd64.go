//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// HasAVX2 reports whether the processor runs AVX2 and FMA instructions.
var HasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func dot(a, b []float64) float64 {
	if HasAVX2 {
		return dotAVX2(a, b)
	}
	return dotPortable(a, b)
}

func addScaled(dst []float64, gain float64, src []float64) {
	if HasAVX2 {
		addScaledAVX2(dst, gain, src)
	} else {
		addScaledPortable(dst, gain, src)
	}
}

// wholeVectors reports whether the complex kernels, which have no scalar tail, can take x.
func wholeVectors(x []float64) bool { return HasAVX2 && len(x) > 0 && len(x)%8 == 0 }

func mulAdd(dst, a, b []float64) {
	if wholeVectors(dst) {
		mulAddAVX2(dst, a, b)
	} else {
		mulAddPortable(dst, a, b)
	}
}

func mul(dst, a, b []float64) {
	if wholeVectors(dst) {
		mulAVX2(dst, a, b)
	} else {
		mulPortable(dst, a, b)
	}
}

//go:noescape
func dotAVX2(a, b []float64) float64

//go:noescape
func addScaledAVX2(dst []float64, gain float64, src []float64)

//go:noescape
func mulAddAVX2(dst, a, b []float64)

//go:noescape
func mulAVX2(dst, a, b []float64)
