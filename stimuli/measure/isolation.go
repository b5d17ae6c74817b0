package measure

import (
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/check"
)

const (
	roleOpen     = "the open ear"
	roleOccluded = "the occluded ear"
	maxTaps      = 1 << 16
)

// Isolation returns the filter that turns the sound at the open ear into the sound under the
// headset, with its phase. The inputs are responses to one loudspeaker without and with the
// headset, or recordings of one sweep, and must share a time axis.
//
//	H = (Occluded · conj(Open) + ε·M) / (|Open|² + ε)
//
// ε lies 50 dB below the third-octave mean of |Open|², and M is the minimum-phase filter with
// the ratio of the two third-octave means. So M takes over in the open ear's notches and beyond
// the loudspeaker's range, where a plain division would ring. The last eighth of the taps is faded.
// lostDB is the share of H's energy that falls outside the taps, in the worst channel: near
// 0 dB if the latency changed between the two measurements.
func Isolation(open, occluded audio.Signal, taps int) (isolation audio.Signal, lostDB float64, err error) {
	if err := checkIsolation(open, occluded, taps); err != nil {
		return audio.Signal{}, 0, err
	}
	size := max(curveSize, dsp.NextPowerOfTwo(open.Frames()+occluded.Frames()+taps))
	isolation, lostDB = audio.Signal{RateHz: open.RateHz}, floorDB
	for c := range open.Channels {
		O, H := dsp.NewSpectrum(open.Channels[c], open.RateHz, size), dsp.NewSpectrum(occluded.Channels[c], open.RateHz, size)
		p := powers(O)
		mean := SmoothOctave(p, 1.0/3)
		M := minimumPhase(divide(SmoothOctave(powers(H), 1.0/3), mean), open.RateHz)
		floor := 1e-12 * slices.Max(mean)
		for k := range p {
			eps := complex(max(1e-5*mean[k], floor), 0)
			H.Bins[k] = (H.Bins[k]*cmplx.Conj(O.Bins[k]) + eps*M.Bins[k]) / (complex(p[k], 0) + eps)
		}
		h := H.Samples()
		lostDB = max(lostDB, ratioDB(dsp.Energy(h[taps:]), dsp.Energy(h)))
		h = slices.Clone(h[:taps])
		dsp.Fade(h, 0, taps/8)
		isolation.Channels = append(isolation.Channels, h)
	}
	return isolation, lostDB, nil
}

// IsolationFromNoise is like Isolation for two recordings of a steady, diffuse noise field,
// which need not be the same noise or equally long. Such recordings fix only the magnitude,
//
//	|H|² = S_occluded / S_open
//
// so the result has minimum phase. S is Welch's power spectrum, smoothed over a sixth of an octave.
func IsolationFromNoise(open, occluded audio.Signal, taps int) (audio.Signal, error) {
	if err := checkIsolation(open, occluded, taps); err != nil {
		return audio.Signal{}, err
	}
	const leastSegments = 8
	segment := dsp.NextPowerOfTwo(max(open.RateHz/12, taps, 2))
	if frames := min(open.Frames(), occluded.Frames()); frames < leastSegments*segment {
		return audio.Signal{}, fmt.Errorf("%.2f s of noise is too little to average\n  fix: record at least %.2f s, and better 10 s or more",
			float64(frames)/float64(open.RateHz), float64(leastSegments*segment)/float64(open.RateHz)+0.005)
	}
	isolation := audio.Signal{RateHz: open.RateHz}
	for c := range open.Channels {
		outside, inside := welch(open.Channels[c], segment), welch(occluded.Channels[c], segment)
		if slices.Max(outside) == 0 || slices.Max(inside) == 0 {
			return audio.Signal{}, fmt.Errorf("channel %d of a recording holds no steady noise\n  fix: record it again", c+1)
		}
		h := minimumPhase(divide(inside, outside), open.RateHz).Samples()[:taps:taps]
		dsp.Fade(h, 0, taps/8)
		isolation.Channels = append(isolation.Channels, h)
	}
	return isolation, nil
}

// divide divides the powers a by b, in place. No b counts as more than 120 dB below the largest.
func divide(a, b []float64) []float64 {
	floor := 1e-12 * slices.Max(b)
	for k := range a {
		a[k] /= max(b[k], floor)
	}
	return a
}

func checkIsolation(open, occluded audio.Signal, taps int) error {
	if taps < 1 || taps > maxTaps {
		return fmt.Errorf("an isolation response cannot have %d taps\n  fix: choose 1 to %d", taps, maxTaps)
	}
	return check.Alike(roleOpen, open, roleOccluded, occluded)
}

// welch is the mean power spectrum of Hann-windowed segments that overlap by half, smoothed.
// They are padded to four times their length, which leaves the cepstrum room.
func welch(x []float64, segment int) []float64 {
	fft, window := dsp.NewRealFFT(4*segment), dsp.PeriodicHann(segment)
	s := dsp.Spectrum{Bins: make([]complex128, 2*segment+1)}
	mean, part := make([]float64, len(s.Bins)), make([]float64, segment)
	count := (len(x)-segment)/(segment/2) + 1
	for i := range count {
		fft.Forward(s.Bins, floats.MulTo(part, x[i*segment/2:][:segment], window))
		floats.AddScaled(mean, 1/float64(count), powers(s))
	}
	return SmoothOctave(mean, 1.0/6)
}
