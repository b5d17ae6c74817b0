// Package stats holds the statistics of listening tests. Results equal R's.
//
// Arguments are never modified. Those that do not fit together, such as rows of unequal length,
// give an error. A value that is not defined is NaN, as in package math: the standard deviation of
// one rating, a quantile beyond 1, or any statistic of a sample that holds a NaN or an infinity.
// So leave missing answers out.
//
// P-values are two-sided unless named otherwise, and are computed as tail areas, so that tiny ones
// keep their relative accuracy.
//
// The results' JSON tags are the keys that auricle analyze prints. Note that encoding/json refuses
// NaN. Results may gain fields, so name the fields in struct literals.
package stats

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

var nan = math.NaN()

// snap rounds to 9 decimals. Means that are equal on paper can differ in the last bit,
// so tests of rank and of equality compare snapped values.
func snap(x float64) float64 { return math.RoundToEven(x*1e9) / 1e9 }

func finite(x ...float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

// checkRows returns an error unless all rows are equally long, and reports whether their values are finite.
func checkRows(rows [][]float64) (allFinite bool, err error) {
	allFinite = true
	for i, row := range rows {
		if len(row) != len(rows[0]) {
			return false, fmt.Errorf("row %d has %d scores, but row 0 has %d", i, len(row), len(rows[0]))
		}
		allFinite = allFinite && finite(row...)
	}
	return allFinite, nil
}

func constant(x []float64) bool {
	for _, v := range x {
		if snap(v) != snap(x[0]) {
			return false
		}
	}
	return true
}

// fTail returns P(F > f) = I(df2/(df2 + df1 f); df2/2, df1/2), with I the regularised beta function.
func fTail(f, df1, df2 float64) float64 {
	switch {
	case !(f >= 0 && df1 > 0 && df2 > 0):
		return nan
	case f < 0.1: // the usual argument would round to 1
		return 1 - mathext.RegIncBeta(df1/2, df2/2, df1*f/(df2+df1*f))
	}
	return mathext.RegIncBeta(df2/2, df1/2, df2/(df2+df1*f))
}

// fCritical returns the f for which P(F > f) is tail.
func fCritical(tail, df1, df2 float64) float64 {
	if !(df1 > 0 && df2 > 0) || math.IsInf(df1+df2, 0) {
		return nan
	}
	x := mathext.InvRegIncBeta(df2/2, df1/2, tail)
	return df2 * (1 - x) / (df1 * x)
}

func tTwoSided(t, df float64) float64 { return fTail(t*t, 1, df) }

// tCritical returns the t for which P(|T| < t) is level.
func tCritical(level, df float64) float64 {
	if !(df > 0 && level > 0 && level < 1) {
		return nan
	}
	return distuv.StudentsT{Sigma: 1, Nu: df}.Quantile((1 + level) / 2)
}

func chiSquaredTail(x, df float64) float64 {
	if math.IsNaN(x) || df <= 0 {
		return nan
	}
	return mathext.GammaIncRegComp(df/2, max(x, 0)/2)
}

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func normalDensity(z float64) float64 { return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) }
