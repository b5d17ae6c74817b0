//go:build !purego

package adaptive

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func updateDotAVX2(w, along, x []float64, gain float64) float64

func updateDot(w, along, x []float64, gain float64) float64 {
	if hasAVX2 {
		return updateDotAVX2(w, along[:len(w)], x[:len(w)], gain)
	}
	return updateDotPortable(w, along, x, gain)
}
