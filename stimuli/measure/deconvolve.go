package measure

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/check"
)

// Window says which part of a deconvolved recording is the response. The zero value keeps
// everything from the moment the sweep was sent.
type Window struct {
	// LatencySamples is removed from the start: the rig's own delay, as LatencySamples finds it.
	LatencySamples int
	// Taps is the response's length, or 0 for as much as the recording allows.
	Taps int
	// FadeTaps of the response's end are faded out.
	FadeTaps int
}

// Take is one sweep measurement.
type Take struct {
	// Response is the linear impulse response at true gain: convolved with the sweep, it gives
	// the recording without its harmonics.
	Response audio.Signal
	// Channels describes each of its channels.
	Channels []Quality
	// LowHz and HighHz bound the band that the sweep excited.
	LowHz, HighHz float64
}

// Quality describes one channel of a take.
type Quality struct {
	// PeakSample is when the response is largest, counted from the start of the recording.
	// OnsetSample is when it first comes within 20 dB of that.
	PeakSample, OnsetSample int
	// SNRDB is the peak over the RMS of the noise beside the response.
	SNRDB float64
	// Smeared says that the response is still within 9 dB of its peak, in RMS, 25 to 50 ms from
	// it. Rooms and headphones are not; the recording of a different sweep is.
	Smeared bool
	// ClippedSamples counts the recorded samples that sit in flat tops at its largest value.
	ClippedSamples int
	// Harmonics holds orders 2 to 5, as far as the band allows, if the sweep is exponential.
	Harmonics []Harmonic
	// THDDB is the sum of the harmonics' levels, or −300 if there are none.
	THDDB float64
}

// MinSNRDB is the SNR below which a channel holds no response: noise alone gives about 14 dB.
const MinSNRDB = 20

// Deconvolve recovers the impulse response from a sweep, as it was played, and from a
// recording that starts no later than the sweep and outlasts it by the latency plus the decay.
// Any sine sweep will do. An exponential one sends each harmonic to its own time before the
// response, where it is measured and left out.
//
// A recording without a response in any channel is an error. A single channel of noise is
// not: compare its SNRDB with MinSNRDB.
//
// Reference: Farina (2007), "Advancements in impulse response measurements by sine sweeps".
func Deconvolve(sweep, recording audio.Signal, w Window) (Take, error) {
	sweep, err := oneChannel(sweep)
	if err != nil {
		return Take{}, err
	}
	if err := check.Rates("the sweep", sweep, "the recording", recording); err != nil {
		return Take{}, err
	}
	// The size also keeps the sweep in the first half, where its group delay is unambiguous.
	e, err := newExcitation(sweep, dsp.NextPowerOfTwo(sweep.Frames()+max(sweep.Frames(), recording.Frames())))
	if err != nil {
		return Take{}, err
	}
	complete := recording.Frames() - e.end // later samples lack the top of the band
	if w, err = w.fit(complete); err != nil {
		return Take{}, err
	}
	take := Take{Response: audio.Signal{RateHz: sweep.RateHz}, LowHz: e.lowHz, HighHz: e.highHz}
	for _, recorded := range recording.Channels {
		t := e.deconvolve(recorded)
		response := t.cut(w.LatencySamples, w.Taps)
		dsp.Fade(response, 0, w.FadeTaps)
		take.Response.Channels = append(take.Response.Channels, response)
		take.Channels = append(take.Channels, e.quality(t, recorded))
	}
	if err := take.checkFound(w, complete); err != nil {
		return Take{}, err
	}
	return take, nil
}

// LatencySamples is the delay of an electrical loopback in samples: when its response peaks.
// The recording's first channel is used.
func LatencySamples(sweep, loopback audio.Signal) (int, error) {
	loopback.Channels = loopback.Channels[:min(1, len(loopback.Channels))]
	take, err := Deconvolve(sweep, loopback, Window{})
	if err != nil {
		return 0, err
	}
	return take.Channels[0].PeakSample, nil
}

// oneChannel accepts a sweep that was sent to several outputs alike, or to one of several.
func oneChannel(sweep audio.Signal) (audio.Signal, error) {
	if err := sweep.Check(); err != nil {
		return sweep, fmt.Errorf("the sweep: %w", err)
	}
	var sounding [][]float64
	for _, x := range sweep.Channels {
		if dsp.Energy(x) > 0 {
			sounding = append(sounding, x)
		}
	}
	switch sweep.Channels = slices.CompactFunc(sounding, slices.Equal); len(sweep.Channels) {
	case 0:
		return sweep, errors.New("the sweep is silent\n  fix: give the file that was played")
	case 1:
		return sweep, nil
	}
	return sweep, errors.New("the sweep's channels differ\n  fix: give the one channel that was played")
}

// fit checks the window against the number of samples that the recording determines.
func (w Window) fit(complete int) (Window, error) {
	if w.LatencySamples < 0 || w.Taps < 0 || w.FadeTaps < 0 {
		return w, errors.New("the latency, length and fade of a response cannot be negative\n  fix: give 0 or more samples")
	}
	room := max(complete, 0) - w.LatencySamples
	if room < max(w.Taps, 1) {
		return w, fmt.Errorf("the recording outlasts the sweep by %d samples, too few for a latency of %d and a response of %d\n"+
			"  fix: keep recording for longer after the sweep, or ask for less", max(complete, 0), w.LatencySamples, max(w.Taps, 1))
	}
	if w.Taps == 0 {
		w.Taps = room
	}
	if w.FadeTaps > w.Taps {
		return w, fmt.Errorf("a fade of %d samples is longer than the response of %d\n  fix: shorten the fade", w.FadeTaps, w.Taps)
	}
	return w, nil
}

// checkFound makes sure that there is a response, and that the window holds it.
func (t Take) checkFound(w Window, complete int) error {
	found := false
	for c, q := range t.Channels {
		if q.SNRDB < MinSNRDB {
			continue
		}
		found = true
		switch {
		case q.PeakSample < 0:
			return fmt.Errorf("channel %d of the recording starts %d samples after the sweep did\n  fix: start recording before playing", c+1, -q.PeakSample)
		case q.PeakSample >= complete:
			return fmt.Errorf("channel %d of the recording stops before the sweep, which arrives %d samples late, has ended\n"+
				"  fix: keep recording for longer after the sweep", c+1, q.PeakSample)
		case q.PeakSample < w.LatencySamples || q.PeakSample >= w.LatencySamples+w.Taps:
			return fmt.Errorf("channel %d peaks at sample %d, outside the samples kept, %d to %d\n  fix: set the latency to a little under %d, where it begins",
				c+1, q.PeakSample, w.LatencySamples, w.LatencySamples+w.Taps-1, q.OnsetSample)
		}
	}
	if !found {
		return errors.New("the recording holds no trace of this sweep\n  fix: check the routing and the levels, and that this is the sweep that was played")
	}
	return nil
}

func (e excitation) quality(t timeline, recorded []float64) Quality {
	var q Quality
	for i, x := range t {
		if math.Abs(x) > math.Abs(t[q.PeakSample]) {
			q.PeakSample = i
		}
	}
	peak := math.Abs(t[q.PeakSample])
	if q.PeakSample >= len(recorded) {
		q.PeakSample -= len(t)
	}
	// The onset is sought over 50 ms, and stops short of the second harmonic.
	reach := min(e.inverse.RateHz/20, e.clearBefore()/2)
	q.OnsetSample = q.PeakSample - reach + slices.IndexFunc(t.cut(q.PeakSample-reach, reach+1), func(x float64) bool { return math.Abs(x) >= peak/10 })
	span := max(e.inverse.RateHz/40, 1)
	q.Smeared = max(dsp.RMS(t.cut(q.PeakSample-2*span, span)), dsp.RMS(t.cut(q.PeakSample+span, span))) > peak*dsp.Gain(-9)
	noise := e.noiseRMS(t, q.PeakSample, len(recorded)-e.end)
	q.SNRDB = ratioDB(peak*peak, noise*noise)
	q.ClippedSamples = clipped(recorded)
	q.Harmonics, q.THDDB = e.harmonics(t, q.PeakSample)
	return q
}

// clearBefore is the number of samples before the response that no harmonic starts in.
func (e excitation) clearBefore() int {
	if e.growth == 0 {
		return e.end / 10
	}
	return int(e.growth * math.Ln2)
}

// noiseRMS looks at the last quarter of the time after the peak, and at a stretch between the
// second harmonic and the peak. Either may hold more than noise, so the quieter one counts.
func (e excitation) noiseRMS(t timeline, peak, complete int) float64 {
	gap := e.clearBefore()
	rms := dsp.RMS(t.cut(peak-gap/2, max(gap/3, 1)))
	const leastSamples = 256
	if n := (complete - peak) / 4; n >= leastSamples {
		rms = min(rms, dsp.RMS(t.cut(complete-n, n)))
	}
	return rms
}

// clipped counts samples in runs of three or more at the largest magnitude. A low tone has
// such runs too once it is rounded to 16 bits, but it creeps up to them in small steps.
func clipped(x []float64) int {
	top := max(slices.Max(x), -slices.Min(x))
	count, run, steep := 0, 0, false
	for i, v := range x {
		if math.Abs(v) < top*(1-1e-4) {
			run = 0
			continue
		}
		if run++; run == 1 {
			steep = i > 0 && top-math.Abs(x[i-1]) > 0.01*top
		}
		if steep && run == 3 {
			count += 3
		} else if steep && run > 3 {
			count++
		}
	}
	return count
}
