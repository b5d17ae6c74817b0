package measure

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/check"
)

// SpectralDistortionDB is the RMS difference in decibels between two magnitude spectra, over
// the K bins from lowHz to highHz, with no smoothing and no alignment of levels:
//
//	SD = √( 1/K · Σ (20·log10 |A[k]|/|B[k]|)² )
//
// Reference: Ranjan and Gan (2015), equation 9.
func SpectralDistortionDB(a, b dsp.Spectrum, lowHz, highHz float64) (float64, error) {
	if a.RateHz != b.RateHz || a.Size != b.Size {
		return 0, fmt.Errorf("one spectrum has %d points at %d Hz and the other %d at %d Hz\n  fix: use one rate and one size",
			a.Size, a.RateHz, b.Size, b.RateHz)
	}
	first, end, err := band(a, lowHz, highHz)
	if err != nil {
		return 0, err
	}
	pa, pb := powers(a)[first:end], powers(b)[first:end]
	for _, p := range [][]float64{pa, pb} {
		if total := floats.Sum(p); !(total > 0) || math.IsInf(total, 0) {
			return 0, fmt.Errorf("a spectrum is silent or not finite from %g to %g Hz\n  fix: check both signals", lowHz, highHz)
		}
	}
	sum := 0.0
	for k := range pa {
		db := ratioDB(pa[k], pb[k])
		sum += db * db
	}
	return math.Sqrt(sum / float64(len(pa))), nil
}

// band is Spectrum.Band for a band that a user chose.
func band(s dsp.Spectrum, lowHz, highHz float64) (first, end int, err error) {
	if lowHz >= 0 && lowHz < highHz {
		first, end = s.Band(lowHz, min(highHz, float64(s.RateHz)))
	}
	if first >= end {
		return 0, 0, fmt.Errorf("there is nothing to measure from %g to %g Hz\n  fix: give a band, low edge first, between 0 and %g Hz",
			lowHz, highHz, float64(s.RateHz)/2)
	}
	return first, end, nil
}

// ResidualDB is the energy of the difference between two impulse responses, in decibels relative
// to the target's. The shorter one is padded with zeros. A perfect match gives −300 dB.
//
//	10·log10( Σ (target − achieved)² / Σ target² )
func ResidualDB(target, achieved []float64) float64 {
	difference := make([]float64, max(len(target), len(achieved)))
	copy(difference, target)
	floats.Sub(difference[:len(achieved)], achieved)
	return ratioDB(dsp.Energy(difference), dsp.Energy(target))
}

// ILDErrorDB is the mean absolute difference, in decibels, between the interaural level
// differences of two binaural signals. The ILD is the left ear's energy over the right's in
// each third-octave band whose centre, 1000·2^(n/3) Hz, lies from lowHz to highHz (within 1 %,
// so that nominal centres such as 100 Hz count).
func ILDErrorDB(reference, condition audio.Signal, lowHz, highHz float64) (float64, error) {
	if err := check.Alike("the reference", reference, "the condition", condition); err != nil {
		return 0, err
	}
	if n := len(reference.Channels); n != 2 {
		return 0, fmt.Errorf("an interaural level difference needs 2 channels, not %d\n  fix: give a left and a right ear", n)
	}
	var p [4][]float64
	var s dsp.Spectrum
	size := dsp.NextPowerOfTwo(max(curveSize, reference.Frames(), condition.Frames()))
	for i, x := range [][]float64{reference.Channels[0], reference.Channels[1], condition.Channels[0], condition.Channels[1]} {
		s = dsp.NewSpectrum(x, reference.RateHz, size)
		p[i] = powers(s)
	}
	sum, bands := 0.0, 0
	for n := -20.0; ; n++ {
		centreHz := 1000 * math.Exp2(n/3)
		if !(centreHz <= min(1.01*highHz, float64(s.RateHz)/2)) {
			break
		}
		if first, end := s.Band(centreHz*math.Exp2(-1.0/6), centreHz*math.Exp2(1.0/6)); centreHz >= 0.99*lowHz && first < end {
			energy := func(i int) float64 { return floats.Sum(p[i][first:end]) }
			sum += math.Abs(ratioDB(energy(2), energy(3)) - ratioDB(energy(0), energy(1)))
			bands++
		}
	}
	if bands == 0 {
		return 0, fmt.Errorf("no third-octave band is centred from %g to %g Hz\n  fix: give a wider band, low edge first", lowHz, highHz)
	}
	return sum / float64(bands), nil
}
