// Package measure turns recordings into responses, and responses into figures: sweeps and
// their deconvolution, averages over seatings, isolation, smoothing, A-weighted level, and
// the differences between a response and its reference.
//
// Errors give the cause and the fix, and call each signal by its role, such as "the recording".
package measure

import (
	"fmt"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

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

// check refuses a signal that nothing can be measured from.
func check(role string, s audio.Signal) error {
	if err := s.CheckResponse(); err != nil {
		return fmt.Errorf("%s: %w", role, err)
	}
	return nil
}

// checkRates checks two signals that must share a rate.
func checkRates(roleA string, a audio.Signal, roleB string, b audio.Signal) error {
	if err := check(roleA, a); err != nil {
		return err
	}
	if err := check(roleB, b); err != nil {
		return err
	}
	if a.RateHz != b.RateHz {
		return fmt.Errorf("%s is at %d Hz but %s is at %d Hz\n  fix: convert one to the other's rate", roleB, b.RateHz, roleA, a.RateHz)
	}
	return nil
}

// checkAlike checks two signals that must share a rate and a number of channels.
func checkAlike(roleA string, a audio.Signal, roleB string, b audio.Signal) error {
	if err := checkRates(roleA, a, roleB, b); err != nil {
		return err
	}
	if len(a.Channels) != len(b.Channels) {
		return fmt.Errorf("%s and %s have different numbers of channels, %d and %d\n  fix: give both the same channels",
			roleA, roleB, len(a.Channels), len(b.Channels))
	}
	return nil
}
