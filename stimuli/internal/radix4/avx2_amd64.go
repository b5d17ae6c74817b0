//go:build !purego

package radix4

import "auricle/stimuli/internal/simd"

func init() {
	if simd.HasAVX2 {
		fastest = passes{
			forwardHalvesAVX2, inverseHalvesAVX2,
			forwardLevelAVX2, inverseLevelAVX2,
			forwardLeavesAVX2, inverseLeavesAVX2,
		}
	}
}

func forwardHalvesAVX2(re, im []float64, wRe, wIm float64)
func inverseHalvesAVX2(re, im []float64, wRe, wIm float64)
func forwardLevelAVX2(re, im, w []float64, quarter int)
func inverseLevelAVX2(re, im, w []float64, quarter int)
func forwardLeavesAVX2(re, im, w []float64)
func inverseLeavesAVX2(re, im, w []float64)
