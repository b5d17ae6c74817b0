package dsp

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
)

const (
	loudnessOffsetDB = -0.691 // cancels the K-weighting's gain at 997 Hz
	absoluteGateLUFS = -70
	relativeGateLU   = -10
)

// LoudnessLUFS returns the integrated loudness of s in LUFS:
//
//	L = −0.691 + 10·log10(Σ mean square of each K-weighted channel)
//
// over those blocks of 400 ms, taken every 100 ms, that pass the gates at −70 LUFS and at
// 10 LU below the level of the rest. Every channel has the weight 1, as for mono and stereo.
// A clip under 400 ms is one block. If no block passes, as in silence, the result is −Inf.
//
// Reference: ITU-R BS.1770-4, annex 1.
func LoudnessLUFS(s audio.Signal) (float64, error) {
	if err := checkLoudness(s); err != nil {
		return 0, err
	}
	return gatedLUFS(blockPowers(s), 0), nil
}

// GainToLoudnessDB returns the gain after which [LoudnessLUFS] reads lufs, which must lie above
// the gate at −70 LUFS. That gate makes loudness depend on level in more than proportion, so this
// need not be the plain difference. Silence is an error.
func GainToLoudnessDB(s audio.Signal, lufs float64) (float64, error) {
	const rounds, closeEnoughLU = 4, 0.001
	if err := checkLoudness(s); err != nil {
		return 0, err
	}
	if !(lufs > absoluteGateLUFS && lufs <= math.MaxFloat64) {
		return 0, fmt.Errorf("a loudness of %g LUFS cannot be set\n  fix: use one above %d; -23 is usual", lufs, absoluteGateLUFS)
	}
	blocks, gainDB := blockPowers(s), -DB(s.Peak()) // starting from full scale lets faint sounds pass the gate
	for range rounds {
		missLU := lufs - gatedLUFS(blocks, gainDB)
		if math.IsInf(missLU, 0) || math.IsNaN(missLU) {
			return 0, errors.New("the sound is silent, so it has no loudness to match\n  fix: check the material and the earlier steps, or leave loudness out")
		}
		if gainDB += missLU; math.Abs(missLU) < closeEnoughLU {
			break
		}
	}
	return gainDB, nil
}

func checkLoudness(s audio.Signal) error {
	const lowestRateHz = 4000
	if err := s.Check(); err != nil {
		return err
	}
	if s.RateHz < lowestRateHz {
		return fmt.Errorf("loudness is not defined at a sample rate of %d Hz\n  fix: use a rate of %d Hz or more", s.RateHz, lowestRateHz)
	}
	return nil
}

// gatedLUFS is the loudness that blocks of these powers have after a gain.
func gatedLUFS(blocks []float64, gainDB float64) float64 {
	gate := math.Pow(10, (absoluteGateLUFS-loudnessOffsetDB-gainDB)/10)
	gate = max(gate, meanAbove(blocks, gate)*math.Pow(10, relativeGateLU/10.0))
	return loudnessOffsetDB + gainDB + PowerDB(meanAbove(blocks, gate))
}

// blockPowers returns each gating block's K-weighted mean square, summed over the channels.
func blockPowers(s audio.Signal) []float64 {
	const hopsPerSecond, hopsPerBlock = 10, 4
	edge := func(hop int) int { return min(s.Frames(), hop*s.RateHz/hopsPerSecond) }
	energies := make([]float64, max(hopsPerBlock, s.Frames()*hopsPerSecond/s.RateHz))
	weighted := make([]float64, s.RateHz/hopsPerSecond+1)
	for _, x := range s.Channels {
		filter := NewCascade(kWeighting(s.RateHz))
		for hop := range energies {
			part := x[edge(hop):edge(hop+1)]
			filter.Process(weighted, part)
			energies[hop] += Energy(weighted[:len(part)])
		}
	}
	powers := make([]float64, len(energies)-hopsPerBlock+1)
	for b := range powers {
		powers[b] = floats.Sum(energies[b:b+hopsPerBlock]) / float64(edge(b+hopsPerBlock)-edge(b))
	}
	return powers
}

func meanAbove(powers []float64, gate float64) float64 {
	sum, count := 0.0, 0.0
	for _, p := range powers {
		if p > gate {
			sum, count = sum+p, count+1
		}
	}
	return sum / max(count, 1)
}

// kWeighting carries the recommendation's two sections from 48 kHz to another rate: each is
// taken back to its analogue prototype, and transformed again so that the gain at the
// calibration frequency stays the same.
func kWeighting(rateHz int) SOS {
	const tableRateHz, calibrationHz = 48000, 997
	sections := SOS{
		{B0: 1.53512485958697, B1: -2.69169618940638, B2: 1.19839281085285, A1: -1.69065929318241, A2: 0.73248077421585},
		{B0: 1, B1: -2, B2: 1, A1: -1.99004745483398, A2: 0.99007225036621},
	}
	k := prewarp(calibrationHz, tableRateHz) / prewarp(calibrationHz, rateHz)
	analogue := func(c0, c1, c2 float64) [3]float64 {
		return [3]float64{c0 + c1 + c2, 2 * (c0 - c2) * k, (c0 - c1 + c2) * k * k}
	}
	for i, q := range sections {
		sections[i] = bilinear(analogue(q.B0, q.B1, q.B2), analogue(1, q.A1, q.A2))
	}
	return sections
}
