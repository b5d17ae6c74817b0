//go:build !purego

package mlp

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func multiply(c []float32, a strided, b []float32, m, n, k int) {
	if !hasAVX2 {
		multiplyPortable(c, a, b, m, n, k)
		return
	}
	_, _, _ = c[m*n-1], a.data[(m-1)*a.row+(k-1)*a.column], b[k*n-1]
	for j := 0; j < n; j += tileColumns {
		for i := 0; i < m; i += tileRows {
			tileAVX2(&c[i*n+j], &a.data[i*a.row], &b[j], a.row, a.column, n, k)
		}
	}
}

func adam(w, gradient, m, v []float32, s *adamStep) {
	if !hasAVX2 {
		adamPortable(w, gradient, m, v, s)
		return
	}
	adamAVX2(&w[0], &gradient[0], &m[0], &v[0], len(w), s)
}

//go:noescape
func tileAVX2(c, a, b *float32, row, column, n, k int)

//go:noescape
func adamAVX2(w, gradient, m, v *float32, n int, s *adamStep)
