package dsp

import (
	"fmt"
	"math"
	"sync/atomic"

	"auricle/stimuli/audio"
	"auricle/stimuli/internal/simd"
)

const (
	resamplePassBand = 0.92 // of the lower Nyquist frequency: 20.3 kHz at 44.1 kHz
	resampleStopDB   = 140
	maxRateHz        = 1536000
	maxResampled     = 1 << 29 // samples over all channels: 4 GiB
)

// Resample converts s to another rate with a Kaiser-windowed sinc filter. Output sample n
// lies at the time n/rateHz, so nothing shifts, and the duration is rounded up to a whole
// sample. The gain is one up to 92 % of the lower Nyquist frequency; aliases and images are
// more than 120 dB down. If s is at that rate already, it is returned as it is.
func Resample(s audio.Signal, rateHz int) (audio.Signal, error) {
	if err := checkResampling(s, rateHz); err != nil || s.RateHz == rateHz {
		return s, err
	}
	return polyphaseFor(s.RateHz, rateHz).convert(s, 0), nil
}

// ResampleResponse converts an impulse response so that its frequency response, not its
// sample values, stays the same. The result is longer by the conversion filter's ringing.
//
// A response that starts at or near its first sample rings before time zero too. Where that
// holds more than −70 dB of a channel's energy it is kept, and the result is late by
// leadSamples, which depends on the two rates alone. Otherwise leadSamples is 0.
func ResampleResponse(s audio.Signal, rateHz int) (out audio.Signal, leadSamples int, err error) {
	if err := checkResampling(s, rateHz); err != nil || s.RateHz == rateHz {
		return s, 0, err
	}
	const negligible = 1e-7
	p := polyphaseFor(s.RateHz, rateHz)
	ringing := p.outputs(p.taps / 2)
	out = p.convert(s, ringing).Scaled(float64(s.RateHz) / float64(rateHz))
	for _, h := range out.Channels {
		if Energy(h[:ringing]) > negligible*Energy(h) {
			return out, ringing, nil
		}
	}
	for c, h := range out.Channels {
		out.Channels[c] = h[ringing:]
	}
	return out, 0, nil
}

func checkResampling(s audio.Signal, rateHz int) error {
	for _, hz := range [2]int{s.RateHz, rateHz} {
		if hz < 1 || hz > maxRateHz {
			return fmt.Errorf("a sample rate of %d Hz is impossible\n  fix: give a rate in hertz, such as 48000, and %d at most", hz, maxRateHz)
		}
	}
	if s.Seconds()*float64(rateHz)*float64(len(s.Channels)) > maxResampled {
		return fmt.Errorf("%.0f s of audio are too long to convert to %d Hz\n  fix: use a shorter excerpt or a lower rate", s.Seconds(), rateHz)
	}
	return s.Check()
}

// polyphase holds the conversion filter, sampled for each position that an output sample
// can take between two input samples.
type polyphase struct {
	fromHz, toHz int
	up, down     int64 // toHz/fromHz in lowest terms
	taps         int
	// rows[i+1] is the filter for an output i/steps of a sample after an input. If there are
	// too many positions to store, steps is less than up, and outputs are interpolated.
	rows  [][]float64
	steps int64
}

// latestPolyphase spares the design when many files are converted alike.
var latestPolyphase atomic.Pointer[polyphase]

func polyphaseFor(fromHz, toHz int) *polyphase {
	if p := latestPolyphase.Load(); p != nil && p.fromHz == fromHz && p.toHz == toHz {
		return p
	}
	const (
		largestTable = 1 << 18
		fineSteps    = 256 // per sample at the lower rate; cubic interpolation is then good to −180 dB
	)
	divisor := gcd(fromHz, toHz)
	p := &polyphase{fromHz: fromHz, toHz: toHz, up: int64(toHz / divisor), down: int64(fromHz / divisor)}
	ratio := min(1, float64(toHz)/float64(fromHz))
	filter := newKaiserSinc(ratio/2*resamplePassBand, ratio/2, resampleStopDB)
	p.taps, p.steps = (int(filter.halfWidth)/2+1)*4, p.up
	if p.up*int64(p.taps) > largestTable {
		p.steps = min(p.up, int64(math.Ceil(fineSteps*ratio)))
	}
	for step := int64(-1); step <= p.steps+1; step++ {
		row := make([]float64, p.taps)
		for i := range row {
			row[i] = filter.at(float64(i+1-p.taps/2) - float64(step)/float64(p.steps))
		}
		p.rows = append(p.rows, row)
	}
	latestPolyphase.Store(p)
	return p
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// outputs is the number of output samples that cover so many input samples.
func (p *polyphase) outputs(inputs int) int { return int((int64(inputs)*p.up + p.down - 1) / p.down) }

// convert also computes margin output samples before the start and after the end.
func (p *polyphase) convert(s audio.Signal, margin int) audio.Signal {
	out := audio.New(p.toHz, len(s.Channels), p.outputs(s.Frames())+2*margin)
	pad := int(int64(margin)*p.down/p.up) + 1 // input samples that cover the margin
	padded := make([]float64, s.Frames()+2*pad+p.taps)
	start := int64(pad)*p.up - int64(margin)*p.down
	for c, x := range s.Channels {
		copy(padded[pad+p.taps/2-1:], x)
		if p.steps == p.up {
			p.filterExactly(out.Channels[c], padded, start)
		} else {
			p.filterBetweenRows(out.Channels[c], padded, start)
		}
	}
	return out
}

// filterExactly fills y, whose sample n lies (start + n·down)/up samples into x.
// Outputs that share a row are computed in runs, while that row is in the cache.
func (p *polyphase) filterExactly(y, x []float64, start int64) {
	const run = 16
	up, down := int(p.up), int(p.down)
	for first := 0; first < len(y); first += run * up {
		end := min(first+run*up, len(y))
		for n := first; n < min(first+up, end); n++ {
			position := start + int64(n)*p.down
			row := p.rows[1+position%p.up]
			for m, at := n, int(position/p.up); m < end; m, at = m+up, at+down {
				y[m] = simd.Dot(row, x[at:])
			}
		}
	}
}

// filterBetweenRows is like filterExactly, by Lagrange interpolation through the four nearest rows.
func (p *polyphase) filterBetweenRows(y, x []float64, start int64) {
	for n := range y {
		position := start + int64(n)*p.down
		window, step := x[position/p.up:], position%p.up*p.steps
		rows, t := p.rows[step/p.up:], float64(step%p.up)/float64(p.up)
		y[n] = t*(t-1)/6*((t+1)*simd.Dot(rows[3], window)-(t-2)*simd.Dot(rows[0], window)) +
			(t+1)*(t-2)/2*((t-1)*simd.Dot(rows[1], window)-t*simd.Dot(rows[2], window))
	}
}
