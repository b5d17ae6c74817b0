package measure

import (
	"fmt"
	"math"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Sweep describes an exponential sine sweep.
type Sweep struct {
	RateHz int
	// LowHz and HighHz are where it starts and ends. A HighHz of 0 means half the rate.
	LowHz, HighHz float64
	Seconds       float64
	// PeakDB is the amplitude, in decibels relative to full scale.
	PeakDB float64
	// SilenceSeconds follows the sweep. It must outlast the latency plus the response's decay.
	SilenceSeconds float64
}

// DefaultSweep is the headphone sweep of Engel et al. (2019): 2 s from 10 Hz to half the rate.
// It peaks at −12 dB and ends with 1 s of silence. For rooms they use 8 s.
func DefaultSweep(rateHz int) Sweep {
	return Sweep{RateHz: rateHz, LowHz: 10, Seconds: 2, PeakDB: -12, SilenceSeconds: 1}
}

// Signal returns the sweep and its silence, in one channel:
//
//	x(t) = A · sin(2π·L·f2 · (e^((t−T)/L) − e^(−T/L))),  L = T / ln(f2/f1)
//
// The frequency grows by a factor e every L seconds. Both ends have a 1 ms fade, which is
// short enough to leave energy at the edges of the band.
//
// Reference: Farina (2007), "Advancements in impulse response measurements by sine sweeps".
func (s Sweep) Signal() (audio.Signal, error) {
	rate := float64(s.RateHz)
	if s.HighHz == 0 {
		s.HighHz = rate / 2
	}
	if err := s.check(); err != nil {
		return audio.Signal{}, err
	}
	n := int(math.Round(s.Seconds * rate))
	T, f1, f2 := float64(n)/rate, s.LowHz, s.HighHz
	L := T / math.Log(f2/f1)
	if f2 == rate/2 {
		// There the sweep meets its own alias. Ending an eighth of a cycle past a whole number
		// of cycles makes the two add, where another phase could cancel and leave a hole.
		L = (math.Round(L*(f2-f1)) + 1.0/8) / (f2 - f1)
	}
	out := audio.New(s.RateHz, 1, n+int(math.Round(s.SilenceSeconds*rate)))
	x, amplitude, start := out.Channels[0][:n], dsp.Gain(s.PeakDB), math.Exp(-T/L)
	for i := range x {
		x[i] = amplitude * math.Sin(2*math.Pi*L*f2*(math.Exp((float64(i)/rate-T)/L)-start))
	}
	dsp.Fade(x, s.RateHz/1000, s.RateHz/1000)
	return out, nil
}

func (s Sweep) check() error {
	switch half := float64(s.RateHz) / 2; {
	case s.RateHz < 8000 || s.RateHz > 384000:
		return fmt.Errorf("a sweep cannot be made at %d Hz\n  fix: choose a sample rate from 8000 to 384000 Hz", s.RateHz)
	case !(s.LowHz >= 1 && s.HighHz >= 2*s.LowHz && s.HighHz <= half):
		return fmt.Errorf("a sweep cannot run from %g to %g Hz\n  fix: let it rise by an octave or more, between 1 and %g Hz", s.LowHz, s.HighHz, half)
	case !(s.Seconds >= 0.1 && s.Seconds <= 120):
		return fmt.Errorf("a sweep cannot last %g s\n  fix: choose 0.1 to 120 s", s.Seconds)
	case !(s.SilenceSeconds >= 0 && s.SilenceSeconds <= 60):
		return fmt.Errorf("a sweep cannot end with %g s of silence\n  fix: choose 0 to 60 s", s.SilenceSeconds)
	case !(s.PeakDB <= 0 && s.PeakDB >= -120):
		return fmt.Errorf("a sweep cannot peak at %g dB\n  fix: choose -120 to 0 dB; above 0 it would clip", s.PeakDB)
	}
	return nil
}
