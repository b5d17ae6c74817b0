package stream

import (
	"math"
	"slices"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/stimuli/dsp"
)

const spectrumFrames = 4096

// meters hold each channel's peak, and the latest sound at the ears.
type meters struct {
	peaks  []Float // outputs, then inputs
	recent [2][2 * spectrumFrames]Float
	next   Float // the place in recent that is written next
}

func (m *meters) add(out, in [][]float64, hasMicrophones bool) {
	for c, x := range out {
		m.peaks[c].Store(max(m.peaks[c].Load(), device.Peak(x)))
	}
	for c, x := range in {
		m.peaks[len(out)+c].Store(max(m.peaks[len(out)+c].Load(), device.Peak(x)))
	}
	ears, next := out, int(m.next.Load())
	if hasMicrophones {
		ears = in
	}
	for ear := range m.recent {
		for n, x := range ears[ear] {
			m.recent[ear][(next+n)%len(m.recent[ear])].Store(x)
		}
	}
	m.next.Store(float64((next + len(out[0])) % len(m.recent[0])))
}

// Telemetry reads the meters, and resets the peaks.
func (s *Stream) Telemetry() protocol.Telemetry {
	t := protocol.Telemetry{PeakDB: map[string]float64{}, Dropouts: s.Dropouts(), LimitedFrames: s.LimitedFrames()}
	for i, c := range slices.Concat(s.outputs, s.inputs) {
		if peak := math.Float64frombits(s.meters.peaks[i].bits.Swap(0)); c.Number > 0 {
			t.PeakDB[c.Name] = Rounded(dsp.DB(peak))
		}
	}
	next := int(s.meters.next.Load())
	for ear, name := range []string{"left", "right"} {
		recent, x := &s.meters.recent[ear], dsp.PeriodicHann(spectrumFrames)
		for n := range x {
			x[n] *= recent[(next+spectrumFrames+n)%len(recent)].Load()
		}
		t.Spectrum = append(t.Spectrum, thirdOctaves(name, dsp.NewSpectrum(x, s.Rig.RateHz, spectrumFrames)))
	}
	return t
}

// thirdOctaves gives each band's mean square from the spectrum of Hann-windowed sound, whose
// window has the mean square 3/8. The bands are centred on 1000·2^(n/3) Hz, from 63 Hz.
func thirdOctaves(name string, s dsp.Spectrum) protocol.Curve {
	curve, magnitudes, half := protocol.Curve{Name: name}, s.Magnitudes(), math.Pow(2, 1.0/6)
	for hz := 62.5; hz*half < float64(s.RateHz)/2; hz *= half * half {
		first, end := s.Band(hz/half, hz*half)
		power := 2 * dsp.Energy(magnitudes[first:max(first, end)]) / (3.0 / 8 * float64(s.Size*s.Size))
		curve.FrequencyHz, curve.DB = append(curve.FrequencyHz, math.Round(hz)), append(curve.DB, Rounded(dsp.PowerDB(power)))
	}
	return curve
}

// Rounded makes a level fit for a message: finite, from −200 to 200 dB, in hundredths.
func Rounded(db float64) float64 {
	if !(db > -200) {
		return -200
	}
	return math.Round(100*min(db, 200)) / 100
}
