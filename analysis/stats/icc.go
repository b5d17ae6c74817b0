package stats

import "gonum.org/v1/gonum/floats"

// ICCResult holds two-way intraclass correlations. Agreement counts a rater's overall offset as
// error, and consistency does not. The first two are for one rater, the others for the mean of all.
type ICCResult struct {
	Agreement       ICCEstimate `json:"agreement"`        // ICC(2,1)
	Consistency     ICCEstimate `json:"consistency"`      // ICC(3,1)
	MeanAgreement   ICCEstimate `json:"mean_agreement"`   // ICC(2,k)
	MeanConsistency ICCEstimate `json:"mean_consistency"` // ICC(3,k)
}

// ICCEstimate is an intraclass correlation with its 95 % interval.
type ICCEstimate struct {
	ICC    float64 `json:"icc"`
	CILow  float64 `json:"ci_low"`
	CIHigh float64 `json:"ci_high"`
}

// ICC takes one row per rater, each with a score for the same n targets. It needs two of each.
// With mean squares T for targets, R for the k raters and E for the residual,
//
//	ICC(2,1) = (T - E) / (T + (k-1) E + k (R - E)/n),  ICC(3,1) = (T - E) / (T + (k-1) E)
//
// Reference: Shrout and Fleiss (1979), doi:10.1037/0033-2909.86.2.420.
func ICC(scores [][]float64) (ICCResult, error) {
	if allFinite, err := checkRows(scores); !allFinite || len(scores) < 2 || len(scores[0]) < 2 {
		none := ICCEstimate{nan, nan, nan}
		return ICCResult{none, none, none, none}, err
	}
	k, n := float64(len(scores)), float64(len(scores[0]))
	fit := fitAdditive(scores)
	dfError := (n - 1) * (k - 1)
	T, R := k*floats.Dot(fit.columns, fit.columns)/(n-1), n*floats.Dot(fit.rows, fit.rows)/(k-1)
	E := floats.Dot(fit.residuals, fit.residuals) / dfError

	// Each limit is the estimate with T scaled by a quantile of F.
	limits := func(icc func(T float64) float64, df float64) ICCEstimate {
		return ICCEstimate{icc(T), icc(T / fCritical(0.025, n-1, df)), icc(T * fCritical(0.025, df, n-1))}
	}
	agreement := func(T float64) float64 { return (T - E) / (T + (k-1)*E + k*(R-E)/n) }
	rho := agreement(T)
	a, b := k*rho*R, (n*(1+(k-1)*rho)-k*rho)*E
	r := ICCResult{
		Agreement:   limits(agreement, (a+b)*(a+b)/(a*a/(k-1)+b*b/dfError)),
		Consistency: limits(func(T float64) float64 { return (T - E) / (T + (k-1)*E) }, dfError),
	}
	r.MeanAgreement, r.MeanConsistency = r.Agreement.ofMean(k), r.Consistency.ofMean(k)
	return r, nil
}

// ofMean applies the Spearman-Brown formula, which falls without bound as r nears -1/(k-1).
func (c ICCEstimate) ofMean(k float64) ICCEstimate {
	step := func(r float64) float64 { return k * r / max(0, 1+(k-1)*r) }
	return ICCEstimate{step(c.ICC), step(c.CILow), step(c.CIHigh)}
}

// additive splits a full table into its grand mean, row effects, column effects and residuals.
type additive struct{ rows, columns, residuals []float64 }

func fitAdditive(scores [][]float64) additive {
	fit := additive{rows: make([]float64, len(scores)), columns: make([]float64, len(scores[0]))}
	for i, row := range scores {
		fit.rows[i] = floats.Sum(row) / float64(len(row))
		floats.AddScaled(fit.columns, 1/float64(len(scores)), row)
	}
	grand := floats.Sum(fit.rows) / float64(len(scores))
	floats.AddConst(-grand, fit.rows)
	floats.AddConst(-grand, fit.columns)
	for i, row := range scores {
		for j, v := range row {
			fit.residuals = append(fit.residuals, v-grand-fit.rows[i]-fit.columns[j])
		}
	}
	return fit
}

// Residuals takes one row of scores per subject, and returns what is left of them, row by row,
// once the subjects' and the columns' means are taken out.
func Residuals(scores [][]float64) ([]float64, error) {
	if _, err := checkRows(scores); err != nil || len(scores) == 0 {
		return nil, err
	}
	return fitAdditive(scores).residuals, nil
}
