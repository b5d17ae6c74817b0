package dsp

import (
	"math"
	"math/cmplx"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/internal/fixture"
)

func cosine(hz, amplitude float64, rateHz, frames int) []float64 {
	x := make([]float64, frames)
	for i := range x {
		x[i] = amplitude * math.Cos(2*math.Pi*hz*float64(i)/float64(rateHz)+1)
	}
	return x
}

func mono(rateHz int, x []float64) audio.Signal {
	return audio.Signal{RateHz: rateHz, Channels: [][]float64{x}}
}

var ratePairs = [][2]int{{44100, 48000}, {48000, 44100}, {96000, 16000}, {8000, 48000}, {44100, 44101}, {48001, 22050}, {192000, 44100}}

// A tone in the pass band must come out as the same tone at the same times, and one above
// the new Nyquist frequency as nothing. Gain error, shift, images and aliases all count.
func TestResampledTonesAreRightTo120DB(t *testing.T) {
	for _, pair := range ratePairs {
		from, to := pair[0], pair[1]
		nyquist := float64(min(from, to)) / 2
		for _, fraction := range []float64{0, 0.01, 0.3, 0.7, 0.9, 0.92, 1, 1.001, 1.003, 1.01, 1.05, 1.9, 4.1} {
			hz, amplitude := fraction*nyquist, 1.0
			if hz >= float64(from)/2 {
				continue
			} else if fraction >= 1 {
				amplitude = 0
			}
			out, err := Resample(mono(from, cosine(hz, 1, from, from/10)), to)
			if err != nil || out.RateHz != to || out.Frames() != int(math.Ceil(float64(from/10*to)/float64(from))) {
				t.Fatalf("%d to %d Hz gave %d frames at %d Hz, %v", from, to, out.Frames(), out.RateHz, err)
			}
			first, end := to/50, to*4/50
			fixture.Close(t, out.Channels[0][first:end], cosine(hz, amplitude, to, end)[first:], 1e-6)
		}
	}
}

func TestResampledResponseKeepsItsFrequencyResponse(t *testing.T) {
	for _, pair := range ratePairs {
		for _, delay := range []int{0, 3, 1000} {
			from, to := pair[0], pair[1]
			h := make([]float64, delay+1)
			h[delay] = 0.5
			out, lead, err := ResampleResponse(mono(from, h), to)
			if err != nil || (lead == 0) != (delay == 1000) {
				t.Fatalf("%d to %d Hz, delay %d: lead %d, %v", from, to, delay, lead, err)
			}
			s := NewSpectrum(out.Channels[0], to, 256)
			_, end := s.Band(0, 0.46*float64(min(from, to)))
			for k, got := range s.Bins[:end] {
				seconds := float64(delay)/float64(from) + float64(lead)/float64(to)
				if want := cmplx.Rect(0.5, -2*math.Pi*s.FrequencyHz(k)*seconds); cmplx.Abs(got-want) > 1e-6 {
					t.Fatalf("%d to %d Hz, delay %d: %v at %g Hz, want %v", from, to, delay, got, s.FrequencyHz(k), want)
				}
			}
		}
	}
}

func TestResampleRefusesImpossibleRates(t *testing.T) {
	for _, rate := range []int{0, -1, 1 << 30} {
		if _, err := Resample(audio.New(48000, 1, 10), rate); err == nil {
			t.Errorf("%d Hz was accepted", rate)
		}
	}
}

func TestAnchorsMeetTheMaskAtAnyRate(t *testing.T) {
	for _, rate := range []int{8000, 11025, 16000, 22050, 44100, 48000, 96000, 192000} {
		for _, cutoff := range []float64{LowAnchorHz, MidAnchorHz} {
			const size = 1 << 13
			impulse := audio.New(rate, 1, size)
			impulse.Channels[0][size/2] = 1
			out, err := Anchor(impulse, cutoff)
			if tooLow := rate < 16000 && cutoff == MidAnchorHz; tooLow != (err != nil) || !tooLow && out.Frames() != size {
				t.Fatalf("%g Hz at %d Hz: %d frames, %v", cutoff, rate, out.Frames(), err)
			} else if tooLow {
				continue
			}
			got, want := NewSpectrum(out.Channels[0], rate, size), NewSpectrum(impulse.Channels[0], rate, size)
			for k, v := range got.Bins {
				// The complex difference also catches any shift in time.
				hz := got.FrequencyHz(k)
				if hz <= cutoff && cmplx.Abs(v-want.Bins[k]) > Gain(0.01)-1 || hz >= cutoff*8/7 && DB(cmplx.Abs(v)) > -70 {
					t.Fatalf("%g Hz at %d Hz: the gain at %g Hz is %v", cutoff, rate, hz, v)
				}
			}
		}
	}
}
