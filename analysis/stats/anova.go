package stats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Factor is a named factor and its number of levels.
type Factor struct {
	Name   string
	Levels int
}

// Design is a full factorial design. Its cells are numbered from 0 with the last factor running
// fastest, separately for the within-subject and the between-subject factors.
type Design struct {
	Within, Between []Factor
}

// Subject is one subject's between-subject cell, and their score in each within-subject cell.
type Subject struct {
	Group  int
	Scores []float64
}

// Effect is a main effect or interaction.
type Effect struct {
	Name string `json:"effect"` // factor names joined by colons, between-subject ones first
	FTest
	PartialEtaSquared     float64 `json:"pes"`
	GeneralisedEtaSquared float64 `json:"ges"` // SS over SS plus all error terms
	Sphericity
	Multivariate PillaiTest `json:"-"`
}

// RepeatedMeasuresANOVA returns every effect of a repeated-measures or mixed design, with type III sums of
// squares and sum-to-zero contrasts, as R's afex does. Every factor needs two levels, every group
// a subject, and there must be more subjects than groups.
func RepeatedMeasuresANOVA(design Design, subjects []Subject) ([]Effect, error) {
	sizes, err := design.groupSizes(subjects)
	if err != nil {
		return nil, err
	}
	groupMeans, residuals := design.fit(subjects, sizes)
	groupContrasts := helmertMatrix(design.Between)
	dfError := len(subjects) - len(sizes)

	var effects []Effect
	allError := 0.0
	for _, within := range terms(design.Within) {
		E, M := pickColumns(residuals, within.contrasts), pickColumns(groupMeans, within.contrasts)
		ssError, d := floats.Dot(E.RawMatrix().Data, E.RawMatrix().Data), len(within.contrasts)
		allError += ssError
		sphericity, errorSSP := measureSphericity(E, dfError, cells(design.Within))
		for _, between := range terms(design.Between) {
			names := slices.Concat(between.names, within.names)
			if len(names) == 0 {
				continue // the grand mean
			}
			h := newHypothesis(pickColumns(groupContrasts, between.contrasts), M, sizes)
			test := newFTest(h.ss(), len(between.contrasts)*d, ssError, dfError*d)
			effects = append(effects, Effect{Name: strings.Join(names, ":"), FTest: test, Sphericity: sphericity.correcting(test),
				Multivariate: h.pillai(errorSSP, dfError)})
		}
	}
	for i, e := range effects {
		effects[i].PartialEtaSquared, effects[i].GeneralisedEtaSquared = e.share(e.SSError), e.share(allError)
	}
	return effects, nil
}

func cells(factors []Factor) int {
	n := 1
	for _, f := range factors {
		n *= f.Levels
	}
	return n
}

// checkFactors also keeps the number of cells from overflowing.
func checkFactors(factors []Factor, fewestLevels int) error {
	const mostFactors = 20
	n := 1.0
	for _, f := range factors {
		if f.Levels < fewestLevels {
			return fmt.Errorf("the factor %s has %s", f.Name, []string{"no levels", "fewer than two levels"}[fewestLevels-1])
		}
		n *= float64(f.Levels)
	}
	if len(factors) > mostFactors || n > math.MaxInt32 {
		return errors.New("the design has too many factors or cells")
	}
	return nil
}

func (d Design) groupSizes(subjects []Subject) ([]float64, error) {
	if err := checkFactors(slices.Concat(d.Within, d.Between), 2); err != nil {
		return nil, err
	}
	if len(subjects) <= cells(d.Between) {
		return nil, errors.New("there must be more subjects than between-subject groups")
	}
	sizes := make([]float64, cells(d.Between))
	for i, s := range subjects {
		if s.Group < 0 || s.Group >= len(sizes) || len(s.Scores) != cells(d.Within) || !finite(s.Scores...) {
			return nil, fmt.Errorf("subject %d needs a group below %d and %d finite scores", i, len(sizes), cells(d.Within))
		}
		sizes[s.Group]++
	}
	if slices.Contains(sizes, 0) {
		return nil, errors.New("a combination of the between-subject factors has no subjects")
	}
	return sizes, nil
}

// fit turns each subject's scores into orthonormal contrasts, and splits those into
// one row of means per group and one row of residuals per subject.
func (d Design) fit(subjects []Subject, sizes []float64) (groupMeans, residuals *mat.Dense) {
	groupMeans = mat.NewDense(len(sizes), cells(d.Within), nil)
	residuals = mat.NewDense(len(subjects), cells(d.Within), nil)
	for i, s := range subjects {
		residuals.SetRow(i, s.Scores)
		helmert(residuals.RawRowView(i), d.Within)
		floats.AddScaled(groupMeans.RawRowView(s.Group), 1/sizes[s.Group], residuals.RawRowView(i))
	}
	for i, s := range subjects {
		floats.Sub(residuals.RawRowView(i), groupMeans.RawRowView(s.Group))
	}
	return groupMeans, residuals
}

// helmert applies the orthonormal Helmert transform along each factor, in place. Along a factor of
// k levels, place 0 becomes Σx/√k, and place j becomes (x₀ + ... + xⱼ₋₁ - j xⱼ) / √(j(j+1)).
func helmert(x []float64, factors []Factor) {
	stride := len(x)
	for _, f := range factors {
		stride /= f.Levels
		for first := range x {
			if first/stride%f.Levels != 0 {
				continue
			}
			sum := x[first]
			for j := 1; j < f.Levels; j++ {
				v := x[first+j*stride]
				x[first+j*stride] = (sum - float64(j)*v) / math.Sqrt(float64(j*(j+1)))
				sum += v
			}
			x[first] = sum / math.Sqrt(float64(f.Levels))
		}
	}
}

// helmertMatrix has one row per cell and one column per contrast.
func helmertMatrix(factors []Factor) *mat.Dense {
	n := cells(factors)
	m := mat.NewDense(n, n, nil)
	for i := range n {
		m.Set(i, i, 1)
		helmert(m.RawRowView(i), factors)
	}
	return m
}

// term is a set of factors, and the places in a Helmert transform that contrast exactly those.
type term struct {
	names     []string
	contrasts []int
}

// terms lists the grand mean, then main effects, then interactions by rising order.
func terms(factors []Factor) []term {
	all := make([]term, 1<<len(factors))
	for place := range cells(factors) {
		set, rest := 0, place
		for i, f := range slices.Backward(factors) {
			if rest%f.Levels != 0 {
				set |= 1 << i
			}
			rest /= f.Levels
		}
		all[set].contrasts = append(all[set].contrasts, place)
	}
	for set := range all {
		for rest := uint(set); rest != 0; rest &= rest - 1 {
			all[set].names = append(all[set].names, factors[bits.TrailingZeros(rest)].Name)
		}
	}
	slices.SortStableFunc(all, func(a, b term) int { return cmp.Compare(len(a.names), len(b.names)) })
	return all
}

func pickColumns(m *mat.Dense, columns []int) *mat.Dense {
	rows, _ := m.Dims()
	picked := mat.NewDense(rows, len(columns), nil)
	for i := range rows {
		for j, column := range columns {
			picked.Set(i, j, m.At(i, column))
		}
	}
	return picked
}
