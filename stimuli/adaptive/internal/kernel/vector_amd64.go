//go:build !purego

package kernel

import (
	"golang.org/x/sys/cpu"

	"auricle/stimuli/internal/simd"
)

// The assembly reads these, and jumps to the portable code without AVX2. Choosing there
// saves a call, which matters at a dozen calls a sample.
var (
	useAVX2   = simd.HasAVX2
	useAVX512 = simd.HasAVX2 && cpu.X86.HasAVX512F
)

//go:noescape
func updateDot(w, along, x []float64, gain float64, backwards bool) float64

//go:noescape
func dot2(w, x, y []float64) (wx, wy float64)

// addTile is addDots for 32 outputs and a positive multiple of eight taps.
//
//go:noescape
func addTile(out *[32]float64, w, x []float64)

func addDots(out, w, x []float64) {
	tiled, taps := len(out)&^31, len(w)&^7
	if !useAVX2 || taps == 0 {
		tiled = 0
	}
	for n := 0; n < tiled; n += 32 {
		addTile((*[32]float64)(out[n:]), w[:taps], x[n:])
	}
	for k := taps; k < len(w); k++ {
		simd.AddScaled(out[:tiled], w[k], x[k:])
	}
	addDotsPortable(out[tiled:], w, x[tiled:])
}
