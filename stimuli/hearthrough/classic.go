package hearthrough

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/optimize"

	"auricle/stimuli/dsp"
)

// Equaliser is the classic hear-through equaliser, which knows nothing of the latency. A first-order
// high-pass leaves the bass to the leak, a peak restores the open ear canal's resonance, and a notch
// removes the closed canal's.
type Equaliser struct {
	GainDB      float64 // relative to the gain that gives the electrical path unit level
	HighPassHz  float64
	Peak, Notch Bell
}

// Bell is a second-order peak, or a notch if its gain is negative. Q is the centre over the width.
type Bell struct {
	CentreHz, GainDB, Q float64
}

// Sections returns the equaliser as recursive filters.
func (q Equaliser) Sections(rateHz int) (dsp.SOS, error) {
	sections, err := dsp.ButterworthHighPass(1, q.HighPassHz, rateHz)
	if err != nil {
		return nil, err
	}
	nyquistHz := float64(rateHz) / 2
	for _, b := range []Bell{q.Peak, q.Notch} {
		if !(b.CentreHz > 0 && b.CentreHz < nyquistHz && b.Q > b.CentreHz/nyquistHz && b.Q <= 100) {
			return nil, fmt.Errorf("a peak or notch at %g Hz with a Q of %g is impossible\n  fix: keep its centre and width between 0 and %g Hz, and Q up to 100",
				b.CentreHz, b.Q, nyquistHz)
		}
		if !(math.Abs(b.GainDB) <= 60 && math.Abs(q.GainDB) <= 60) {
			return nil, fmt.Errorf("equaliser gains of %g and %g dB are out of range\n  fix: keep them within ±60 dB", q.GainDB, b.GainDB)
		}
		sections = append(sections, bell(b.CentreHz, b.CentreHz/b.Q, dsp.Gain(b.GainDB), rateHz))
	}
	amplify(sections, dsp.Gain(q.GainDB))
	return sections, nil
}

func amplify(sections dsp.SOS, gain float64) {
	first := &sections[0]
	first.B0, first.B1, first.B2 = gain*first.B0, gain*first.B1, gain*first.B2
}

// bell has the given linear gain at its centre, and unit gain far from it:
//
//	H(z) = (1 + A(z))/2 + gain·(1 − A(z))/2
//
// where the second-order all-pass A turns by 180° at the centre, and by 90° and 270° widthHz apart.
//
// Reference: Regalia and Mitra (1987), "Tunable digital frequency response equalization filters".
func bell(centreHz, widthHz, gain float64, rateHz int) dsp.Biquad {
	t := math.Tan(math.Pi * widthHz / float64(rateHz))
	a1 := -2 * math.Cos(2*math.Pi*centreHz/float64(rateHz)) / (1 + t)
	return dsp.Biquad{B0: (1 + gain*t) / (1 + t), B1: a1, B2: (1 - gain*t) / (1 + t), A1: a1, A2: (1 - t) / (1 + t)}
}

// knobs maps eight unbounded numbers onto the equaliser's range. Zeros give the middle of it.
func knobs(x []float64, rateHz int) Equaliser {
	linear := func(i int, low, high float64) float64 { return low + (high-low)*(1+math.Sin(x[i]))/2 }
	ratio := func(i int, low, high float64) float64 { return math.Exp(linear(i, math.Log(low), math.Log(high))) }
	topHz := 0.3 * float64(rateHz)
	return Equaliser{
		GainDB:     linear(0, -20, 20),
		HighPassHz: ratio(1, 50, min(8000, topHz)),
		Peak:       Bell{ratio(2, 700, min(4000, topHz)), linear(3, 0, 20), ratio(4, 0.7, 8)},
		Notch:      Bell{ratio(5, 1800, min(12000, topHz)), linear(6, -20, 0), ratio(7, 0.7, 8)},
	}
}

// tune stands in for the listener who sets the knobs by ear. It searches, by Nelder and Mead's
// method, for the least squared level of E in decibels, with equal weight for each octave.
func (e ear) tune(level float64) Equaliser {
	const points = 160
	size := analysisSize(len(e.leak) + e.latency + len(e.path))
	leak := dsp.NewSpectrum(e.leak, e.rateHz, size)
	path := dsp.NewSpectrum(append(make([]float64, e.latency), e.path...), e.rateHz, size)
	first, end := leak.Band(lowHz, highHz)
	bins := make([]int, points)
	for i := range bins {
		bins[i] = int(float64(first) * math.Pow(float64(end)/float64(first), float64(i)/points))
	}
	cost := func(x []float64) float64 {
		sections, err := knobs(x, e.rateHz).Sections(e.rateHz)
		if err != nil {
			return math.Inf(1)
		}
		sum := 0.0
		for _, k := range bins {
			h := leak.Bins[k] + path.Bins[k]*sections.Response(leak.FrequencyHz(k), e.rateHz)*complex(1/level, 0)
			db := dsp.PowerDB(real(h)*real(h) + imag(h)*imag(h) + 1e-6)
			sum += db * db
		}
		return sum
	}
	best := []float64{0, 0, 0, -1, 0, 0, 1, 0} // a mild peak and notch
	// The second search starts afresh where the first one's simplex collapsed.
	for range 2 {
		result, err := optimize.Minimize(optimize.Problem{Func: cost}, best,
			&optimize.Settings{FuncEvaluations: 700}, &optimize.NelderMead{SimplexSize: 0.6})
		if err == nil {
			best = result.X
		}
	}
	return knobs(best, e.rateHz)
}
