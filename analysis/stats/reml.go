package stats

import (
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// crossed holds the sums that the restricted likelihood of a crossed model depends on.
//
// The random factor with more levels (the "many") is eliminated in closed form. What remains is the
// matrix W = [Z X y] of indicators of the other factor's levels (the "few"), of the cells, and the
// scores. With θ₀ and θ₁ the standard deviations of the many and the few over the residual one σ,
//
//	G = WᵀW - Σ θ₀² / (1 + nθ₀²) t tᵀ
//
// where the sum is over the many, each with its n ratings and their column totals t.
type crossed struct {
	n, few, cells int
	swapped       bool    // the many are the items
	offset        float64 // the mean score, which is taken off for accuracy
	products      *mat.SymDense
	classes       []sizeClass
}

// sizeClass sums t tᵀ over the levels that have the same number of ratings.
type sizeClass struct {
	ratings, levels float64
	products        *mat.SymDense
}

var errEmptyCell = errors.New("a combination of the factors has no ratings")

func newCrossed(cells int, ratings []MixedRating) (*crossed, error) {
	if cells > len(ratings) {
		return nil, errEmptyCell
	}
	c := &crossed{n: len(ratings), cells: cells}
	subjects, items, filled := 0, 0, make([]bool, cells)
	for _, r := range ratings {
		if r.Cell < 0 || r.Cell >= cells || min(r.Subject, r.Item) < 0 || max(r.Subject, r.Item) >= len(ratings) || !finite(r.Score) {
			return nil, errors.New("a rating's cell, subject, item or score is out of range")
		}
		subjects, items, filled[r.Cell] = max(subjects, r.Subject+1), max(items, r.Item+1), true
		c.offset += r.Score / float64(len(ratings))
	}
	switch {
	case slices.Contains(filled, false):
		return nil, errEmptyCell
	case min(subjects, items) < 2 || len(ratings) < cells+subjects+items-1:
		return nil, errors.New("it needs two subjects, two items, and more ratings than there are subjects, items and cells together")
	}
	c.few, c.swapped = min(subjects, items), items > subjects
	c.accumulate(ratings, max(subjects, items))
	return c, nil
}

func (c *crossed) accumulate(ratings []MixedRating, many int) {
	size := c.few + c.cells + 1
	c.products = mat.NewSymDense(size, nil)
	totals, counts := mat.NewDense(many, size, nil), make([]int, many)
	upper := c.products.RawSymmetric().Data
	for _, r := range ratings {
		if c.swapped {
			r.Subject, r.Item = r.Item, r.Subject
		}
		counts[r.Subject]++
		columns, values := [3]int{r.Item, c.few + r.Cell, size - 1}, [3]float64{1, 1, r.Score - c.offset}
		for i, column := range columns {
			totals.RawRowView(r.Subject)[column] += values[i]
			for j := i; j < len(columns); j++ {
				upper[column*size+columns[j]] += values[i] * values[j]
			}
		}
	}
	classes := map[int]*sizeClass{}
	for level, n := range counts {
		if classes[n] == nil {
			classes[n] = &sizeClass{ratings: float64(n), products: mat.NewSymDense(size, nil)}
		}
		classes[n].levels++
		classes[n].products.SymRankOne(classes[n].products, 1, totals.RowView(level))
	}
	for _, n := range slices.Sorted(maps.Keys(classes)) {
		c.classes = append(c.classes, *classes[n])
	}
}

// solve scales the few's rows and columns of G by θ₁, adds 1 to their diagonal, and factorises that as UᵀU.
// It returns U's block for [X y], whose last entry is the root of the penalised sum of squares, and
// log det(cov(y)/σ²) + log det(Xᵀ (cov(y)/σ²)⁻¹ X). Without a factorisation, U is nil.
func (c *crossed) solve(theta0, theta1 float64) (U *mat.TriDense, logDet float64) {
	size := c.products.SymmetricDim()
	G := slices.Clone(c.products.RawSymmetric().Data)
	for _, class := range c.classes {
		inflation := 1 + class.ratings*theta0*theta0
		floats.AddScaled(G, -theta0*theta0/inflation, class.products.RawSymmetric().Data)
		logDet += class.levels * math.Log(inflation)
	}
	for i := range c.few {
		floats.Scale(theta1, G[i*size:(i+1)*size])
		floats.Scale(theta1, G[i*size:i*size+c.few])
		G[i*size+i]++
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(mat.NewSymDense(size, G)) {
		return nil, nan
	}
	U = cholesky.RawU().(*mat.TriDense)
	for i := range size - 1 {
		logDet += 2 * math.Log(U.At(i, i))
	}
	return U.SliceTri(c.few, size).(*mat.TriDense), logDet
}

// profile returns the criterion at its best σ, and the log of that σ.
func (c *crossed) profile(theta0, theta1 float64) (criterion, logSigma float64) {
	U, logDet := c.solve(theta0, theta1)
	if U == nil {
		return math.Inf(1), nan
	}
	df := float64(c.n - c.cells)
	logSigma = math.Log(U.At(c.cells, c.cells) / math.Sqrt(df))
	return logDet + df*(1+math.Log(2*math.Pi)+2*logSigma), logSigma
}

// criterion returns -2 times the restricted log-likelihood at (θ₀, θ₁, log σ).
func (c *crossed) criterion(at []float64) float64 {
	best, logSigma := c.profile(at[0], at[1])
	away := 2 * (logSigma - at[2])
	return best + float64(c.n-c.cells)*(math.Expm1(away)-away)
}

// estimates returns the centred cell means and their covariance at (θ₀, θ₁, log σ).
func (c *crossed) estimates(at []float64) (*mat.VecDense, *mat.SymDense) {
	beta, V := mat.NewVecDense(c.cells, nil), mat.NewSymDense(c.cells, nil)
	U, _ := c.solve(at[0], at[1])
	var inverse mat.TriDense
	if U == nil || inverse.InverseTri(U.SliceTri(0, c.cells)) != nil {
		V.SetSym(0, 0, nan)
		return beta, V
	}
	beta.MulVec(&inverse, mat.NewVecDense(c.cells, mat.Col(nil, c.cells, U)[:c.cells]))
	V.SymOuterK(math.Exp(2*at[2]), &inverse)
	return beta, V
}

// optimum minimises along θ₀ and θ₁ in turn, which is quick because crossed factors are nearly orthogonal.
func (c *crossed) optimum() ([]float64, error) {
	at, previous := []float64{1, 1, 0}, math.Inf(1)
	for range 100 {
		at[0] = leastRatio(func(theta float64) float64 { v, _ := c.profile(theta, at[1]); return v })
		at[1] = leastRatio(func(theta float64) float64 { v, _ := c.profile(at[0], theta); return v })
		var criterion float64
		if criterion, at[2] = c.profile(at[0], at[1]); math.IsInf(criterion, 0) || max(at[0], at[1]) > 0.99*largestRatio || snap(math.Exp(at[2])) == 0 {
			return nil, errors.New("subject, item and the factors explain the scores exactly, so there is no error variance")
		}
		if previous-criterion < 1e-9+1e-13*math.Abs(criterion) {
			return at, nil
		}
		previous = criterion
	}
	return nil, errors.New("the fit did not converge")
}

const largestRatio = 1000

// leastRatio finds the θ from 0 to largestRatio at which f is least, by golden sections of asinh θ.
func leastRatio(f func(theta float64) float64) float64 {
	low, high := 0.0, math.Asinh(largestRatio)
	a, b := high-(high-low)/math.Phi, low+(high-low)/math.Phi
	fa, fb := f(math.Sinh(a)), f(math.Sinh(b))
	for high-low > 1e-7 {
		if fa <= fb {
			high, b, fb = b, a, fa
			a = high - (high-low)/math.Phi
			fa = f(math.Sinh(a))
		} else {
			low, a, fa = a, b, fb
			b = low + (high-low)/math.Phi
			fb = f(math.Sinh(b))
		}
	}
	if f(0) <= fa+1e-9 {
		return 0
	}
	return math.Sinh(a)
}
