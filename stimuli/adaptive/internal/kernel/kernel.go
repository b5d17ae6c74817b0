// Package kernel holds the inner loops of adaptive filtering. The build tag purego selects
// the portable code on every processor.
package kernel

import "auricle/stimuli/internal/simd"

// UpdateDot performs w += gain·along and returns w·x, in one pass over w.
// Neither along nor x may be shorter than w.
//
// backwards asks for the pass to start at the end, which changes only the rounding. Turning
// round at each call reuses what is still cached when the three do not quite fit together.
func UpdateDot(w, along, x []float64, gain float64, backwards bool) float64 {
	return updateDot(w, along[:len(w)], x[:len(w)], gain, backwards)
}

// Dot2 returns w·x and w·y, in one pass over w.
func Dot2(w, x, y []float64) (wx, wy float64) { return dot2(w, x[:len(w)], y[:len(w)]) }

// AddDots adds w·x[n:] to each out[n], which runs an FIR filter over a block.
func AddDots(out, w, x []float64) { addDots(out, w, x[:len(out)+len(w)-1]) }

//nolint:unused // the assembly jumps here
func updateDotPortable(w, along, x []float64, gain float64, _ bool) float64 {
	var even, odd float64
	i := 0
	for ; i < len(w)-1; i += 2 {
		w0, w1 := w[i]+gain*along[i], w[i+1]+gain*along[i+1]
		w[i], w[i+1] = w0, w1
		even += w0 * x[i]
		odd += w1 * x[i+1]
	}
	if i < len(w) {
		w[i] += gain * along[i]
		even += w[i] * x[i]
	}
	return even + odd
}

//nolint:unused // the assembly jumps here
func dot2Portable(w, x, y []float64) (wx, wy float64) {
	for i, weight := range w {
		wx += weight * x[i]
		wy += weight * y[i]
	}
	return wx, wy
}

func addDotsPortable(out, w, x []float64) {
	for n := range out {
		out[n] += simd.Dot(w, x[n:])
	}
}
