package radix4

// passes are the steps of a transform.
type passes struct {
	forwardHalves, inverseHalves func(re, im []float64, wRe, wIm float64)
	forwardLevel, inverseLevel   func(re, im, w []float64, quarter int)
	forwardLeaves, inverseLeaves func(re, im, w []float64)
}

var portable = passes{
	forwardHalvesPortable, inverseHalvesPortable,
	forwardLevelPortable, inverseLevelPortable,
	forwardLeavesPortable, inverseLeavesPortable,
}

// fastest is replaced by vector code at start-up where the processor allows.
var fastest = portable

// butterfly is the four-point DFT, with its results in the order 0, 2, 1, 3.
func butterfly(a, b, c, d complex128) (_, _, _, _ complex128) {
	a, b, c, d = a+c, b+d, a-c, b-d
	d = complex(imag(d), -real(d))
	return a + b, a - b, c + d, c - d
}

// unbutterfly undoes butterfly, but for a factor of four.
func unbutterfly(a, b, c, d complex128) (_, _, _, _ complex128) {
	a, b, c, d = a+b, a-b, c+d, c-d
	d = complex(-imag(d), real(d))
	return a + c, b + d, a - c, b - d
}

func forwardHalvesPortable(re, im []float64, wRe, wIm float64) {
	for i, j := 0, len(re)/2; j < len(re); i, j = i+1, j+1 {
		a, b := complex(re[i], im[i]), complex(re[j], im[j])*complex(wRe, wIm)
		re[i], im[i], re[j], im[j] = real(a+b), imag(a+b), real(a-b), imag(a-b)
	}
}

func inverseHalvesPortable(re, im []float64, wRe, wIm float64) {
	for i, j := 0, len(re)/2; j < len(re); i, j = i+1, j+1 {
		a, b := complex(re[i], im[i]), complex(re[j], im[j])
		a, b = a+b, (a-b)*complex(wRe, -wIm)
		re[i], im[i], re[j], im[j] = real(a), imag(a), real(b), imag(b)
	}
}

// forwardLevelPortable splits each block of 4·quarter values into its four children.
func forwardLevelPortable(re, im, w []float64, quarter int) {
	im = im[:len(re)]
	for start := 0; start < len(re); start, w = start+4*quarter, w[6:] {
		u, u2, u3 := complex(w[0], w[1]), complex(w[2], w[3]), complex(w[4], w[5])
		for i := start; i < start+quarter; i++ {
			j, k, l := i+quarter, i+2*quarter, i+3*quarter
			a, b, c, d := butterfly(complex(re[i], im[i]), u*complex(re[j], im[j]), u2*complex(re[k], im[k]), u3*complex(re[l], im[l]))
			re[i], re[j], re[k], re[l] = real(a), real(b), real(c), real(d)
			im[i], im[j], im[k], im[l] = imag(a), imag(b), imag(c), imag(d)
		}
	}
}

func inverseLevelPortable(re, im, w []float64, quarter int) {
	im = im[:len(re)]
	for start := 0; start < len(re); start, w = start+4*quarter, w[6:] {
		u, u2, u3 := complex(w[0], -w[1]), complex(w[2], -w[3]), complex(w[4], -w[5])
		for i := start; i < start+quarter; i++ {
			j, k, l := i+quarter, i+2*quarter, i+3*quarter
			a, b, c, d := unbutterfly(complex(re[i], im[i]), complex(re[j], im[j]), complex(re[k], im[k]), complex(re[l], im[l]))
			b, c, d = u*b, u2*c, u3*d
			re[i], re[j], re[k], re[l] = real(a), real(b), real(c), real(d)
			im[i], im[j], im[k], im[l] = imag(a), imag(b), imag(c), imag(d)
		}
	}
}

// forwardLeavesPortable splits blocks of four values. It leaves each four blocks
// transposed, which is how vector code finds them.
func forwardLeavesPortable(re, im, w []float64) {
	for ; len(re) > 0; re, im, w = re[16:], im[16:], w[24:] {
		x, y := [16]float64(re), [16]float64(im)
		for n := range 4 {
			a, b, c, d := butterfly(complex(x[4*n], y[4*n]),
				complex(x[4*n+1], y[4*n+1])*complex(w[n], w[n+4]),
				complex(x[4*n+2], y[4*n+2])*complex(w[n+8], w[n+12]),
				complex(x[4*n+3], y[4*n+3])*complex(w[n+16], w[n+20]))
			re[n], re[n+4], re[n+8], re[n+12] = real(a), real(b), real(c), real(d)
			im[n], im[n+4], im[n+8], im[n+12] = imag(a), imag(b), imag(c), imag(d)
		}
	}
}

func inverseLeavesPortable(re, im, w []float64) {
	for ; len(re) > 0; re, im, w = re[16:], im[16:], w[24:] {
		x, y := [16]float64(re), [16]float64(im)
		for n := range 4 {
			a, b, c, d := unbutterfly(complex(x[n], y[n]), complex(x[n+4], y[n+4]), complex(x[n+8], y[n+8]), complex(x[n+12], y[n+12]))
			b, c, d = b*complex(w[n], -w[n+4]), c*complex(w[n+8], -w[n+12]), d*complex(w[n+16], -w[n+20])
			re[4*n], re[4*n+1], re[4*n+2], re[4*n+3] = real(a), real(b), real(c), real(d)
			im[4*n], im[4*n+1], im[4*n+2], im[4*n+3] = imag(a), imag(b), imag(c), imag(d)
		}
	}
}
