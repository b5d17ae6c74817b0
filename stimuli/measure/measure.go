// Package measure turns recordings into responses, and responses into figures: sweeps and
// their deconvolution, averages over seatings, isolation, smoothing, A-weighted level, and
// the differences between a response and its reference.
//
// Errors give the cause and the fix, and call each signal by its role, such as "the recording".
package measure

import "auricle/stimuli/dsp"

// floorDB stands for a ratio of zero, so that every figure is finite.
const floorDB = -300

// ratioDB is 10·log10(a/b) for powers, kept within ±300 dB.
func ratioDB(a, b float64) float64 {
	if a == b {
		return 0
	}
	return min(max(dsp.PowerDB(a/b), floorDB), -floorDB)
}

// powers returns |X[k]|².
func powers(s dsp.Spectrum) []float64 {
	p := make([]float64, len(s.Bins))
	for k, x := range s.Bins {
		p[k] = real(x)*real(x) + imag(x)*imag(x)
	}
	return p
}
