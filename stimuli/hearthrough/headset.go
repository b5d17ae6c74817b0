// Package hearthrough designs the filters that make a headset acoustically transparent.
//
// Outside sound reaches the ear twice: at once through the shell, and later through
// microphone, filter and driver. Relative to the open ear, the listener gets
//
//	E(z) = Isolation(z) + z^(−latency)·Microphone(z)·Filter(z)·Headphone(z)
//
// Filling in what the shell takes away makes a comb filter of E. The all-pass designs
// instead continue the start of the leak, which no filter can reach, into a response
// of constant magnitude.
//
// A filter is an FIR. To run it live, give each channel to dsp.NewConvolver, which adds
// no latency and allocates nothing per block.
package hearthrough

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/model"
)

const (
	maxLatencySamples = 1 << 14
	minRateHz         = 8000
)

// Headset holds the paths to the ear. Each response has one channel for each ear, or one for all.
type Headset struct {
	// Isolation is the leak through the shell, relative to the open ear. It sets the rate.
	Isolation audio.Signal
	// Headphone and Microphone lie in the electrical path. One without channels is ideal.
	// Any delay that they hold comes on top of the latency.
	Headphone, Microphone audio.Signal
	// LatencySamples is the delay of the converters and the processor.
	LatencySamples int
}

// ear is one side of a headset.
type ear struct {
	rateHz  int
	leak    []float64
	path    []float64 // microphone and driver in series
	latency int
}

// ears checks the headset and splits it into at least count sides.
func (h Headset) ears(count int) ([]ear, error) {
	rateHz := h.Isolation.RateHz
	if h.LatencySamples < 0 || h.LatencySamples > maxLatencySamples {
		return nil, fmt.Errorf("a latency of %d samples is out of range\n  fix: give 0 to %d", h.LatencySamples, maxLatencySamples)
	}
	if h.Isolation.Frames() == 0 || rateHz < minRateHz {
		return nil, fmt.Errorf("the isolation response has %d samples at %d Hz\n  fix: give an impulse response at %d Hz or more",
			h.Isolation.Frames(), rateHz, minRateHz)
	}
	responses := []audio.Signal{h.Isolation, h.Headphone, h.Microphone}
	for _, r := range responses {
		count = max(count, len(r.Channels))
	}
	for i, name := range []string{"isolation", "headphone", "microphone"} {
		if err := checkResponse(name, responses[i], rateHz, count); err != nil {
			return nil, err
		}
	}
	ears := make([]ear, count)
	for c := range ears {
		path := dsp.Convolve(channel(h.Headphone, c), channel(h.Microphone, c))
		ears[c] = ear{rateHz, channel(h.Isolation, c), path, h.LatencySamples}
	}
	return ears, nil
}

func checkResponse(name string, r audio.Signal, rateHz, ears int) error {
	switch n := len(r.Channels); {
	case n == 0:
		return nil
	case r.RateHz != rateHz:
		return fmt.Errorf("the %s response is %d Hz but the isolation is %d Hz\n  fix: convert them to one rate", name, r.RateHz, rateHz)
	case n != 1 && n != ears:
		return fmt.Errorf("the %s response has %d channels but another has %d\n  fix: give each one channel, or one for each ear", name, n, ears)
	}
	if err := r.CheckResponse(); err != nil {
		return fmt.Errorf("the %s response: %w", name, err)
	}
	return nil
}

func channel(s audio.Signal, c int) []float64 {
	if len(s.Channels) == 0 {
		return []float64{1}
	}
	return s.Channels[c%len(s.Channels)]
}

// response is the leak plus the delayed, filtered electrical path.
func (e ear) response(filter []float64) []float64 {
	played := dsp.Convolve(filter, e.path)
	sum := window(e.leak, 0, max(len(e.leak), e.latency+len(played)))
	floats.Add(sum[e.latency:][:len(played)], played)
	return sum
}

// window copies n samples of x from start on, with zeros beyond its end.
func window(x []float64, start, n int) []float64 {
	out := make([]float64, n)
	copy(out, x[min(start, len(x)):])
	return out
}

// Response returns the impulse response E at each ear, relative to the open ear, when the
// headset runs the filter.
func (h Headset) Response(filter audio.Signal) (audio.Signal, error) {
	ears, err := h.ears(len(filter.Channels))
	if err != nil {
		return audio.Signal{}, err
	}
	if n := len(filter.Channels); filter.Frames() == 0 || filter.RateHz != h.Isolation.RateHz || n != 1 && n != len(ears) {
		return audio.Signal{}, fmt.Errorf("a filter of %d channels and %d taps at %d Hz does not suit %d ears at %d Hz\n  fix: design it for this headset",
			n, filter.Frames(), filter.RateHz, len(ears), h.Isolation.RateHz)
	}
	if err := filter.Check(); err != nil {
		return audio.Signal{}, fmt.Errorf("the filter: %w", err)
	}
	out := audio.Signal{RateHz: filter.RateHz}
	for c, e := range ears {
		out.Channels = append(out.Channels, e.response(channel(filter, c)))
	}
	return out, nil
}

// Comb predicts the comb filter of a hear-through that ignores its latency. It returns the
// leak plus its delayed complement, Isolation + z^(−latency)·(1 − Isolation).
func Comb(isolation audio.Signal, latencySamples int) (audio.Signal, error) {
	h := Headset{Isolation: isolation, LatencySamples: latencySamples}
	s := DefaultSettings()
	s.Method, s.Taps = Naive, min(max(isolation.Frames(), 1), maxTaps)
	result, err := Design(h, s)
	if err != nil {
		return audio.Signal{}, err
	}
	return h.Response(result.Filter)
}

// ModelledIsolation returns the isolation of a type of headphone: one of model.Headset, or
// "supra_aural" or "intra_concha". The last two are second-order notches at 4.1 kHz, as in the
// thesis's section 3.3: one total and 1 kHz wide, the other 10 dB deep and 4 kHz wide.
func ModelledIsolation(style string, rateHz int) (audio.Signal, error) {
	const centreHz = 4100
	var widthHz, floor float64
	switch style {
	case "supra_aural":
		widthHz, floor = 1000, 0
	case "intra_concha":
		widthHz, floor = 4000, dsp.Gain(-10)
	case string(model.OpenBack), string(model.ClosedBack), string(model.InEar):
		return model.Headset(style).Isolation(rateHz)
	default:
		return audio.Signal{}, fmt.Errorf("there is no headphone type %q\n  fix: use open, closed, in_ear, supra_aural or intra_concha", style)
	}
	if rateHz < 16000 || rateHz > 768000 {
		return audio.Signal{}, fmt.Errorf("%s cannot be modelled at %d Hz\n  fix: use a rate from 16000 to 768000 Hz", style, rateHz)
	}
	notch := dsp.SOS{bell(centreHz, widthHz, floor, rateHz)}
	return audio.Signal{RateHz: rateHz, Channels: [][]float64{notch.Filter(impulse(rateHz / 100))}}, nil
}

func impulse(n int) []float64 { return window([]float64{1}, 0, n) }
