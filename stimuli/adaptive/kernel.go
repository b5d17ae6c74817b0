package adaptive

// updateDotPortable performs w += gain·along and returns w·x, in one pass over w.
// Neither along nor x may be shorter than w.
func updateDotPortable(w, along, x []float64, gain float64) float64 {
	along, x = along[:len(w)], x[:len(w)]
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
