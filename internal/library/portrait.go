package library

import (
	"io"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

// Portrait is what the console draws of a sound.
type Portrait struct {
	Seconds      float64   `json:"seconds"`
	Channels     int       `json:"channels"`
	SampleRate   int       `json:"sample_rate"`
	LoudnessLUFS *float64  `json:"loudness_lufs"`
	Peaks        []float64 `json:"peaks" doc:"The largest magnitude in each of up to 240 equal spans."`

	FrequenciesHz []float64   `json:"frequencies_hz"`
	SpectrumDB    [][]float64 `json:"spectrum_db" doc:"Of the first two channels: the squared DFT, smoothed over a sixth of an octave. For an impulse response it is the gain."`
}

// Portray describes a sound. Its spectrum is of the first minute.
func Portray(s audio.Signal) Portrait {
	const spans, pointsPerOctave, lowestHz, floorDB = 240, 12, 20, -200
	p := Portrait{Seconds: s.Seconds(), Channels: len(s.Channels), SampleRate: s.RateHz, LoudnessLUFS: loudness(s)}
	p.Peaks = make([]float64, min(spans, s.Frames()))
	for _, x := range s.Channels {
		for i := range p.Peaks {
			span := x[i*len(x)/len(p.Peaks) : (i+1)*len(x)/len(p.Peaks)]
			p.Peaks[i] = max(p.Peaks[i], slices.Max(span), -slices.Min(span))
		}
	}
	for hz := float64(lowestHz); hz < float64(s.RateHz)/2; hz *= math.Pow(2, 1.0/pointsPerOctave) {
		p.FrequenciesHz = append(p.FrequenciesHz, hz)
	}
	for _, x := range s.Channels[:min(2, len(s.Channels))] {
		x = x[:min(len(x), 60*s.RateHz)]
		spectrum := dsp.NewSpectrum(x, s.RateHz, dsp.NextPowerOfTwo(max(len(x), s.RateHz/2)))
		power := spectrum.Magnitudes()
		for k, magnitude := range power {
			power[k] = magnitude * magnitude
		}
		power = measure.SmoothOctave(power, 1.0/6)
		levels := make([]float64, len(p.FrequenciesHz))
		for i, hz := range p.FrequenciesHz {
			levels[i] = math.Round(100*max(dsp.PowerDB(max(power[int(math.Round(hz/spectrum.FrequencyHz(1)))], 0)), floorDB)) / 100
		}
		p.SpectrumDB = append(p.SpectrumDB, levels)
	}
	return p
}

// WritePlayable writes a sound as WAV for a browser, lowered if it would clip.
func WritePlayable(w io.Writer, s audio.Signal) error {
	if peak := s.Peak(); peak > 1 {
		s = s.Scaled(1 / peak)
	}
	return audiofile.WriteWAV(w, s)
}
