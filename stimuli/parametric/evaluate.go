package parametric

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// pauseDB is how far below the strongest frame a frame must lie to count as a pause.
const pauseDB = -40

// starts returns where each frame that is not a pause begins. The frames lie inside the signal,
// unless it is shorter than one.
func (g grid) starts(s audio.Signal) []int {
	var energies []float64
	strongest := 0.0
	for start := 0; start == 0 || start+2*g.hop <= s.Frames(); start += g.hop {
		energy := 0.0
		for _, channel := range s.Channels {
			energy += dsp.Energy(channel[start:min(start+2*g.hop, len(channel))])
		}
		energies, strongest = append(energies, energy), max(strongest, energy)
	}
	var starts []int
	for i, energy := range energies {
		if dsp.PowerDB(energy/strongest) > pauseDB {
			starts = append(starts, i*g.hop)
		}
	}
	return starts
}

var errNoSound = errors.New("the test signal is silent or not finite\n  fix: give a recording with sound in it")

// Accuracy holds, for each band, the share of frames whose direction was found, from 0 to 1.
type Accuracy struct {
	Exact, Within15Deg [Bands]float64
}

// Accuracy plays a mono signal from each of a head's directions from −90° to 90° in turn, and scores the
// estimates. Frames more than 40 dB below the strongest are pauses, and do not count. Independent
// white noise is added at each microphone, snrDB below the mean power of the two; +Inf adds none.
func (m *Model) Accuracy(head Set, signal audio.Signal, snrDB float64) (Accuracy, error) {
	if err := head.check("test head's responses"); err != nil {
		return Accuracy{}, err
	}
	if head.rateHz() != m.RateHz() || len(frontal(head)) == 0 {
		return Accuracy{}, fmt.Errorf("the test head has %d frontal directions at %d Hz\n  fix: give responses from -90° to 90°, at the model's %d Hz",
			len(frontal(head)), head.rateHz(), m.RateHz())
	}
	if err := (Source{Signal: signal}).check(m.RateHz()); err != nil {
		return Accuracy{}, fmt.Errorf("the test signal: %w", err)
	}
	if !(snrDB >= -200) {
		return Accuracy{}, fmt.Errorf("an SNR of %g dB is impossible\n  fix: give -200 dB or more, or +Inf for no noise", snrDB)
	}
	f, e := newFramer(m.RateHz()), newEstimator(m)
	frame, frames := f.newSpectra(), 0.0
	var a Accuracy
	for i, azimuthDeg := range frontal(head) {
		captured := head.capture(Source{signal, azimuthDeg})
		starts := f.starts(captured)
		addNoise(captured, snrDB, uint64(i))
		for _, start := range starts {
			f.transform(frame, captured.Channels, start)
			a.count(e, frame, azimuthDeg)
			frames++
		}
	}
	if frames == 0 {
		return Accuracy{}, errNoSound
	}
	for b := range Bands {
		a.Exact[b] /= frames
		a.Within15Deg[b] /= frames
	}
	return a, nil
}

func (a *Accuracy) count(e *estimator, frame spectra, azimuthDeg float64) {
	for b := range Bands {
		class, ok := e.estimate(frame, b)
		offDeg := apartDeg(e.model.AzimuthsDeg[class], azimuthDeg)
		if ok && offDeg < 0.5 {
			a.Exact[b]++
		}
		if ok && offDeg < 15.5 {
			a.Within15Deg[b]++
		}
	}
}

func addNoise(s audio.Signal, snrDB float64, seed uint64) {
	if math.IsInf(snrDB, 1) {
		return
	}
	rms := math.Hypot(dsp.RMS(s.Channels[0]), dsp.RMS(s.Channels[1])) / math.Sqrt2
	for c, channel := range s.Channels {
		// The offset keeps these seeds apart from any that made the test signal.
		mix(channel, dsp.WhiteNoise(len(channel), 1<<40+2*seed+uint64(c)), 0, rms*dsp.Gain(-snrDB))
	}
}

// SpectralDifferenceDB compares what the ear gets with the scene's open ear, by equations (5) to (7):
//
//	SD_b = √(mean over band b of (10·log10(P_open(k) / P_ear(k)))²)
//	SD   = Σ SD_b·P_b / Σ P_b
//
// where P(k) is the power of both ears in bin k, and P_b the outside microphones' power in band b.
// It returns the mean and the standard deviation of SD over the frames that are not pauses.
// Frames of the ear are taken delaySamples later than those of the open ear.
func (s Scene) SpectralDifferenceDB(ear audio.Signal, delaySamples int) (meanDB, deviationDB float64, err error) {
	rateHz := s.Open.RateHz
	if err := errors.Join(Set{{Signal: s.Open}, {Signal: s.External}}.check("scene's signals"), checkEars("the ear's signal", ear, rateHz)); err != nil {
		return 0, 0, err
	}
	f := newFramer(rateHz)
	open, external, heard := f.newSpectra(), f.newSpectra(), f.newSpectra()
	var differences []float64
	for _, start := range f.starts(s.External) {
		f.transform(open, s.Open.Channels, start)
		f.transform(external, s.External.Channels, start)
		f.transform(heard, ear.Channels, max(0, start+delaySamples))
		var sum, total float64
		for b, power := range f.bandPowers(external) {
			sum, total = sum+power*f.bandDifference(open, heard, b), total+power
		}
		if total > 0 {
			differences = append(differences, sum/total)
		}
	}
	if len(differences) == 0 {
		return 0, 0, errNoSound
	}
	meanDB, deviationDB = stat.PopMeanStdDev(differences, nil)
	return meanDB, deviationDB, nil
}

func (g grid) bandDifference(a, b spectra, band int) float64 {
	const silence = 1e-30
	sum := 0.0
	for k := g.edges[band]; k < g.edges[band+1]; k++ {
		db := dsp.PowerDB((a.power(k) + silence) / (b.power(k) + silence))
		sum += db * db
	}
	return math.Sqrt(sum / float64(g.edges[band+1]-g.edges[band]))
}
