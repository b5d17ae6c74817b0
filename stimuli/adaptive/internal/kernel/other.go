//go:build !amd64 || purego

package kernel

func updateDot(w, along, x []float64, gain float64, backwards bool) float64 {
	return updateDotPortable(w, along, x, gain, backwards)
}

func dot2(w, x, y []float64) (wx, wy float64) { return dot2Portable(w, x, y) }

func addDots(out, w, x []float64) { addDotsPortable(out, w, x) }
