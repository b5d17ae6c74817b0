package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

// Resampler runs permutation tests and bootstraps. A result depends only on the values, Draws and
// Seed: neither on their order, nor on earlier calls. It is not safe for concurrent use.
type Resampler struct {
	Draws int // without any, p-values and intervals are NaN
	Seed  uint64

	sizes  [2]int
	seed   uint64
	splits []split // for those sizes and that seed
}

// split holds the places, in the sorted pool, of the two middle values of each sample.
type split [4]int32

func (r *Resampler) random() *rand.PCG { return rand.NewPCG(r.Seed, 1) }

// below scales 32 random bits to a number under n. Its bias of n/2³² is far below the error of resampling.
func below(n int, bits uint32) int { return int(uint64(bits) * uint64(n) >> 32) }

// MedianTest returns median(x) - median(y), and the share of random divisions of the pooled values
// that give a difference at least as large in size. The observed division counts as one more draw,
// so p is never 0. The test treats x and y as independent samples (ITU-R BS.1534-3, attachment 3).
func (r *Resampler) MedianTest(x, y []float64) (difference, p float64) {
	if len(x) == 0 || len(y) == 0 || !finite(x...) || !finite(y...) {
		return nan, nan
	}
	difference = Quantiles(x, 0.5)[0] - Quantiles(y, 0.5)[0]
	if r.Draws < 1 {
		return difference, nan
	}
	if sizes := [2]int{min(len(x), len(y)), max(len(x), len(y))}; sizes != r.sizes || len(r.splits) != r.Draws || r.seed != r.Seed {
		r.sizes, r.seed, r.splits = sizes, r.Seed, drawSplits(sizes[0], sizes[1], r.Draws, r.random())
	}
	pool := slices.Concat(x, y)
	slices.Sort(pool)
	extreme, limit := 1, 2*math.Abs(difference)-1e-9
	for _, s := range r.splits {
		if math.Abs(pool[s[0]]+pool[s[1]]-pool[s[2]]-pool[s[3]]) >= limit {
			extreme++
		}
	}
	return difference, float64(extreme) / float64(r.Draws+1)
}

// drawSplits deals a sorted pool to samples of a and b values, but only as far as their medians.
// The number that the first sample gets of the lower half is hypergeometric, and from there the deal
// runs outwards in both directions. A draw takes about √(a+b) steps, where a shuffle would take a+b.
func drawSplits(a, b, draws int, random *rand.PCG) []split {
	half := (a + b) / 2
	fewest, choose := max(0, half-b), func(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
	var cumulative []float64
	for k := fewest; k <= min(a, half); k++ {
		cumulative = append(cumulative, math.Exp(choose(a, k)+choose(b, half-k)-choose(a+b, half)))
	}
	floats.CumSum(cumulative, cumulative)
	wanted := [4]int{(a - 1) / 2, a / 2, (b - 1) / 2, b / 2} // ranks within the samples, from 0
	splits := make([]split, draws)
	for i := range splits {
		k := fewest + sort.SearchFloat64s(cumulative, float64(random.Uint64()>>11)*0x1p-53*cumulative[len(cumulative)-1])
		// Downwards, a sample's next rank is the number it has left, less one.
		splits[i].deal([2]int{k, half - k}, wanted, random, func(left int) int { return left })
		// Upwards is the mirror image.
		mirrored := [4]int{wanted[1], wanted[0], wanted[3], wanted[2]}
		splits[i].deal([2]int{a - k, b - half + k}, mirrored, random, func(left int) int { return a + b - 1 - left })
	}
	return splits
}

// deal hands out one half of the pool, of which each sample is still owed some values, until it has passed the wanted ranks.
func (s *split) deal(owed [2]int, wanted [4]int, random *rand.PCG, place func(left int) int) {
	for owed[0] > min(wanted[0], wanted[1]) || owed[1] > min(wanted[2], wanted[3]) {
		sample := 0
		if below(owed[0]+owed[1], uint32(random.Uint64())) >= owed[0] {
			sample = 1
		}
		owed[sample]--
		for j := 2 * sample; j < 2*sample+2; j++ {
			if wanted[j] == owed[sample] {
				s[j] = int32(place(owed[0] + owed[1]))
			}
		}
	}
}

// BootstrapResult holds a mean and a median with their percentile intervals.
type BootstrapResult struct {
	Mean       float64 `json:"mean"`
	MeanLow    float64 `json:"mean_low"`
	MeanHigh   float64 `json:"mean_high"`
	Median     float64 `json:"median"`
	MedianLow  float64 `json:"median_low"`
	MedianHigh float64 `json:"median_high"`
}

// Bootstrap resamples x with replacement, for intervals at a level such as 0.95. They need two values.
func (r *Resampler) Bootstrap(x []float64, level float64) BootstrapResult {
	sorted, random, n := slices.Sorted(slices.Values(x)), r.random(), len(x)
	var means, medians []float64
	defined := n > 1 && finite(x...) && level > 0 && level < 1
	counts, lower, upper := make([]int, n), (n-1)/2, n/2
	for draw := 0; draw < r.Draws && defined; draw++ {
		clear(counts)
		sum, bits := 0.0, uint64(0)
		for i := range n {
			if bits >>= 32; i%2 == 0 {
				bits = random.Uint64()
			}
			at := below(n, uint32(bits))
			counts[at]++
			sum += sorted[at]
		}
		// A middle value's place is the number of places that end at or below its rank.
		first, second, seen := 0, 0, 0
		for _, count := range counts {
			if seen += count; seen <= lower {
				first++
			}
			if seen <= upper {
				second++
			}
		}
		means, medians = append(means, sum/float64(n)), append(medians, (sorted[first]+sorted[second])/2)
	}
	tail := (1 - level) / 2
	mean, median := Quantiles(means, tail, 1-tail), Quantiles(medians, tail, 1-tail)
	return BootstrapResult{floats.Sum(sorted) / float64(n), mean[0], mean[1], Quantiles(x, 0.5)[0], median[0], median[1]}
}
