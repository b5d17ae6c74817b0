//go:build !amd64 || purego

package adaptive

func updateDot(w, along, x []float64, gain float64) float64 {
	return updateDotPortable(w, along, x, gain)
}
