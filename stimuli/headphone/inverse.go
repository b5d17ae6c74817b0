// Package headphone designs filters that equalise a headphone from its measured responses.
//
// Reference: Engel et al. (2019), "The effect of generic headphone
// compensation on binaural renderings", section 2.2.
package headphone

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/stat"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/check"
	"auricle/stimuli/measure"
)

// The band over which a response's level is taken.
const levelLowHz, levelHighHz = 200, 16000

// Result is a designed filter.
type Result struct {
	// Filter has the responses' rate and channels. Its gain is 0 dB wherever the headphone
	// is at its own average level, so it changes colour and leaves the level roughly alone.
	Filter audio.Signal
	// Settings are those of the design, with the automatic values filled in.
	Settings Settings
	// DelaySamples is how much later sound arrives through the filter than without it.
	DelaySamples int
	// Level is the linear gain of headphone and filter together: the headphone's RMS magnitude from
	// 200 Hz to 16 kHz, as a geometric mean over the channels.
	Level float64
	// BalanceDB is the gain, included in Filter, that brings each channel to Level.
	BalanceDB []float64
	// Notes says what was done to the responses.
	Notes []string
}

// Invert designs the regularised inverse C of a headphone's response H, for each channel:
//
//	C = conj(H) / (|H|² + α + σ²) · D,  α = α0 + 1/|W|² − 1,  σ = max(Ĥ − |H|, 0)
//
// W is a fifth-order Butterworth band-pass, Ĥ is |H| averaged over one ERB, D delays by half
// the taps, and α0 = 1/(4g²) caps the gain at g. σ keeps narrow notches from being filled.
// α is absolute, so H is first divided by its level. From several seatings, H is their
// [measure.Average].
func Invert(seatings []audio.Signal, settings Settings) (Result, error) {
	if err := check.Seatings(seatings); err != nil {
		return Result{}, err
	}
	rateHz := seatings[0].RateHz
	settings, err := settings.complete(rateHz)
	if err != nil {
		return Result{}, err
	}
	band, err := dsp.ButterworthBandPass(5, settings.LowHz, settings.HighHz, rateHz)
	if err != nil {
		return Result{}, err
	}
	eq := Result{Filter: audio.Signal{RateHz: rateHz}, Settings: settings}
	response, arrival, notes, err := combine(seatings, settings.Taps)
	if err != nil {
		return Result{}, err
	}
	eq.DelaySamples, eq.Notes = settings.Taps/2-arrival, notes
	responses, levels := make([]dsp.Spectrum, len(response.Channels)), make([]float64, len(response.Channels))
	for c, samples := range response.Channels {
		h := dsp.NewSpectrum(samples, rateHz, settings.Taps)
		responses[c] = h
		first, end := h.Band(levelLowHz, levelHighHz)
		if levels[c] = dsp.RMS(h.Magnitudes()[first:end]); levels[c] < 1e-15 {
			return Result{}, fmt.Errorf("channel %d holds no sound where the response peaks\n  fix: measure all channels together, or line them up in time", c+1)
		}
	}
	eq.Level = stat.GeometricMean(levels, nil)
	for c, h := range responses {
		balance := eq.Level / levels[c]
		maxGain := dsp.Gain(settings.MaxGainDB) / max(1, balance)
		eq.Filter.Channels = append(eq.Filter.Channels, invert(h, levels[c], band, maxGain, balance))
		eq.BalanceDB = append(eq.BalanceDB, dsp.DB(balance))
	}
	if spread := slices.Max(eq.BalanceDB) - slices.Min(eq.BalanceDB); spread > 3 {
		eq.Notes = append(eq.Notes, fmt.Sprintf("The channels' levels differ by %.1f dB, which the filter evens out. Check that the microphones were matched.", spread))
	}
	return eq, nil
}

// invert returns gain times the inverse of h/level. The formula is multiplied through by |W|²,
// which keeps it finite at 0 Hz and at half the rate.
func invert(h dsp.Spectrum, level float64, band dsp.SOS, maxGain, gain float64) []float64 {
	alpha0 := 1 / (4 * maxGain * maxGain)
	magnitudes := h.Magnitudes()
	smoothed := measure.SmoothERB(magnitudes, h.FrequencyHz(1))
	inverse := dsp.Spectrum{RateHz: h.RateHz, Size: h.Size, Bins: make([]complex128, len(h.Bins))}
	for k, m := range magnitudes {
		w := cmplx.Abs(band.Response(h.FrequencyHz(k), h.RateHz))
		w2, h2, sigma := min(w*w, 1), m*m/(level*level), max(smoothed[k]-m, 0)/level
		delay := float64(1 - k%2*2) // half the size
		inverse.Bins[k] = cmplx.Conj(h.Bins[k]) * complex(delay*gain/level*w2/(w2*(h2+alpha0+sigma*sigma)+(1-w2)), 0)
	}
	return inverse.Samples()
}

// Settings are the design's parameters. Start from DefaultSettings.
type Settings struct {
	// LowHz and HighHz bound the band that is equalised. Outside it the filter removes sound,
	// by 60 dB per octave. A HighHz of 0 means 20 kHz, or 95 % of the Nyquist frequency if lower.
	LowHz, HighHz float64
	// MaxGainDB caps the filter's gain.
	MaxGainDB float64
	// Taps is the filter's length, an even number. 0 means the next power of two that covers
	// 80 ms and eight periods of LowHz: 4096 with the defaults at 44.1 or 48 kHz.
	Taps int
}

// DefaultSettings returns the paper's parameters.
func DefaultSettings() Settings { return Settings{LowHz: 200, MaxGainDB: 30} }

func (s Settings) complete(rateHz int) (Settings, error) {
	const minTaps, maxTaps = 64, 1 << 21
	if !(s.LowHz >= 10) {
		return s, fmt.Errorf("equalisation cannot start at %g Hz\n  fix: use a lower edge of 10 Hz or more", s.LowHz)
	}
	if !(s.MaxGainDB >= 0 && s.MaxGainDB <= 100) {
		return s, fmt.Errorf("a largest gain of %g dB is impossible\n  fix: use 0 to 100 dB; 30 is usual", s.MaxGainDB)
	}
	if s.HighHz == 0 {
		s.HighHz = min(20000, 0.475*float64(rateHz))
	}
	if s.Taps == 0 {
		s.Taps = dsp.NextPowerOfTwo(int(math.Ceil(float64(rateHz) * max(0.08, 8/s.LowHz))))
	}
	if s.Taps < minTaps || s.Taps > maxTaps || s.Taps%2 == 1 {
		return s, fmt.Errorf("a filter of %d taps cannot be designed\n  fix: use an even number from %d to %d, such as 4096", s.Taps, minTaps, maxTaps)
	}
	return s, nil
}
