package stats

import (
	"errors"
	"math"
	"strings"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
)

// MixedRating is one score for MixedModel. Cell numbers its combination of fixed factors as in a Design; subjects and
// items are numbered from 0 without gaps.
type MixedRating struct {
	Cell, Subject, Item int
	Score               float64
}

// MixedResult is a linear mixed model with crossed random intercepts for subject and item.
type MixedResult struct {
	REMLCriterion float64       `json:"reml_criterion"`
	SDSubject     float64       `json:"sd_subject"`
	SDItem        float64       `json:"sd_item"`
	SDResidual    float64       `json:"sd_residual"`
	Effects       []MixedEffect `json:"effects"`
	Means         []MixedMean   `json:"-"` // by cell
}

// MixedEffect is a type III F test with Satterthwaite's degrees of freedom.
type MixedEffect struct {
	Name    string  `json:"effect"`
	F       float64 `json:"f"`
	DF      int     `json:"df"`
	DFError float64 `json:"df_error"`
	P       float64 `json:"p"`
}

// MixedMean is a cell's mean for an average subject and item, with its 95 % interval.
type MixedMean struct {
	Estimate float64 `json:"estimate"`
	SE       float64 `json:"se"`
	DF       float64 `json:"df"`
	CILow    float64 `json:"ci_low"`
	CIHigh   float64 `json:"ci_high"`
}

// MixedModel fits score ~ factors + (1 | subject) + (1 | item) by restricted maximum likelihood, with
// all interactions of the factors, as R's lme4 and lmerTest do. Subjects need not rate every item,
// but every cell needs a rating. Time grows with the cube of cells + min(subjects, items).
//
// The model takes an effect to be the same for all subjects and items. If it is not, p is too small.
//
// References: Bates et al. (2015), doi:10.18637/jss.v067.i01; Kuznetsova et al. (2017), doi:10.18637/jss.v082.i13.
func MixedModel(factors []Factor, ratings []MixedRating) (MixedResult, error) {
	if err := checkFactors(factors, 1); err != nil {
		return MixedResult{}, err
	}
	model, err := newCrossed(cells(factors), ratings)
	if err != nil {
		return MixedResult{}, err
	}
	at, err := model.optimum()
	if err != nil {
		return MixedResult{}, err
	}
	in, err := newInference(model, at)
	if err != nil {
		return MixedResult{}, err
	}
	sigma := math.Exp(at[2])
	m := MixedResult{REMLCriterion: model.criterion(at), SDSubject: sigma * at[0], SDItem: sigma * at[1], SDResidual: sigma}
	if model.swapped {
		m.SDSubject, m.SDItem = m.SDItem, m.SDSubject
	}
	for cell := range model.cells {
		unit := mat.NewVecDense(model.cells, nil)
		unit.SetVec(cell, 1)
		estimate, se, df := in.contrast(unit)
		estimate += model.offset
		half := tCritical(0.95, df) * se
		m.Means = append(m.Means, MixedMean{estimate, se, df, estimate - half, estimate + half})
	}
	for _, t := range terms(factors)[1:] {
		if len(t.contrasts) > 0 {
			m.Effects = append(m.Effects, in.test(strings.Join(t.names, ":"), treatmentContrasts(factors, t.contrasts)))
		}
	}
	return m, nil
}

// treatmentContrasts has a row per place. Along each factor, place 0 averages the levels, and place j
// is level j minus level 0. Satterthwaite's df depend a little on this choice, which is lmerTest's.
func treatmentContrasts(factors []Factor, places []int) *mat.Dense {
	L := mat.NewDense(len(places), cells(factors), nil)
	L.Apply(func(row, cell int, _ float64) float64 {
		weight, stride := 1.0, cells(factors)
		for _, f := range factors {
			stride /= f.Levels
			switch place, level := places[row]/stride%f.Levels, cell/stride%f.Levels; {
			case place == 0:
				weight /= float64(f.Levels)
			case level == 0:
				weight = -weight
			case level != place:
				return 0
			}
		}
		return weight
	}, L)
	return L
}

// inference holds the cell means β, their covariance V, its slopes in the three variance parameters,
// and those parameters' covariance A, which is twice the inverse Hessian of the criterion.
type inference struct {
	beta   *mat.VecDense
	V      *mat.SymDense
	slopes [3]mat.Dense
	A      mat.Dense
}

func newInference(model *crossed, at []float64) (*inference, error) {
	var in inference
	in.beta, in.V = model.estimates(at)
	for i := range in.slopes {
		step := 1e-4 * max(1, at[i])
		moved := func(by float64) *mat.SymDense {
			x := [3]float64(at)
			x[i] += by
			_, V := model.estimates(x[:])
			return V
		}
		in.slopes[i].Sub(moved(step), moved(-step))
		in.slopes[i].Scale(1/(2*step), &in.slopes[i])
	}
	var hessian mat.SymDense
	fd.Hessian(&hessian, model.criterion, at, &fd.Settings{Formula: fd.Central, Step: 5e-4})
	if in.A.Inverse(&hessian) != nil || math.IsNaN(mat.Sum(&in.A)) {
		return nil, errors.New("these ratings do not tell the three variances apart")
	}
	in.A.Scale(2, &in.A)
	return &in, nil
}

// contrast returns lᵀβ with its standard error and df = 2 (lᵀVl)² / (gᵀAg), where g is the gradient of lᵀVl.
func (in *inference) contrast(l mat.Vector) (estimate, se, df float64) {
	g := mat.NewVecDense(3, nil)
	for i := range in.slopes {
		g.SetVec(i, mat.Inner(l, &in.slopes[i], l))
	}
	variance := mat.Inner(l, in.V, l)
	return mat.Dot(l, in.beta), math.Sqrt(variance), 2 * variance * variance / mat.Inner(g, &in.A, g)
}

// test turns L into q independent contrasts. F is the mean of their t², and its df are those that
// give it the right expectation: 2E / (E - q), with E = Σ df/(df - 2).
func (in *inference) test(name string, L *mat.Dense) MixedEffect {
	q, _ := L.Dims()
	var covariance, vectors, independent mat.Dense
	var eigen mat.EigenSym
	covariance.Product(L, in.V, L.T())
	if !eigen.Factorize(mat.NewSymDense(q, covariance.RawMatrix().Data), true) {
		return MixedEffect{name, nan, q, nan, nan}
	}
	eigen.VectorsTo(&vectors)
	independent.Mul(vectors.T(), L)
	f, excess, lowest := 0.0, 0.0, math.Inf(1) // excess is E - q
	for i := range q {
		estimate, se, df := in.contrast(independent.RowView(i))
		f, excess, lowest = f+estimate*estimate/(se*se)/float64(q), excess+2/(df-2), min(lowest, df)
	}
	df := 2 + 2*float64(q)/excess
	if q > 1 && lowest <= 2 {
		df = 2
	}
	return MixedEffect{name, f, q, df, fTail(f, float64(q), df)}
}
