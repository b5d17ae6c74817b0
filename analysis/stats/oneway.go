package stats

import "gonum.org/v1/gonum/stat"

// FTest is one line of an analysis of variance. F and P are NaN if there is no error variance.
type FTest struct {
	SS      float64 `json:"ss"`
	DF      int     `json:"df"`
	SSError float64 `json:"ss_error"`
	DFError int     `json:"df_error"`
	F       float64 `json:"f"`
	P       float64 `json:"p"`
}

func newFTest(ss float64, df int, ssError float64, dfError int) FTest {
	t := FTest{ss, df, ssError, dfError, nan, nan}
	if snap(ssError) == 0 {
		t.SSError = 0
	} else if df > 0 {
		t.F = ss / float64(df) / (ssError / float64(dfError))
		t.P = t.corrected(1)
	}
	return t
}

// corrected returns the p-value with both degrees of freedom multiplied by epsilon.
func (t FTest) corrected(epsilon float64) float64 {
	return fTail(t.F, epsilon*float64(t.DF), epsilon*float64(t.DFError))
}

// share returns SS / (SS + rest), the form of every eta squared.
func (t FTest) share(rest float64) float64 {
	if t.SSError == 0 {
		return nan
	}
	return t.SS / (t.SS + rest)
}

// OneWayResult is a one-way analysis of variance.
type OneWayResult struct {
	N int `json:"n"`
	FTest
	EtaSquared float64 `json:"eta_squared"`
}

// OneWayANOVA tests whether groups of independent values have the same mean. An empty group makes it NaN.
func OneWayANOVA(groups [][]float64) OneWayResult {
	means, sizes := make([]float64, len(groups)), make([]float64, len(groups))
	n, ss, ssError := 0, 0.0, 0.0
	for i, group := range groups {
		means[i], sizes[i] = stat.Mean(group, nil), float64(len(group))
		n += len(group)
		for _, v := range group {
			ssError += (v - means[i]) * (v - means[i])
		}
	}
	grand := stat.Mean(means, sizes)
	for i, mean := range means {
		ss += sizes[i] * (mean - grand) * (mean - grand)
	}
	test := newFTest(ss, max(len(groups)-1, 0), ssError, n-len(groups))
	return OneWayResult{n, test, test.share(ssError)}
}
