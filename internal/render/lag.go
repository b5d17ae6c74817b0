package render

import (
	"context"
	"math"
	"slices"

	"auricle/experiments"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// lags measures by how many samples each stimulus follows its reference, each pair of sounds once.
func (r Renderer) lags(ctx context.Context, m *Manifest, comparisons []experiments.Comparison) (map[experiments.Comparison]int, error) {
	lags := make([]int, len(comparisons))
	signals := memo[audio.Signal]{limit: 4}
	load := func(ctx context.Context, s Stimulus) (audio.Signal, error) {
		return signals.get(s.Audio, func() (audio.Signal, error) { return r.Signal(ctx, m, s) })
	}
	err := r.each(ctx, "Comparing", len(lags), func(ctx context.Context, i int) error {
		reference, _ := m.Find(comparisons[i].Reference)
		s, _ := m.Find(comparisons[i].Stimulus)
		key := hashOf("lag", reference.Audio, s.Audio)
		if found, err := r.Store.Recall(ctx, key, &lags[i]); found || err != nil {
			return err
		}
		x, err := load(ctx, reference)
		if err != nil {
			return err
		}
		y, err := load(ctx, s)
		if err != nil {
			return err
		}
		lags[i] = lag(x.Channels[0], y.Channels[0], m.SampleRate)
		return r.Store.Remember(ctx, key, lags[i])
	})
	byComparison := map[experiments.Comparison]int{}
	for i, c := range comparisons {
		byComparison[c] = lags[i]
	}
	return byComparison, err
}

// lag returns the k, within half a second, that maximises the normalised cross-correlation
//
//	ρ[k] = |Σ x[n]·y[n+k]| / √(Σ x² · Σ y²)
//
// over two seconds from where x becomes loud. It is 0 if the sounds are too unlike to tell
// (ρ < 0.5), or match nearly as well unshifted, as periodic sounds do.
func lag(x, y []float64, rateHz int) int {
	const leastLikeness, leastGain = 0.5, 1.05
	reach := rateHz / 2
	loud := audio.Signal{Channels: [][]float64{x}}.Peak() / 4
	start := max(slices.IndexFunc(x, func(v float64) bool { return math.Abs(v) >= loud })-rateHz/10, 0)
	x = slices.Clone(x[start:min(start+2*rateHz, len(x))])
	// around is y over the same time, with reach more samples on each side.
	around := make([]float64, len(x)+2*reach)
	copy(around[max(reach-start, 0):], y[min(max(start-reach, 0), len(y)):])

	slices.Reverse(x)
	correlation := dsp.Convolve(around, x)[len(x)-1 : len(x)+2*reach]
	energyX, energyY := dsp.Energy(x), dsp.Energy(around[:len(x)])
	floor := 1e-9 * dsp.Energy(around) // keeps rounding errors in silence from being a match
	best := reach
	for k := range correlation {
		correlation[k] = math.Abs(correlation[k]) / math.Sqrt(energyX*max(energyY, floor))
		if k < 2*reach {
			energyY += around[k+len(x)]*around[k+len(x)] - around[k]*around[k]
		}
	}
	for k, likeness := range correlation {
		if likeness > correlation[best] {
			best = k
		}
	}
	nearby := slices.Max(correlation[reach-rateHz/500 : reach+rateHz/500+1])
	if correlation[best] > max(leastLikeness, leastGain*nearby) {
		return best - reach
	}
	return 0
}
