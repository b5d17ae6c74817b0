package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// midranks ranks snapped values from 1, giving ties their mean rank.
// It also returns the sum of t³ - t over all runs of t tied values.
func midranks(x []float64) (ranks []float64, tieSum float64) {
	order := make([]int, len(x))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	ranks = make([]float64, len(x))
	for from := 0; from < len(x); {
		to := from + 1
		for to < len(x) && snap(x[order[to]]) == snap(x[order[from]]) {
			to++
		}
		for _, i := range order[from:to] {
			ranks[i] = float64(from+to+1) / 2
		}
		t := float64(to - from)
		tieSum, from = tieSum+t*t*t-t, to
	}
	return ranks, tieSum
}

// How Wilcoxon finds its p-value.
const (
	WilcoxonExact  = "exact"
	WilcoxonNormal = "normal"
	WilcoxonNone   = "none" // there is no test, as when every difference is zero
)

// WilcoxonResult is a signed-rank test.
type WilcoxonResult struct {
	Zeros  int     `json:"zeros"`
	Ties   bool    `json:"ties"`
	Method string  `json:"method"` // WilcoxonExact, WilcoxonNormal or WilcoxonNone
	V      float64 `json:"v"`      // the sum of the ranks of the positive differences
	P      float64 `json:"p"`
}

// Wilcoxon tests whether differences, rounded to 9 decimals, are symmetric about zero. It is exact
// for fewer than 50 with no ties and no zeros. Otherwise it drops the zeros and uses the normal
// approximation, corrected for ties and continuity.
func Wilcoxon(differences []float64) WilcoxonResult {
	if !finite(differences...) {
		return WilcoxonResult{Method: WilcoxonNone, V: nan, P: nan}
	}
	kept := slices.DeleteFunc(slices.Clone(differences), func(d float64) bool { return snap(d) == 0 })
	sizes := make([]float64, len(kept))
	for i, d := range kept {
		sizes[i] = math.Abs(d)
	}
	ranks, tieSum := midranks(sizes)
	w := WilcoxonResult{Zeros: len(differences) - len(kept), Ties: tieSum > 0, Method: WilcoxonNone, P: nan}
	for i, d := range kept {
		if d > 0 {
			w.V += ranks[i]
		}
	}
	n := float64(len(kept))
	total := n * (n + 1) / 2
	switch {
	case n == 0:
	case n < 50 && !w.Ties && w.Zeros == 0:
		w.Method, w.P = WilcoxonExact, min(1, 2*signedRankCDF(int(min(w.V, total-w.V)), len(kept)))
	default:
		z := max(0, math.Abs(w.V-total/2)-0.5) / math.Sqrt(total*(2*n+1)/12-tieSum/48)
		w.Method, w.P = WilcoxonNormal, 2*normalCDF(-z)
	}
	return w
}

// SignTest returns the exact p-value for equal numbers of positive and negative differences.
// It drops those that round to zero at 9 decimals.
func SignTest(differences []float64) float64 {
	n, positive := 0, 0
	for _, d := range differences {
		if d = snap(d); d != 0 {
			n++
		}
		if d > 0 {
			positive++
		}
	}
	if n == 0 || !finite(differences...) {
		return nan
	}
	return min(1, 2*atLeast(max(positive, n-positive), n, 0.5))
}

// signedRankCDF returns the share of the subsets of 1..n whose sum is at most v.
func signedRankCDF(v, n int) float64 {
	ways := make([]float64, v+1)
	ways[0] = 1
	for rank := 1; rank <= n; rank++ {
		for sum := v; sum >= rank; sum-- {
			ways[sum] += ways[sum-rank]
		}
	}
	return math.Ldexp(floats.Sum(ways), -n)
}

// FriedmanResult is Friedman's test, with Kendall's coefficient of concordance.
type FriedmanResult struct {
	Subjects   int     `json:"n_subjects"`
	ChiSquared float64 `json:"chi_squared"`
	DF         int     `json:"df"`
	P          float64 `json:"p"`
	KendallW   float64 `json:"kendall_w"`
}

// Friedman tests whether k levels differ in rank. Each of the n subjects has one row of k scores,
// which are rounded to 9 decimals. With rank sums R and runs of t ties,
//
//	χ² = 12 Σ(R - n(k+1)/2)² / (n k (k+1) - Σ(t³ - t)/(k-1)),  W = χ² / (n (k-1))
func Friedman(scores [][]float64) (FriedmanResult, error) {
	f := FriedmanResult{Subjects: len(scores), ChiSquared: nan, P: nan, KendallW: nan}
	if len(scores) > 0 {
		f.DF = max(len(scores[0])-1, 0)
	}
	if allFinite, err := checkRows(scores); !allFinite || len(scores) < 2 || f.DF == 0 {
		return f, err
	}
	n, k := float64(len(scores)), float64(f.DF+1)
	sums, tieSum := make([]float64, f.DF+1), 0.0
	for _, row := range scores {
		ranks, ties := midranks(row)
		floats.Add(sums, ranks)
		tieSum += ties
	}
	floats.AddConst(-n*(k+1)/2, sums)
	f.ChiSquared = 12 * floats.Dot(sums, sums) / (n*k*(k+1) - tieSum/(k-1))
	f.P, f.KendallW = chiSquaredTail(f.ChiSquared, k-1), f.ChiSquared/(n*(k-1))
	return f, nil
}
