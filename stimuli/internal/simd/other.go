//go:build !amd64 || purego

package simd

func dot(a, b []float64) float64                           { return dotPortable(a, b) }
func addScaled(dst []float64, gain float64, src []float64) { addScaledPortable(dst, gain, src) }
func mulAdd(dst, a, b []float64)                           { mulAddPortable(dst, a, b) }
func mul(dst, a, b []float64)                              { mulPortable(dst, a, b) }
