package simd

func dotPortable(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0 += a[0] * b[0]
		s1 += a[1] * b[1]
		s2 += a[2] * b[2]
		s3 += a[3] * b[3]
	}
	for i, x := range a {
		s0 += x * b[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func addScaledPortable(dst []float64, gain float64, src []float64) {
	for i, x := range src {
		dst[i] += gain * x
	}
}

func mulAddPortable(dst, a, b []float64) {
	n := len(dst) / 2
	for i := range n {
		dst[i] += a[i]*b[i] - a[n+i]*b[n+i]
		dst[n+i] += a[i]*b[n+i] + a[n+i]*b[i]
	}
}

func mulPortable(dst, a, b []float64) {
	n := len(dst) / 2
	for i := range n {
		dst[i], dst[n+i] = a[i]*b[i]-a[n+i]*b[n+i], a[i]*b[n+i]+a[n+i]*b[i]
	}
}
