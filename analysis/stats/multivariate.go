package stats

import "gonum.org/v1/gonum/mat"

// PillaiTest is Pillai's test of a within-subject effect, which does not assume sphericity. With
// one group or two it is exact, and equals Hotelling's T². It is defined in the state SphericityTested.
type PillaiTest struct {
	Pillai, F   float64
	DF, DFError int
	P           float64
}

// hypothesis holds the type III sums of squares and products H = AᵀB for contrasts L among the group means M:
//
//	A = LᵀM,  B = (Lᵀ N⁻¹ L)⁻¹ A,  N = diag(sizes)
type hypothesis struct{ A, B mat.Dense }

func newHypothesis(L, M *mat.Dense, sizes []float64) *hypothesis {
	var h hypothesis
	var weighted, covariance mat.Dense
	weighted.Apply(func(i, _ int, v float64) float64 { return v / sizes[i] }, L)
	covariance.Mul(L.T(), &weighted)
	h.A.Mul(L.T(), M)
	if h.B.Solve(&covariance, &h.A) != nil {
		h.B.Scale(nan, &h.A)
	}
	return &h
}

// ss returns trace(H).
func (h *hypothesis) ss() float64 {
	var products mat.Dense
	products.MulElem(&h.A, &h.B)
	return max(0, mat.Sum(&products))
}

// pillai tests H against the error products S, which have n degrees of freedom. For q contrasts
// between and d within subjects, with s = min(q, d),
//
//	V = trace(H (H + S)⁻¹) = q - trace((I + B S⁻¹ Aᵀ)⁻¹),  F = V/(s - V) · df2/df1,  df1 = q d,  df2 = s (n - d + s)
func (h *hypothesis) pillai(S *mat.Cholesky, n int) PillaiTest {
	undefined := PillaiTest{Pillai: nan, F: nan, P: nan}
	var solved, K, inverse mat.Dense
	if S == nil || S.SolveTo(&solved, h.A.T()) != nil {
		return undefined
	}
	q, d := h.A.Dims()
	K.Mul(&h.B, &solved)
	for i := range q {
		K.Set(i, i, K.At(i, i)+1)
	}
	if inverse.Inverse(&K) != nil {
		return undefined
	}
	s, rest := min(q, d), mat.Trace(&inverse)
	m := PillaiTest{Pillai: max(0, float64(q)-rest), DF: q * d, DFError: s * (n - d + s)}
	m.F = m.Pillai / (rest - float64(q-s)) * float64(m.DFError) / float64(m.DF)
	m.P = fTail(m.F, float64(m.DF), float64(m.DFError))
	return m
}
