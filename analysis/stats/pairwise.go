package stats

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Wins is a square matrix of paired comparisons: [i][j] counts how often i was preferred to j.
// A tie can count as half a win for each. A matrix that fails Check has no groups, tiers or triads.
type Wins [][]float64

// Check returns an error unless w is square, and its counts are finite and not negative.
func (w Wins) Check() error {
	for i, row := range w {
		if len(row) != len(w) {
			return fmt.Errorf("row %d has %d counts of wins, but there are %d rows", i, len(row), len(w))
		}
		if !finite(row...) || slices.Min(row) < 0 {
			return fmt.Errorf("row %d has a count of wins that is negative or not finite", i)
		}
	}
	return nil
}

// Groups splits the items into sets that were never compared with each other.
func (w Wins) Groups() [][]int {
	return w.classes(func(i, j int) bool { return w[i][j]+w[j][i] > 0 })
}

// Tiers splits the items into sets within which every item leads to every other through wins.
// A finite maximum-likelihood scale exists only if there is one tier.
func (w Wins) Tiers() [][]int {
	return w.classes(func(i, j int) bool { return w[i][j] > 0 })
}

// classes returns the strongly connected components of a graph, by transitive closure.
func (w Wins) classes(edge func(i, j int) bool) (classes [][]int) {
	if w.Check() != nil {
		return nil
	}
	reach := make([][]bool, len(w))
	for i := range w {
		reach[i] = make([]bool, len(w))
		for j := range w {
			reach[i][j] = i == j || edge(i, j)
		}
	}
	for via := range w {
		for i := range w {
			for j := 0; reach[i][via] && j < len(w); j++ {
				reach[i][j] = reach[i][j] || reach[via][j]
			}
		}
	}
	for i := range w {
		if c := slices.IndexFunc(classes, func(c []int) bool { return reach[i][c[0]] && reach[c[0]][i] }); c >= 0 {
			classes[c] = append(classes[c], i)
		} else {
			classes = append(classes, []int{i})
		}
	}
	return classes
}

// CircularTriads counts the triples in which every pair has a majority, and those among them
// whose majorities run in a circle. Random answers make a quarter of them circular.
func (w Wins) CircularTriads() (triads, circular int) {
	if w.Check() != nil {
		return 0, 0
	}
	for i := range w {
		for j := range i {
			for k := range j {
				a, b, c := w[i][j]-w[j][i], w[j][k]-w[k][j], w[k][i]-w[i][k]
				if a*b*c != 0 {
					triads++
				}
				if a*b > 0 && b*c > 0 {
					circular++
				}
			}
		}
	}
	return triads, circular
}

// ChoiceModel gives the probability that i is preferred to j from their scale values sᵢ and sⱼ.
type ChoiceModel int

// The choice models.
const (
	BradleyTerry ChoiceModel = iota // logistic(sᵢ - sⱼ)
	Thurstone                       // Φ(sᵢ - sⱼ), with no factor of √2
)

// at returns the probability p at a difference, and p′ and p″/p′.
func (m ChoiceModel) at(difference float64) (p, slope, bend float64) {
	if m == Thurstone {
		return normalCDF(difference), normalDensity(difference), -difference
	}
	p = 1 / (1 + math.Exp(-difference))
	return p, p / (1 + math.Exp(difference)), 1 - 2*p
}

// Scale is a fitted preference scale.
type Scale struct {
	Deviance   float64
	DFResidual int
	Values     []ScaleValue
}

// ScaleValue is an item's place on a scale, measured from the first item and from the mean of all.
// Standard errors come from the expected information, and treat all answers as independent.
type ScaleValue struct {
	Estimate  float64 `json:"estimate"`
	SE        float64 `json:"se"`
	Centred   float64 `json:"centred"`
	CentredSE float64 `json:"centred_se"`
}

// Fit returns the maximum-likelihood scale. It fails unless the items form one tier.
func (m ChoiceModel) Fit(w Wins) (Scale, error) {
	if err := m.check(w); err != nil {
		return Scale{}, err
	}
	if len(w.Tiers()) != 1 {
		return Scale{}, errors.New("no finite scale exists: some items never beat the rest")
	}
	return m.fit(w, false)
}

// FitBiasReduced returns the scale with the adjusted scores of Firth (1993), doi:10.1093/biomet/80.1.27,
// which stays finite when an item always wins. It fails unless the items form one group.
func (m ChoiceModel) FitBiasReduced(w Wins) (Scale, error) {
	if err := m.check(w); err != nil {
		return Scale{}, err
	}
	if len(w.Groups()) != 1 {
		return Scale{}, errors.New("no common scale exists: some items were never compared with the rest")
	}
	return m.fit(w, true)
}

func (m ChoiceModel) check(w Wins) error {
	switch {
	case m != BradleyTerry && m != Thurstone:
		return fmt.Errorf("there is no choice model %d", m)
	case len(w) < 2:
		return errors.New("a scale needs two items")
	}
	return w.Check()
}

// fit runs Fisher scoring with the first item held at 0, shortening the steps whenever they overshoot.
func (m ChoiceModel) fit(w Wins, reduceBias bool) (Scale, error) {
	s, previous, damping := make([]float64, len(w)), make([]float64, len(w)), 1.0
	for range 5000 {
		V, err := m.covariance(w, s)
		if err != nil {
			return Scale{}, err
		}
		var step mat.VecDense
		step.MulVec(V, mat.NewVecDense(len(w), m.score(w, s, V, reduceBias)))
		move := step.RawVector().Data
		size := floats.Norm(move, math.Inf(1))
		if size < 1e-11 {
			return m.scale(w, s, V), nil
		}
		if floats.Dot(move, previous) < -0.5*floats.Dot(previous, previous) {
			damping = max(damping/2, 1.0/16)
		}
		floats.AddScaled(s, damping/max(size, 1), move)
		previous = move
	}
	return Scale{}, errors.New("the scale did not converge")
}

// pairs calls visit for each compared pair, with its number of answers.
func (w Wins) pairs(visit func(i, j int, n float64)) {
	for i := range w {
		for j := range i {
			if n := w[i][j] + w[j][i]; n > 0 {
				visit(i, j, n)
			}
		}
	}
}

// information is what one answer tells about a difference: p′² / (p (1 - p)).
func (m ChoiceModel) information(difference float64) float64 {
	p, slope, _ := m.at(-math.Abs(difference))
	return slope * slope / (p * (1 - p))
}

// covariance inverts the expected information. The first item's row and column are zero.
func (m ChoiceModel) covariance(w Wins, s []float64) (*mat.Dense, error) {
	k := len(w)
	info, V := mat.NewDense(k, k, nil), mat.NewDense(k, k, nil)
	w.pairs(func(i, j int, n float64) {
		weight := n * m.information(s[i]-s[j])
		info.Set(i, i, info.At(i, i)+weight)
		info.Set(j, j, info.At(j, j)+weight)
		info.Set(i, j, -weight)
		info.Set(j, i, -weight)
	})
	return V, V.Slice(1, k, 1, k).(*mat.Dense).Inverse(info.Slice(1, k, 1, k))
}

// score is the gradient of the log-likelihood. Firth's adjustment adds h p″/(2p′) for a pair of leverage h.
func (m ChoiceModel) score(w Wins, s []float64, V *mat.Dense, reduceBias bool) []float64 {
	gradient := make([]float64, len(w))
	w.pairs(func(i, j int, n float64) {
		p, slope, bend := m.at(s[i] - s[j])
		q, _, _ := m.at(s[j] - s[i])
		u := slope * (w[i][j]/p - w[j][i]/q)
		if reduceBias {
			u += n * m.information(s[i]-s[j]) * (V.At(i, i) + V.At(j, j) - 2*V.At(i, j)) * bend / 2
		}
		gradient[i] += u
		gradient[j] -= u
	})
	return gradient
}

func (m ChoiceModel) scale(w Wins, s []float64, V *mat.Dense) Scale {
	scale := Scale{DFResidual: 1 - len(w)}
	w.pairs(func(i, j int, n float64) {
		scale.DFResidual++
		for _, side := range [][2]int{{i, j}, {j, i}} {
			if wins := w[side[0]][side[1]]; wins > 0 {
				p, _, _ := m.at(s[side[0]] - s[side[1]])
				scale.Deviance += 2 * wins * math.Log(wins/(n*p))
			}
		}
	})
	scale.Deviance = max(scale.Deviance, 0)
	k, mean, total := float64(len(w)), floats.Sum(s)/float64(len(w)), mat.Sum(V)
	for i, v := range s {
		centredVariance := V.At(i, i) - 2*floats.Sum(V.RawRowView(i))/k + total/(k*k)
		scale.Values = append(scale.Values, ScaleValue{v, math.Sqrt(V.At(i, i)), v - mean, math.Sqrt(centredVariance)})
	}
	return scale
}
