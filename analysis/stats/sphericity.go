package stats

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// The states of sphericity.
const (
	SphericityTested    = "tested"
	SphericityNotNeeded = "not_needed" // the effect has one contrast
	SphericitySingular  = "singular"   // there are too few subjects, or some contrasts do not vary
)

// Sphericity holds Mauchly's test, and an effect's p-value under the corrections of
// Greenhouse and Geisser (GG) and of Huynh and Feldt (HF).
type Sphericity struct {
	// Only the state SphericityTested defines the next six fields.
	SphericityState string  `json:"sphericity"`
	MauchlyW        float64 `json:"mauchly_w"`
	MauchlyP        float64 `json:"mauchly_p"`
	GGEpsilon       float64 `json:"gg_eps"`
	PGG             float64 `json:"p_gg"`
	HFEpsilon       float64 `json:"hf_eps"` // may exceed 1; PHF caps it
	PHF             float64 `json:"p_hf"`
	// In the state SphericitySingular, R gives no correction, but GG is still defined by its trace formula.
	GGEpsilonByTrace float64 `json:"gg_eps_by_trace,omitzero"`
	PGGByTrace       float64 `json:"p_gg_by_trace,omitzero"`
}

// measureSphericity takes residuals E of d orthonormal contrasts, with n degrees of freedom. With S = EᵀE,
//
//	GG = trace(S)² / (d trace(S²)),  HF = ((n+1) d GG - 2) / (d (n - d GG)),  W = det(S) / (trace(S)/d)^d
//
// If sphericity can be tested, it also returns S, factorised.
func measureSphericity(E *mat.Dense, dfError, withinCells int) (Sphericity, *mat.Cholesky) {
	s := Sphericity{SphericityNotNeeded, nan, nan, nan, nan, nan, nan, nan, nan}
	subjects, contrasts := E.Dims()
	if contrasts == 1 {
		return s, nil
	}
	var S mat.SymDense
	if contrasts > subjects {
		S.SymOuterK(1, E) // smaller, with the same two traces
	} else {
		S.SymOuterK(1, E.T())
	}
	n, d, trace := float64(dfError), float64(contrasts), mat.Trace(&S)
	gg := math.Pow(trace/mat.Norm(&S, 2), 2) / d

	const singularCondition = 1e12
	var cholesky mat.Cholesky
	if contrasts > dfError || snap(trace) == 0 || !cholesky.Factorize(&S) || cholesky.Cond() > singularCondition {
		s.SphericityState, s.GGEpsilonByTrace = SphericitySingular, gg
		return s, nil
	}
	logW := cholesky.LogDet() - d*math.Log(trace/d)
	s.SphericityState, s.MauchlyW, s.MauchlyP = SphericityTested, math.Exp(logW), mauchlyP(logW, n, d, float64(withinCells))
	s.GGEpsilon, s.HFEpsilon = gg, ((n+1)*d*gg-2)/(d*max(0, n-d*gg))
	return s, &cholesky
}

// mauchlyP is the chi-squared approximation with its second-order term. In that term R uses k,
// the number of within-subject cells of the whole design, where textbooks use d; this follows R.
func mauchlyP(logW, n, d, k float64) float64 {
	rho := 1 - (2*d*d+d+2)/(6*d*n)
	weight := (d + 2) * (d - 1) * (d - 2) * (2*d*d*d + 6*d*d + 3*k + 2) / (288 * n * n * d * d * rho * rho)
	z, df := -n*rho*logW, d*(d+1)/2-1
	first := chiSquaredTail(z, df)
	return first + weight*(chiSquaredTail(z, df+4)-first)
}

// correcting fills in the corrected p-values for one test.
func (s Sphericity) correcting(test FTest) Sphericity {
	if test.SSError == 0 {
		s.GGEpsilonByTrace = nan
	}
	s.PGG, s.PHF, s.PGGByTrace = test.corrected(s.GGEpsilon), test.corrected(min(s.HFEpsilon, 1)), test.corrected(s.GGEpsilonByTrace)
	return s
}
