package parametric

import (
	"fmt"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// NoiseScenes returns the paper's test scenes (section 3.1): two independent pink noises of 2 s, each
// confined to one band, at 0° and 30° or at −15° and 75°. In six scenes their bands are separate,
// and in six they overlap.
func NoiseScenes(rateHz int) (separate, overlapping [][]Source, err error) {
	if rateHz < minRateHz || rateHz > maxRateHz {
		return nil, nil, fmt.Errorf("%d Hz does not suit the three bands\n  fix: use %d to %d Hz", rateHz, minRateHz, maxRateHz)
	}
	g := newGrid(rateHz).resized(2 * rateHz)
	var noises [2][Bands]audio.Signal
	for i := range noises {
		pink := dsp.NewSpectrum(dsp.PinkNoise(g.size, rateHz, uint64(i)), rateHz, g.size)
		for b := range Bands {
			band := dsp.Spectrum{RateHz: rateHz, Size: g.size, Bins: make([]complex128, len(pink.Bins))}
			copy(band.Bins[g.edges[b]:g.edges[b+1]], pink.Bins[g.edges[b]:])
			noises[i][b] = audio.Signal{RateHz: rateHz, Channels: [][]float64{band.Samples()}}
		}
	}
	for _, pair := range [][2]float64{{0, 30}, {-15, 75}} {
		for b := range Bands {
			first := Source{noises[0][b], pair[0]}
			separate = append(separate, []Source{first, {noises[1][(b+1)%Bands], pair[1]}})
			overlapping = append(overlapping, []Source{first, {noises[1][b], pair[1]}})
		}
	}
	return separate, overlapping, nil
}
